"""The VBA that is made from the catalogue. It is plain ASCII, so no code page can spoil it."""

import re

from structrisk_udfs.excel import server
from structrisk_udfs.stamp import Stamp
from structrisk_udfs.udf import CATEGORY, EXCEL_ERRORS
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.function import CellFunction

STAMP_MARK = "' Built for "
_LONGEST_HELP = 255
# Later errors are unknown to older Excel, and no function may return #SPILL!.
_LAST_CLASSIC_ERROR = EXCEL_ERRORS["#N/A"]


def text(value: str) -> str:
    """An expression for a text, in lines short enough for VBA.

    >>> print(text('"A" in m²'))
    ""\"A"" in m" & ChrW(178)
    """
    pieces = []
    for plain, other in re.findall(r"([ -~]{1,200})|(.)", value, re.DOTALL):
        units = other.encode("utf-16-le")
        pieces += ['"' + plain.replace('"', '""') + '"'] if plain else []
        pieces += [f"ChrW({unit})" for unit in memoryview(units).cast("H")]
    lines = [""]
    for piece in pieces or ['""']:
        if len(lines[-1]) + len(piece) > 600:
            lines.append("")
        lines[-1] += f" & {piece}" if lines[-1] else piece
    return " & _\n        ".join(lines)


def functions_module() -> str:
    return "Option Explicit\n" + "".join(map(_wrapper, FUNCTIONS.values()))


def catalogue_module(stamp: Stamp) -> str:
    """The help for the function wizard, the functions' names and the errors' numbers."""
    cases = "".join(
        f'        Case "{code}"\n            StructriskErrorNumber = '
        f"{number if number <= _LAST_CLASSIC_ERROR else EXCEL_ERRORS['#VALUE!']}\n"
        for code, number in EXCEL_ERRORS.items()
    )
    calls = "".join(f"    Describe_{name}\n" for name in FUNCTIONS)
    names = text(f" {' '.join(FUNCTIONS)} ")
    # A comment may not be longer than a line of code.
    record = "".join(f"{STAMP_MARK}|{part}|\n" for part in re.findall(".{1,500}", stamp.text))
    return f"""Option Explicit
Option Private Module

{record}
' 0 for a text that is not an error.
Public Function StructriskErrorNumber(ByVal message As String) As Long
    Select Case Left$(message, InStr(message & " ", " ") - 1)
{cases}    End Select
End Function

Public Function StructriskHasFunction(ByVal functionName As String) As Boolean
    StructriskHasFunction = InStr({names}, _
        " " & functionName & " ") > 0
End Function

Public Sub StructriskDescribe()
{calls}End Sub
{"".join(map(_description, FUNCTIONS.values()))}"""


def stamp_in(module: str) -> Stamp | None:
    return Stamp.read("".join(re.findall(rf"{STAMP_MARK}\|(.*)\|", module)))


def xlwings_procedures(python: str) -> dict[str, str]:
    """Ours in place of two of xlwings' own, which let the active workbook choose what is run.

    One reads settings from its sheets and its folder; the other puts that folder on Python's path.
    xlwings also starts Python through cmd.exe /K, which outlives a Python that fails, so that Excel
    waits two minutes for it.
    """
    return {
        "GetConfig": f"""Function GetConfig(configKey As String, _
        Optional default As String = "", Optional source As String = "") As Variant
    GetConfig = default
    If configKey = "INTERPRETER_WIN" Then
        GetConfig = {text(python)}
    End If
End Function""",
        "XLPyCommand": f"""Function XLPyCommand()
    XLPyCommand = {text(server.command(python))}
End Function""",
    }


def _wrapper(function: CellFunction) -> str:
    parameters = (
        f"Optional {each.name}" if each.optional else each.name for each in function.arguments
    )
    values = ", ".join(f"StructriskValue({each.name})" for each in function.arguments)
    return f"""
Public Function {function.name}({", ".join(parameters)})
    {function.name} = StructriskCall("{function.name}", Array({values}))
End Function
"""


def _description(function: CellFunction) -> str:
    helps = "".join(
        f"    helps({place}) = {text(each.help[:_LONGEST_HELP])}\n"
        for place, each in enumerate(function.arguments, 1)
    )
    return f"""
Private Sub Describe_{function.name}()
    Dim helps(1 To {len(function.arguments)}) As String
{helps}    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!{function.name}", _
        Description:={text(function.help[:_LONGEST_HELP])}, _
        Category:="{CATEGORY}", ArgumentDescriptions:=helps
End Sub
"""
