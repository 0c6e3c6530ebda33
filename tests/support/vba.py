"""The built add-in's own VBA, run in pyopenvba's interpreter and its model of Excel.

xlwings' DLL is replaced: calls go on to xlwings' COM server, in this process.
"""

import re
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, ExcelApplication, Workbook
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue

from structrisk_xl.cells.values import error_code
from tests.support import com

ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
DLL = """
Public dll As Object
Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = 1
End Function
Function XLPyDLLActivateAuto(result, ByVal command As String, ByVal mode As Long) As Long
    If dll.Start(command) Then
        Set result = dll
    Else
        result = "Could not create Python process."
        XLPyDLLActivateAuto = -1
    End If
End Function
Function GetAttr(ByVal path As String) As Long
    If Not dll.Exists(path) Then Err.Raise 53
End Function
Sub Attach(given)
    Set dll = given
End Sub
"""


def modules_of(path):
    with ExcelFile(path) as book:
        return {name: book.get_module(name) for name in book.module_names()}


def plain(value, error=lambda number: ERRORS.get(number, number), sequence=list):
    if isinstance(value, VBAArray):
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        items = [plain(each, error, sequence) for each in value.items]
        rows = (sequence(items[row::height]) for row in range(height))
        return sequence(items if value.dimensions == 1 else rows)
    if isinstance(value, VBAErrorValue):
        return error(value.number)
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, int) and not isinstance(value, bool):
        return int(value)
    return None if value is EMPTY else com.MISSING if value is MISSING else value


def variant(value):
    """A result as pywin32 hands it to VBA."""
    if not isinstance(value, list):
        return str(value) if isinstance(value, str) else value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(map(variant, value)))
    items = [variant(each) for column in zip(*value, strict=True) for each in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


class Server(VBAObject):
    def __init__(self):
        self.commands, self.calls, self.starts = [], [], True

    @method
    def Start(self, command):
        self.commands.append(command)
        return self.starts

    @method
    def Exists(self, path):
        return Path(path).exists()

    @method
    def CallUDF(self, module, name, arguments):
        self.calls.append(name)
        given = plain(arguments, com.error, tuple)
        try:
            return variant(com.xlwings_on_windows().call(module, name, given))
        except Exception as fault:
            raise VBARuntimeError(440, repr(fault)) from fault


def _supply(kind, name, work, *parameters):
    """A member that Excel has and the model lacks."""
    kind.vba_add_member(MemberSpec(name=name, kind="method", getter=work, parameters=parameters))


def _save_copy(book, path):
    Path(path).write_bytes(Path(book.path, book.name).read_bytes())


def _links(book, kind):
    links = getattr(book, "links", [])
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


def _change_link(book, old, new, kind):
    book.links[book.links.index(old)] = new


class _Property(VBAObject):
    def __init__(self, book, name):
        if name not in getattr(book, "custom", {}):
            raise VBARuntimeError(5, "no such property")
        self.text = book.custom[name]

    @method
    def Value(self):
        return self.text


_supply(Workbook, "LinkSources", _links, "Type")
_supply(Workbook, "ChangeLink", _change_link, "Name", "NewName", "Type")
_supply(Workbook, "CustomDocumentProperties", _Property, "Name")
_supply(Workbook, "IsAddin", lambda book: False)
_supply(Workbook, "FileFormat", lambda book: 52 if book.name.endswith(".xlsm") else 51)
_supply(Workbook, "SaveCopyAs", _save_copy, "Filename")
_supply(Application, "GetSaveAsFilename", lambda app, *_: app.chosen, "Initial", "Filter")
_supply(
    Application,
    "GetOpenFilename",
    lambda app, *_: app.opened,
    *("Filter", "Index", "Title", "Button", "MultiSelect"),
)
_supply(
    Application,
    "MacroOptions",
    lambda app, macro, *rest: app.described.update({macro: list(map(plain, rest))}),
    *("Macro", "Description", "Category", "ArgumentDescriptions"),
)


class Excel(ExcelApplication):
    def __init__(self, modules):
        super().__init__()
        self.add_workbook()
        self.application.described = {}
        for name, source in modules.items():
            if name == "xlwings":
                # The interpreter calls no DLL, and takes no comment after a directive.
                source = re.sub(r"(?m)^.*\bDeclare .*$|^( *#.*?)'.*$", r"\1", source)
            if name == "xlwings" or name.startswith("Structrisk"):
                self.add_module(source, name=name)
        self.add_module(DLL, name="Library")
        self.server = Server()
        self.run("Attach", self.server)
        self.row = 1

    def range(self, address):
        return self.workbook.active_sheet.vba_get("Range", [address])

    def put(self, value):
        """A value or rows in the next free cells, as a Range."""
        rows = value if isinstance(value, list) else [[value]]
        block = self.range(f"A{self.row}").vba_get("Resize", [len(rows), len(rows[0])])
        numbers = {code: number for number, code in ERRORS.items()}
        for down, row in enumerate(rows, 1):
            for across, each in enumerate(row, 1):
                if isinstance(each, str):
                    each = VBAErrorValue(numbers[each]) if each in numbers else f"'{each}"
                if each is not None:
                    block.vba_get("Cells", [down, across]).vba_set("Value", each)
        self.row += len(rows) + 1
        return block

    def call(self, name, *arguments):
        """What a cell would show, with a true error as its code."""
        result = self.interpreter.run(name, list(arguments))
        items = result.items if isinstance(result, VBAArray) else [result]
        assert not any(map(error_code, items)), "an error came back as text"
        return plain(result)

    def press(self, button, *, choosing=False, opening=()):
        """Press a ribbon button, and give the last message shown."""
        self.application.chosen = choosing and str(choosing)
        files = [str(each) for each in opening]
        self.application.opened = bool(files) and VBAArray([(1, len(files))], items=files)
        self.dialogs.clear()
        self.run(button, self.server)
        return self.dialogs[-1][1] if self.dialogs else ""
