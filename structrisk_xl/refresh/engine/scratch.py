"""The scratch copy: values and restated formulas only, so nothing of the user's can be run."""

import io
import zipfile
from collections import defaultdict

import formualizer

from structrisk_xl.refresh.formulas.code import CONTROL
from structrisk_xl.refresh.formulas.plan import Plan
from structrisk_xl.refresh.formulas.translate import Shared, Translation
from structrisk_xl.xlsx.addresses import column_letters
from structrisk_xl.xlsx.markup import encode_text, escape
from structrisk_xl.xlsx.patch import stored
from structrisk_xl.xlsx.sheet import Run, Sheet
from structrisk_xl.xlsx.values import Value

MAX_ENGINE_SECONDS = 600

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_KINDS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_NO_LIMIT = 2**40
_Cells = dict[int, dict[int, Value]]


def configuration() -> formualizer.WorkbookConfig:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.max_eval_time_ms = MAX_ENGINE_SECONDS * 1000
    return formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)


def load(plan: Plan, settled: dict[Run, list[Value]]) -> formualizer.Workbook:
    book, by_sheet = plan.shared.book, defaultdict(list)
    for translation in plan.translations:
        by_sheet[translation.run.sheet].append(translation)
    values = _values(plan, settled)
    strings: dict[str, int] = {}
    names = [sheet.name for sheet in book.sheets.values()] + [CONTROL]
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for number, sheet in enumerate(book.sheets.values()):
            rows = _rows(values[sheet], by_sheet[sheet], strings)
            archive.writestr(f"xl/{number}.xml", _sheet(rows))
        archive.writestr(f"xl/{len(names) - 1}.xml", _sheet(_control_rows(plan.shared)))
        for part, xml in _frame(names, strings, book.dates_from_1904).items():
            archive.writestr(part, xml)
    limits = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), _NO_LIMIT)
    engine = formualizer.Workbook.from_bytes(
        file.getvalue(), config=configuration(), load_limits=limits
    )
    engine.set_temporal_egress("serial")
    return engine


def _values(plan: Plan, settled: dict[Run, list[Value]]) -> dict[Sheet, _Cells]:
    """The saved values, with settled results in their place if a formula is to read them."""
    values = {sheet: dict(sheet.values) for sheet in plan.shared.book.sheets.values()}
    read = {
        (cells.sheet, cells.left, cells.right)
        for each in plan.translations
        for cells in (*each.reads, *each.might_read)
    }
    for run, results in settled.items():
        columns, column = values[run.sheet], run.column
        if any(sheet is run.sheet and left <= column <= right for sheet, left, right in read):
            columns[column] = columns.get(column, {}) | dict(enumerate(results, run.top))
        else:
            columns.pop(column, None)
    return values


def _sheet(rows: dict[int, list[str]]) -> str:
    data = "".join([f'<row r="{row}">{"".join(rows[row])}</row>' for row in sorted(rows)])
    return f"<worksheet {_MAIN}><sheetData>{data}</sheetData></worksheet>"


def _rows(
    values: _Cells, translations: list[Translation], strings: dict[str, int]
) -> dict[int, list[str]]:
    formulas: dict[int, dict[int, str]] = defaultdict(dict)
    for group, translation in enumerate(translations):
        run, about = translation.run, ""
        if run.bottom > run.top:
            about = f' t="shared" si="{group}"'
            formulas[run.column] |= dict.fromkeys(run.area.rows, f"><f{about}/>")
            about += f' ref="{run.area}"'
        formulas[run.column][run.top] = f"><f{about}>{escape(translation.text)}</f>"
    rows: dict[int, list[str]] = defaultdict(list)
    for column in sorted({*values, *formulas}):
        start, own = f'<c r="{column_letters(column)}', formulas[column]
        for row, content in own.items():
            rows[row].append(f'{start}{row}"{content}</c>')
        for row, value in values.get(column, {}).items():
            if row not in own:
                rows[row].append(f'{start}{row}"{_constant(value, strings)}</c>')
    return rows


def _constant(value: Value, strings: dict[str, int]) -> str:
    if isinstance(value, str):
        return f' t="s"><v>{strings.setdefault(value, len(strings))}</v>'
    if isinstance(value, float):
        return f"><v>{value!r}</v>"
    kind, content = stored(value)
    return f' t="{kind}"><v>{(content or b"").decode()}</v>'


def _control_rows(shared: Shared) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = defaultdict(list)
    for callee, row in shared.callees.items():
        formula = f"SR_READ({','.join(map(str, [row, *callee.reads]))})"
        rows[row].append(f'<c r="C{row}"><f>{escape(formula)}</f></c>')
    return rows


def _frame(names: list[str], strings: dict[str, int], dates_from_1904: bool) -> dict[str, str]:
    def links(*targets: tuple[str, str]) -> str:
        entries = (
            f'<Relationship Id="r{number}" Type="{_KINDS}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets)
        )
        space = f"{_SCHEMAS}/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(entries)}</Relationships>'

    tabs = "".join(
        f'<sheet name="{escape(name).replace(chr(34), "&quot;")}" sheetId="{n + 1}" r:id="r{n}"/>'
        for n, name in enumerate(names)
    )
    texts = "".join(f'<si><t xml:space="preserve">{encode_text(each)}</t></si>' for each in strings)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="xml" ContentType="{_TYPES}.worksheet+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPES}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{_TYPES}.sharedStrings+xml"/>'
        "</Types>",
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/_rels/workbook.xml.rels": links(
            *(("worksheet", f"{number}.xml") for number in range(len(names))),
            ("sharedStrings", "sharedStrings.xml"),
        ),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_KINDS}">'
        f'<workbookPr date1904="{int(dates_from_1904)}"/><sheets>{tabs}</sheets></workbook>',
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{texts}</sst>",
    }
