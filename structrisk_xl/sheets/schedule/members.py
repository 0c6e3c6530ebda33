"""The Members sheet: one row per member, with the inputs and then live formulas."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from structrisk_xl.cells.catalogue import calls_ours
from structrisk_xl.cells.embedded import stored
from structrisk_xl.cells.formulas import calls_in, substitute
from structrisk_xl.errors import InputError
from structrisk_xl.members.risk_fit import own_constants
from structrisk_xl.reading.vocabulary import COORDINATES
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.assessment import Assessment, unused_header
from structrisk_xl.schedule.records import Column, Result
from structrisk_xl.schedule.utilisation import UTILISATIONS
from structrisk_xl.sheets import bulk, styles
from structrisk_xl.sheets.arithmetic import WATCHED_ROWS
from structrisk_xl.sheets.book import Book
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.schedule.columns import our_columns
from structrisk_xl.sheets.schedule.contents import contents
from structrisk_xl.sheets.schedule.helpers import Helper
from structrisk_xl.sheets.schedule.typed_cells import OK, options
from structrisk_xl.sheets.steps import PENDING
from structrisk_xl.xlsx.addresses import LAST_COLUMN, LAST_ROW, column_letters
from structrisk_xl.xlsx.markup import NEEDS_CODING

# Each add-in call costs Excel milliseconds, so above this a column is one formula, and one call.
ROW_FORMULAS_UP_TO = 500
FIRST_ROW = 7
ABOVE_FIRST = f"ROW(Members!$A${FIRST_ROW})"
TYPED_OVER = "results_typed_over"
"""The name of the Summary's count of them."""
BLANK_ROWS = 30
# Some engines take a column of one cell for a value, and then cannot search it.
_FEWEST_ROWS = 2
MAX_MEMBERS = LAST_ROW - FIRST_ROW
_WRAPPED = (
    *("inputs", "gas_check", "verdict", "remedy", "row_notes", "import_notes"),
    *("gas_verdict", "gas_remedy", "gas_inputs"),
)
_SMALL_LETTERS = 1.05  # to a unit of width
_FROM_THE_VARIABLES = {"K_RISK", "BETA_UTIL", "RELIEF"}
_FOLDED_WHEN_BLANK = ("Frame_area", "import_notes", "utilisation_used", "Design_status")


class Members:
    """The table's columns and values, and the ways in which other sheets refer to them."""

    def __init__(self, book: Book, assessment: Assessment, *, as_table: bool = True) -> None:
        self.book, self.assessment = book, assessment
        self.size = assessment.inputs.size
        self.rows = range(
            FIRST_ROW, FIRST_ROW + (max(self.size, _FEWEST_ROWS) if self.size else BLANK_ROWS)
        )
        self.by_column = book.functions is Functions.ADDIN and self.size > ROW_FORMULAS_UP_TO
        self.target_beta = "beta_for_target"
        self.may_be_stale = assessment.method == "notional" and book.functions.in_workbook
        """Whether an edit can leave a verdict out of date."""
        ours = our_columns(assessment, embedded=book.functions.in_workbook)
        self.columns = {column.key: column for column in ours}
        self.values = {column.key: contents(assessment, column, self.rows) for column in ours}
        if book.functions is Functions.PLAIN and as_table:
            self._add_steps(self.columns)
        elif book.functions is Functions.ADDIN and own_constants(assessment.variables):
            # The add-in knows only the built-in constants.
            formulas = ((key, set(calls_in(each.formula))) for key, each in self.columns.items())
            self._add_steps([key for key, called in formulas if called & _FROM_THE_VARIABLES])
        self._carry()
        self._letters = {key: column_letters(number) for number, key in enumerate(self.columns, 1)}

    def column(self, key: str) -> str:
        """A whole column, for a formula on another sheet. It grows with the table."""
        return self.cells(key) if self.by_column else f"Members[{self.columns[key].header}]"

    def cells(self, key: str) -> str:
        """A whole column by its address, as a chart needs it."""
        letter = self._letters[key]
        return f"Members!${letter}${self.rows.start + 1}:${letter}${self.rows.stop}"

    def block(self, first: str, last: str) -> str:
        """Neighbouring columns, for a formula on another sheet."""
        if self.by_column:
            return f"{self.cells(first).partition(':')[0]}:{self.cells(last).partition(':')[2]}"
        headers = dict.fromkeys(self.columns[key].header for key in (first, last))
        return self.column(first) if first == last else f"Members[[{']:['.join(headers)}]]"

    def formula_blocks(self, *, in_view: bool = False) -> list[tuple[str, str]]:
        """The first and last key of each run of columns that have a formula on every row."""

        def has_formulas(key: str) -> bool:
            column = self.columns[key]
            is_array = self.by_column and calls_ours(column.formula)
            is_wanted = not (in_view and column.shown == "never")
            return is_wanted and bool(self._formula(column, "1")) and not is_array

        runs = (list(keys) for chosen, keys in groupby(self.columns, has_formulas) if chosen)
        return [(keys[0], keys[-1]) for keys in runs]

    def count(self) -> str:
        """A formula for the number of members, with any that were pasted without the formulas."""
        names, checks = self.column("Member"), self.column("inputs")
        last = min(self.rows.stop + WATCHED_ROWS, LAST_ROW)
        named = f"COUNTA(Members!$A${FIRST_ROW}:$A${last})-1"
        return f'COUNTIF({checks},"?*")+{named}-COUNTIFS({names},"<>",{checks},"?*")'

    def add_sheet(self) -> None:
        folded = {key: self._is_folded(column) for key, column in self.columns.items()}
        widths = tuple(0 if folded[key] else self._width(key) for key in self.columns)
        page = self.book.page("Members", "Members", self._guide(), widths, landscape=True)
        sheet = page.sheet
        for index, (key, column) in enumerate(self.columns.items()):
            outline = {"level": 1, "hidden": folded[key]} if column.shown != "always" else {}
            sheet.set_column(index, index, self._width(key), None, outline)
            page.write(FIRST_ROW - 3, index, column.title, "header")
            page.write(FIRST_ROW - 2, index, column.unit, "header", bold=False)
            if options(column.header):
                page.choices(FIRST_ROW, index, options(column.header), len(self.rows))
        sheet.set_row(FIRST_ROW - 3, 48)
        sheet.set_row(FIRST_ROW - 1, 32)
        self._add_table(page)
        self._add_highlights(page)
        sheet.freeze_panes(FIRST_ROW, 1)
        sheet.repeat_rows(FIRST_ROW - 3, FIRST_ROW - 1)
        # To the sheet's last row, so that added members are printed too, and as far across as
        # leaves the text readable.
        printed = max(page.last_column, list(self.columns).index("beta_t")) + 1
        sheet.print_area_range = page.address(0, 0, LAST_ROW, printed)
        columns = self.bulk_columns()
        sheet.end_with(self.rows, lambda: bulk.rows_xml(columns, self.rows, line_height=15))

    def bulk_columns(self) -> list[bulk.BulkColumn]:
        return [self._bulk(column) for column in self.columns.values()]

    def remember_saved(self, variables: Live) -> None:
        """Tell a refresh how to find the columns that need Python, and watch their variables."""
        if "stale" not in self.columns:
            return
        ranges = {key: self.cells(key) for key in self.columns}
        for key, column in self.columns.items():
            if self.book.saved.needs_python(column.formula):
                self.book.saved.remember(ranges[key], substitute(column.formula, ranges))
        self.book.saved.remember(ranges["inputs_then"], ranges["inputs_now"])
        self.book.saved.watch(self.book.names[variables.formula])

    def _add_steps(self, keys: Iterable[str]) -> None:
        """Write our functions out in ordinary formulas, with a folded column for each step."""
        steps, formulas = self.book.steps, {key: self.columns[key].formula for key in keys}
        live = {k: each for k, each in formulas.items() if not self.book.saved.needs_python(each)}
        for key, formula in steps.in_table(live, self.size).items():
            self.columns[key] = replace(self.columns[key], formula=formula)
        for key, line in steps.columns.items():
            self.columns[key] = Column(
                key, line.title, line.unit, width=16, shown="never", formula=line.formula
            )
            self.values[key] = np.full(len(self.rows), PENDING, dtype=object)

    def _carry(self) -> None:
        carried, fields = self.assessment.carried(), self.assessment.table.fields
        read_as = self.assessment.table.read_as
        carried = carried.drop(columns=[h for h in carried if read_as.get(str(h)) in self.columns])
        unused = [name for name in COORDINATES if name in fields]
        for name in unused:
            if name.replace(" ", "_") not in self.columns:
                cells = np.array(fields[name].values, dtype=object)[fields[name].codes]
                carried[name] = np.where(
                    [isinstance(c, InputError) for c in cells], "unreadable", cells
                )
        if len(self.columns) + carried.shape[1] > LAST_COLUMN:
            raise InputError(f"A sheet holds {LAST_COLUMN:,} columns. Write CSV instead")
        for number, (label, values) in enumerate(carried.items()):
            taken = [column.header for column in self.columns.values()]
            header = unused_header(_table_header(str(label)), taken)
            key = f"yours_{number}"
            self.columns[key] = Column(header, "Your column", width=13, key_override=key)
            spare = np.full(len(self.rows) - self.size, None)
            self.values[key] = np.append(values.to_numpy(dtype=object), spare)

    def _guide(self) -> str:
        adding = (
            "Each result column is one formula, so to add members run structrisk refresh --from."
            if self.by_column
            else "Type in the first row below the table to add a member."
        )
        return (
            f"Yellow cells are inputs; an underlined target is above the code's. {adding} "
            "Unused inputs and intermediate steps are folded "
            "away: press 2, at the top left corner of the sheet, to show them."
        )

    def _is_folded(self, column: Column) -> bool:
        if column.shown != "if used" or not self.size:
            unused = column.key in _FOLDED_WHEN_BLANK and not self.size
            return column.shown == "never" or unused
        if column.key in ("utilisation_used", "mode_used"):
            # With one check for each member, they only repeat its inputs.
            return not self.assessment.inputs.has(UTILISATIONS[1:])
        if column.key == "Utilisation" and not self.assessment.inputs.has(UTILISATIONS):
            return False
        if column.key == "gas_verdict":
            return all(stamp is None for stamp in self.values.get("gas_then", ()))
        usual = {"inputs": OK, "m_used": 1}.get(column.key)
        # The check stays in view beside a fault; with none, the notes say all that it would.
        return bool((self.values[column.key] == usual).all())

    def _width(self, key: str) -> float:
        width = self.columns[key].width
        if key in ("Member", "Level") or key.startswith("yours_"):
            longest = max(len(str(value)) for value in self.values[key][:2000])
            return max(width, min(longest * 1.1 + 1, 32))
        return width

    def _style(self, column: Column) -> Any:
        look = "result" if column.formula or isinstance(column, Result | Helper) else "input"
        if column.key in ("beta_t", "utilisation_limit"):
            look = "answer"
        if self.book.saved.needs_python(column.formula):
            look = "saved"
        if column.key in _WRAPPED:
            return self.book.style(look, text_wrap=True)
        side = "left" if column.key == "Member" else "center"
        # General rounds a number to fit its column; told to shrink, it shows every digit instead.
        rounds = column.number == "General" and float in map(type, self.values[column.key][:2000])
        return self.book.style(look, column.number, shrink=not rounds, align=side)

    def _formula(self, column: Column, row: str) -> str:
        if self.book.functions is Functions.NONE or self.book.saved.needs_python(column.formula):
            return ""
        cells = {key: letter + row for key, letter in self._letters.items()}
        return stored(substitute(column.formula, cells))

    def _bulk(self, column: Column) -> bulk.BulkColumn:
        values, style = self.values[column.key], self._style(column)
        if self.by_column and calls_ours(column.formula):
            ranges = {key: self.cells(key).removeprefix("Members!") for key in self.columns}
            formula = stored(substitute(column.formula, ranges))
            return bulk.BulkColumn(values, style, formula, array=True)
        wraps = column.key in _WRAPPED and not self._is_folded(column)
        formula = self._formula(column, bulk.ROW)
        return bulk.BulkColumn(
            values, style, formula, wraps_at=wraps * column.width * _SMALL_LETTERS
        )

    def _add_table(self, page: Any) -> None:
        header = self.book.style("header", bold=False, valign="top")
        area = (FIRST_ROW - 1, 0, self.rows[-1], len(self.columns) - 1)
        if self.by_column:
            # A table cannot hold array formulas.
            for index, column in enumerate(self.columns.values()):
                page.sheet.write_string(FIRST_ROW - 1, index, column.header, header)
            page.sheet.autofilter(*area)
            return
        page.sheet.add_bulk_table(
            area,
            "Members",
            [
                {
                    "header": column.header,
                    "header_format": header,
                    "format": self._style(column),
                    **(
                        {"formula": formula}
                        if (formula := self._formula(column, str(FIRST_ROW + 1)))
                        else {}
                    ),
                }
                for column in self.columns.values()
            ],
        )

    def _add_highlights(self, page: Any) -> None:
        page.highlight(self.cells("inputs"), alarm=["check"])
        if "stale" in self.columns:
            page.highlight(self.cells("stale"), alarm=["STALE"])
        page.highlight(self.cells("row_notes"), alarm=["Error"], caution=[wording.WARNING])
        page.highlight(
            self.cells("verdict"), ["fail", "STALE"], [wording.NOT_CHECKED], [wording.PASS]
        )
        typed_over = self.book.workbook.add_format(styles.ALARM)
        # Marking the folded steps too would more than double the time of a recalculation.
        for keys in self.formula_blocks(in_view=True):
            left, right = (self._letters[key] for key in keys)
            test = f"=IF({TYPED_OVER}>0,NOT(_xlfn.ISFORMULA({left}{FIRST_ROW + 1})),FALSE)"
            rule = {"type": "formula", "criteria": test, "format": typed_over}
            page.sheet.conditional_format(f"{left}{FIRST_ROW + 1}:{right}{self.rows.stop}", rule)
        gas = self.cells("gas_verdict")
        page.highlight(gas, ["fail", "meets", "STALE"], [wording.NOT_CHECKED], [wording.PASS])
        if "gas_then" in self.columns:
            left, right = (self._letters[key] for key in ("gas_pf", "gas_inputs"))
            rule = {
                "type": "formula",
                "format": self.book.workbook.add_format({"font_strikeout": 1}),
            }
            rule["criteria"] = f'=${self._letters["gas_verdict"]}{FIRST_ROW + 1}="STALE"'
            page.sheet.conditional_format(f"{left}{FIRST_ROW + 1}:{right}{self.rows.stop}", rule)
        cautions = [wording.NEEDED, wording.OUTSIDE_SCOPE]
        page.highlight(self.cells("gas_check"), alarm=[wording.USED_UP], caution=cautions)
        first = (
            f"{self._letters['beta_t']}{FIRST_ROW + 1}>{self._letters['beta_code']}{FIRST_ROW + 1}"
        )
        above_code = self.book.workbook.add_format({**styles.CAUTION, "underline": 1})
        rule = {"type": "formula", "criteria": f"={first}", "format": above_code}
        page.sheet.conditional_format(self.cells("beta_t").partition("!")[2].replace("$", ""), rule)


def _table_header(label: str) -> str:
    """A table's part and its header cell must hold the same text, so it may need no escaping."""
    return " ".join(NEEDS_CODING.sub(" ", label).split())[:240] or "Column"
