"""From each member's section to its material, and from the material to what it is made of."""

from collections.abc import Iterator
from dataclasses import replace

from structrisk_xl.reading.checks import agreed
from structrisk_xl.reading.find_table import blocks_to_join
from structrisk_xl.reading.grades import SUBSTANCES, substance
from structrisk_xl.reading.ids import Match, match_ids
from structrisk_xl.reading.programs import MATERIAL_TABLES, SECTION_TABLES
from structrisk_xl.reading.read_table import read_block
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.sort_rows import counted
from structrisk_xl.reading.sources import Sheet
from structrisk_xl.reading.table import Field, Table, Value
from structrisk_xl.reading.vocabulary import MATERIALS, SECTIONS, Vocabulary


def join_materials(table: Table, sheets: list[Sheet], request: Request, used: set[Sheet]) -> None:
    """Fill the members' Material, and add the sheets that gave any to `used`."""
    fields = table.fields

    def tables(key: str, vocabulary: Vocabulary, pattern: str) -> Iterator[tuple[Sheet, Table]]:
        for sheet in sheets if key in fields else ():
            blocks = [] if sheet in used else blocks_to_join(sheet, request.of(vocabulary), pattern)
            for block in blocks:
                other = read_block(block, request.of(vocabulary)).table
                if vocabulary.suffices(other.fields):
                    yield sheet, other

    def gave(sheet: Sheet, found: Field, what: str) -> bool:
        if count := int(found.filled().sum()):
            used.add(sheet)
            table.remarks.append(f"{sheet.label} gives {what}, for {counted(count, 'member')}.")
        return bool(count)

    for sheet, sections in tables("Section", SECTIONS, SECTION_TABLES):
        found = _look_up(fields["Section"], sections, "Section", sections.fields["Material"])
        if gave(sheet, found, "the material of each section"):
            own = fields.get("Material")
            fields["Material"] = own.or_else(found) if own else replace(found, header="Material")
    for sheet, materials in tables("Material", MATERIALS, MATERIAL_TABLES):
        found = _look_up(fields["Material"], materials, "Material", _substances(materials))
        if gave(sheet, found, "what each material is"):
            own = fields["Material"]
            fields["Material"] = replace(found.or_else(own), header=own.header)


def _look_up(wanted: Field, other: Table, key: str, values: Field) -> Field:
    """For each member, the value in the row that has its `key`, by number or by name."""
    keys = [other.fields[name] for name in (key, f"{key} name") if name in other.fields]
    match = max((match_ids(each, wanted) for each in keys), key=Match.found)
    return agreed(values, match.ours, match.size + 1)[0].take(match.theirs)


def _substances(materials: Table) -> Field:
    """By each material's type, or else by its name. Programs call glulam timber."""
    names = [n for n in ("Substance", "Material name", "Material") if n in materials.fields]
    made_of: list[Value] = []
    for row in zip(*(materials.fields[name].by_row() for name in names), strict=True):
        found = [made for text in row if (made := substance(str(text))) in SUBSTANCES]
        made_of.append("glulam" if "glulam" in found else next(iter(found), None))
    return Field.of("Material", made_of)
