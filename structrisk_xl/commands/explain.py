"""structrisk explain"""

from typing import Annotated

import typer

from structrisk_xl.commands.console import NOTHING_DONE, say


def explain(
    name: Annotated[str, typer.Argument(help="A cell function, such as BETA_T.")],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(help='Its arguments. "" skips one; "1,2;3,4" is a range of two rows.'),
    ] = None,
) -> None:
    """Print the working of a cell function, step by step."""
    from structrisk_xl.cells.catalogue import find
    from structrisk_xl.cells.notation import figure, plain, symbol_of
    from structrisk_xl.cells.working import worked, working

    function = find(name)
    typed = function.padded(tuple(arguments or ()))
    cells = [
        _range(text) if text and argument.rule.takes_range else text
        for argument, text in zip(function.arguments, typed, strict=True)
    ]
    print(f"{function.signature}\n{function.help}.\n")
    table = working(function, *cells)[1:]
    for symbol, meaning, _, value, unit, origin in table[: len(function.arguments)]:
        shown = figure(value) if isinstance(value, float) else value
        print(f"{plain(symbol_of(str(symbol)))} = {shown} {unit}".rstrip())
        print(f"    {meaning}" + f" [{origin}]" * bool(origin))
    if table[-1][0] == "Failed":
        say(f"Error: {table[-1][1]}")
        raise typer.Exit(NOTHING_DONE)
    print()
    for line in worked(function, *cells):
        print(f"{line.meaning}\n    {line}" + f"\n    ({line.source})" * bool(line.source))
    for row in table:
        if row[0] == "Note":
            print(f"\nNote: {row[1]}")


def _range(text: str) -> str | list[list[str]]:
    """Rows end at ";" and cells at ",". Text with brackets is a formula, and stays whole."""
    return text if "(" in text else [row.split(",") for row in text.split(";")]
