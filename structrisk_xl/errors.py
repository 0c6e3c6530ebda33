"""The errors that users are meant to read."""

# For a console or a file that cannot hold the symbols in our messages.
PLAIN_SPELLINGS = {"β": "beta", "²": "2", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "Φ": "Phi"}
PLAIN_SPELLINGS |= {"×": "*", "√": "sqrt", "⁻": "^-", "¹": "1", "≠": "<>", "Δ": "d", "π": "pi"}
PLAIN_SPELLINGS |= {"χ": "chi", "γ": "gamma", "ξ": "xi", "ψ": "psi", "α": "alpha", "θ": "theta"}


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy.

    `code` is the spreadsheet error that a cell shows for it.
    """

    def __init__(self, message: str, code: str = "#NUM!") -> None:
        super().__init__(message)
        self.code = code


class MissingOption(InputError):
    """Input that can be used once the user answers a question, which a terminal may then ask.

    `option` is "use", "type", "units" or "up".
    """

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message)
        self.option = option


def shown(value: object) -> str:
    """A user's value as a message quotes it.

    >>> shown(-4.0), shown("CC9"), shown(True), shown(None)
    ('-4', '"CC9"', 'TRUE', 'a blank')
    """
    if value is None:
        return "a blank"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text
