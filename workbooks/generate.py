"""Write the workbooks in this folder again: `python -m workbooks.generate`."""

from pathlib import Path

from structrisk_xl.reading import read_schedule
from structrisk_xl.schedule.assessment import assess_table
from structrisk_xl.sheets.modes import Functions
from structrisk_xl.sheets.new import template_names, write_template
from structrisk_xl.sheets.schedule.workbook import write_schedule

FOLDER = Path(__file__).resolve().parent
WORKBOOKS = {
    **{f"{name}.xlsx": (name, Functions.EMBEDDED) for name in (*template_names(), "building")},
    **{
        f"{name}-addin.xlsx": (name, Functions.ADDIN)
        for name in ("schedule", "selftest", "building")
    },
    "schedule-plain.xlsx": ("schedule", Functions.PLAIN),
}


def write_workbook(name: str, functions: Functions, path: Path) -> None:
    if name == "building":
        assessment = assess_table(read_schedule(FOLDER / "samples" / "building.csv"))
        write_schedule(assessment, path, functions, title={"Project": "An invented building"})
    else:
        write_template(name, path, functions)


if __name__ == "__main__":
    for file, (name, functions) in WORKBOOKS.items():
        write_workbook(name, functions, FOLDER / file)
