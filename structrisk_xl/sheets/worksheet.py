"""XlsxWriter's worksheet and workbook, with what they lack. No other file uses its internals."""

from collections.abc import Callable, Iterable
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.workbook import Workbook as _Workbook
from xlsxwriter.worksheet import Worksheet as _Worksheet

from structrisk_xl.cells.embedded import attributes_of
from structrisk_xl.xlsx.addresses import Area


class Workbook(_Workbook):  # type: ignore[misc]
    def close(self) -> None:
        """The parts pass through files, which a failure must not leave behind."""
        with TemporaryDirectory(ignore_cleanup_errors=True) as self.tmpdir:
            try:
                super().close()
            except FileCreateError as error:
                raise error.args[0] from None

    def _xml_data_element(self, tag: str, text: Any, attributes: Any = ()) -> None:
        if tag == "definedName":
            attributes = [*attributes, *attributes_of(dict(attributes)["name"]).items()]
        super()._xml_data_element(tag, text, attributes)


class Worksheet(_Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._bulk: Callable[[], Iterable[str]] = tuple
        self._bulk_rows = range(0)

    def end_with(self, rows: range, xml: Callable[[], Iterable[str]]) -> None:
        """End the sheet with rows that are already XML, which is many times quicker to write."""
        self._bulk, self._bulk_rows = xml, rows
        self.dim_rowmax = rows[-1]

    @staticmethod
    def style_number(style: Any) -> int:
        return int(style._get_xf_index())

    def add_bulk_table(self, area: tuple[int, int, int, int], name: str, columns: Any) -> None:
        """A table over rows that `end_with` gives; XlsxWriter would visit every cell of it."""
        top, left, _, right = area
        self.add_table(top, left, top + 1, right, {"name": name, "columns": columns, "style": None})
        whole = str(Area(*(edge + 1 for edge in area)))
        self.tables[-1].update(dict.fromkeys(("range", "a_range", "autofilter"), whole))

    def _get_range_data(self, first_row: int, *rest: int) -> Any:
        return () if first_row in self._bulk_rows else super()._get_range_data(first_row, *rest)

    def _write_rows(self) -> None:
        if self._bulk_rows:
            self.dim_rowmax = self._bulk_rows.start - 1
        super()._write_rows()
        self.fh.writelines(self._bulk())

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        # Without the type, an empty text result reads as "never calculated", or as 0.
        is_text_result = type(cell).__name__.endswith("Formula") and isinstance(cell.value, str)
        self._empty_text = is_text_result and not cell.value
        if is_text_result:
            cell = cell._replace(value=self._escape_control_characters(cell.value))
        super()._write_cell(row, col, cell)

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        super()._xml_formula_element(formula, result, self._typed(attributes))

    def _xml_start_tag(self, tag: str, attributes: Any = ()) -> None:
        super()._xml_start_tag(tag, self._typed(attributes) if tag == "c" else attributes)

    def _typed(self, attributes: Any) -> Any:
        return [*attributes, ("t", "str")] if self._empty_text else attributes

    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """We add the prefixes ourselves."""
        return formula.removeprefix("=")
