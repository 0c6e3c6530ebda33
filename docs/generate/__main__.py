"""Write the manual's generated pages again: `python -m docs.generate`."""

from pathlib import Path

from docs.generate import columns, functions, limits, validation

for module in (columns, functions, limits, validation):
    name = module.__name__.rpartition(".")[2]
    page = Path(__file__).resolve().parents[1] / f"{name}.md"
    page.write_text(module.page(), encoding="utf-8", newline="\n")
