"""Small invented schedules, written to files and read back."""

import xlsxwriter

from structrisk_xl.errors import InputError
from structrisk_xl.reading import read_schedule


def column(table, name):
    field = table.fields[name]
    return [field.values[code] for code in field.codes]


def contents(table):
    """Every field by row, with errors as their messages, so that tables can be compared."""
    return {
        name: [f"error: {v}" if isinstance(v, InputError) else v for v in column(table, name)]
        for name in table.fields
    }


def remarks(table):
    return "\n".join(table.remarks)


def read_text(folder, text, encoding="utf-8", **options):
    path = folder / "schedule.csv"
    path.write_bytes(text.encode(encoding) if isinstance(text, str) else text)
    return read_schedule(path, **options)


def write_workbook(folder, sheets):
    path = folder / "schedule.xlsx"
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path
