"""Formulas, numbers and sources as an engineer writes them.

In this notation, `_{…}` is a subscript and `^{…}` a power. `plain` turns it into ordinary text.
"""

import re
from collections.abc import Callable

from structrisk_xl.xlsx.syntax import Call, Literal, Node, Operation, Reference

AUTHORS = {
    "C": "Hingorani et al.",
    "T": "Hingorani & Tanner",
    "G": "Hingorani, Tanner & Zanuy",
    "R": "Izzuddin et al.",
    "S": "Tsang et al.",
}
_CITATION = re.compile(rf"\b([{''.join(AUTHORS)}]) (?:(?=Eq\.|Table|Fig\.)|(?=(\d)))")
_SYMBOLS = {
    "Acol": "A_{col}",
    "Acol_min": "A_{col,min}",
    "bay": "A_{bay}",
    "N_col": "N_{col}",
    "pf_one": "p_{1}",
    "reduction": "r",
    "target_pf": "p_{t}",
    "target_beta": "β_{t}",
    "beta_t": "β_{t}",
    "code_beta": "β_{code}",
    "beta": "β",
    "alpha": "α",
    "theta": "θ",
    "delta": "Δβ",
    "member_class": "class",
    "chi": "χ",
    "kF": "k_{F}",
    "gas_factor": "C",
    "allowance": "p_{a}",
    "target_ex": "p_{t,ex}",
    "relief_factor": "f_{relief}",
}
OWN_SYMBOLS = {"BETA_UTIL": {"delta": "reserve", "implied": "β"}}
"""Where a function means something else by a name."""
_CONSTANT_SYMBOLS = {
    "curve_c_": "c",
    "curve_k_": "k",
    "krisk_c_": "c",
    "krisk_q_": "q",
    "relief_gamma_G": "γ_{G}",
    "relief_gamma_Q": "γ_{Q}",
    "relief_xi": "ξ",
    "relief_psi0_": "ψ_{0}",
}
"""By how the name starts. Any other constant stands as its number, as the papers print it."""
_CALLS = {"NORM.S.INV": "Φ^{−1}", "NORMSINV": "Φ^{−1}", "NORM.S.DIST": "Φ", "SQRT": "√"}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "<>": "≠"}
_BINDING = {"+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_NEGATION, _TIGHTEST = 2, 5


def by_name(source: str) -> str:
    """A source with its authors in place of its letter.

    >>> by_name("T Eq. 14"), by_name("Our decision: fitted to S 3.1")
    ('Hingorani & Tanner, Eq. 14', 'Our decision: fitted to Tsang et al., section 3.1')
    """
    return _CITATION.sub(lambda it: f"{AUTHORS[it[1]]}, {'section ' * bool(it[2])}", source)


def figure(number: float) -> str:
    """A number to the digits that a hand check needs. One that was typed short stays as typed.

    >>> [figure(x) for x in (300.0, 1080.043, 4.86123, 0.161234, -0.53278, 1.17891e-6)]
    ['300', '1080', '4.861', '0.1612', '−0.53278', '1.179E-06']
    """
    size = abs(number)
    digits = 5 if float(f"{size:.5g}") == size else 4
    if size and not 1e-3 <= size < 1e7:
        text = re.sub(r"(?<=\d)0+E", "E", f"{size:.{digits - 1}E}")
    else:
        text = f"{size:.{digits}g}" if size < 1000 else f"{size:.1f}".removesuffix(".0")
    return "−" * (number < 0) + text


def symbol_of(name: str) -> str:
    """
    >>> symbol_of("target_pf"), symbol_of("N_fit"), symbol_of("beta_from"), symbol_of("log_log")
    ('p_{t}', 'N_{fit}', 'β_{from}', 'log_log')
    """
    first, _, rest = name.partition("_")
    first = _SYMBOLS.get(first, first)
    subscripted = f"{first}_{{{rest}}}" if rest and len(first) == 1 else name
    return _SYMBOLS.get(name, subscripted)


def symbol_of_constant(name: str) -> str | None:
    return next((each for start, each in _CONSTANT_SYMBOLS.items() if name.startswith(start)), None)


def written(node: Node, spell: Callable[[str], str], times: str) -> str:
    """A formula, with what `spell` gives for each name and `times` for each multiplication."""

    def write(node: Node) -> tuple[str, int]:
        if isinstance(node, Literal | Reference):
            text = spell(node.text) if isinstance(node, Reference) else _literal(node)
            loose = _BINDING["^"] if "E-" in text or "E+" in text else _TIGHTEST
            return text, _NEGATION if text.startswith("−") else loose
        if isinstance(node, Call):
            given = node.arguments[:1] if node.name == "NORM.S.DIST" else node.arguments
            name, inner = _CALLS.get(node.name, node.name.lower()), (write(x)[0] for x in given)
            return "π" if node.name == "PI" else f"{name}({', '.join(inner)})", _TIGHTEST
        return operation(node)

    def within(node: Node, binding: int) -> str:
        text, own = write(node)
        return text if own >= binding else f"({text})"

    def operation(node: Operation) -> tuple[str, int]:
        sign, binding = _SIGNS.get(node.sign, node.sign), _BINDING.get(node.sign, 1)
        if len(node.operands) == 1:
            return sign + within(node.operands[0], _TIGHTEST), _NEGATION
        left, right = node.operands
        if sign == "^":
            return f"{within(left, _TIGHTEST)}^{{{write(right)[0]}}}", binding
        first, second = within(left, binding), within(right, binding + (sign != "*"))
        return f"{first} {times if sign == '*' else sign} {second}", binding

    return write(node)[0]


def _literal(node: Literal) -> str:
    return figure(node.value) if isinstance(node.value, float) else str(node.value)


def plain(text: str) -> str:
    """
    >>> plain("A_{col}^{−k} + V^{2} + N^{1 − b} + Φ^{−1}(p_{t})")
    'A_col^−k + V² + N^(1 − b) + Φ⁻¹(p_t)'
    """
    text = text.replace("^{2}", "²").replace("Φ^{−1}", "Φ⁻¹")
    while "{" in text:
        text = re.sub(r"\{([^{}]*)\}", lambda it: f"({it[1]})" if " " in it[1] else it[1], text)
    return text


def runs(text: str) -> list[tuple[str, int]]:
    """The pieces of a text, each with its height: 1 for a power, -1 for a subscript.

    >>> runs("A_{col}^{2} + 1")
    [('A', 0), ('col', -1), ('2', 1), (' + 1', 0)]
    """
    heights, found = [0], []
    for piece in re.split(r"([_^]\{|\})", text):
        if piece == "}":
            heights.pop()
        elif piece in ("_{", "^{"):
            heights.append(heights[-1] or (1 if piece == "^{" else -1))
        elif piece:
            found.append((piece, heights[-1]))
    return found
