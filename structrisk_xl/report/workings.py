"""Which members' working is written out, and the tables that carry it over to like members."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from structrisk_xl.cells.notation import figure
from structrisk_xl.members import risk_factor
from structrisk_xl.reading.table import FRAME_AREA
from structrisk_xl.report import blocks
from structrisk_xl.report.blocks import Block, Column, fixed
from structrisk_xl.report.case import Case, Standing
from structrisk_xl.report.member_working import MemberWorking
from structrisk_xl.schedule.actions import most_urgent
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.gas.columns import gas_outcome
from structrisk_xl.schedule.utilisation import mode_codes
from structrisk_xl.sheets.frame.lists import cut

MAX_WORKED = 12
"""Failing members whose working is written out. The others have its figures in a table."""
_WORST_IN_EXPLOSION = 6
_GUIDE = (
    "Each line gives a formula in symbols, the same with its numbers, and the result. Only the "
    "branch that applies is shown. The calculation keeps every digit, so a hand check from the "
    "printed figures may differ in the last one."
)
_SYMBOLS = {
    "position": "The bays around a column: 1 at a corner, 2 on the perimeter, 4 in the interior",
    "CE": "1 for a frame roof over a hall or a stand, and otherwise 0",
    "m": "The share of the year in which people are present",
    "Φ": "The standard normal distribution",
    "c, k": "In the target: the factor and the exponent of the curve for the member's class",
    "c, q": "In the limit: the scatter of the leading variable action, and its weight",
    "χ": "The variable action's share of the unfactored load effects",
    "k_{F}": "The consequence factor that the utilisation already includes",
    "u_{code}": "The code's limit on Ed/Rd: 1, unless the structure stands for only part of a year",
}


def workings(case: Case, named: Sequence[int]) -> Iterator[Block]:
    failing = [action.row for group in case.conclusion.groups for action in group.actions]
    written = _one_of_each_kind_first(case, failing)
    reasons: dict[int, list[str]] = {row: ["needs action"] for row in written}
    for row, reason in [*_governing(case), *((row, "was asked for") for row in named)]:
        reasons.setdefault(row, []).append(reason)
    if not reasons:
        return
    yield blocks.heading("Working", new_page=True)
    yield blocks.paragraph(_GUIDE)
    yield blocks.table(
        [Column("Member", 190), Column("Why its working is written out")],
        ((case.names[row], f"It {' and '.join(why)}.") for row, why in reasons.items()),
    )
    others = [row for row in failing if row not in reasons]
    if others:
        yield blocks.paragraph(
            f"The other {len(others):,} members that need action follow the same steps. Their "
            "figures are in two tables at the end of this part."
        )
    yield blocks.heading("Symbols", 3)
    yield blocks.symbols(_SYMBOLS)
    yield from (_member(case, row) for row in reasons)
    if others:
        yield from _like_members(case, others)


def _one_of_each_kind_first(case: Case, failing: list[int]) -> list[int]:
    """The worst of each kind of failure, and if they all fit, the others too."""
    if len(failing) <= MAX_WORKED:
        return failing
    results, inputs = case.assessment.results, case.assessment.inputs
    words = [results["cause"], results["cc"], case.texts("mode_used")]
    codes = [np.nan_to_num(inputs[name], nan=-1) for name in ("Type", "Material", "Action")]
    flags = [results["m_used"] < 1, inputs.known("Beta")]
    worst: dict[tuple[object, ...], int] = {}
    for row in failing:
        worst.setdefault(tuple(each[row] for each in (*words, *codes, *flags)), row)
    return list(worst.values())[:MAX_WORKED]


def _governing(case: Case) -> Iterator[tuple[int, str]]:
    beta = case.numbers("beta_t")
    if not np.isnan(beta).all():
        yield int(np.nanargmax(beta)), "has the highest target"
    if not case.has_verdicts:
        good = np.flatnonzero(case.assessment.inputs.good)
        order = good[np.argsort(-beta[good], kind="stable")]
        types = np.nan_to_num(case.assessment.inputs["Type"][order], nan=-1)
        for place in sorted(np.unique(types, return_index=True)[1])[1:]:
            yield int(order[place]), "has the highest target of its type"
    groups = gas_outcome(case.assessment).groups[:_WORST_IN_EXPLOSION]
    for name in (each.names[0] for each in groups if each.names[0] in case.names):
        yield case.names.index(name), "is the worst of its group in an explosion"
    passing = (row for row in most_urgent(case.assessment) if case.standing[row] == Standing.PASS)
    if (closest := next(passing, None)) is not None:
        yield closest, "passes with the least to spare"


def _member(case: Case, row: int) -> Block:
    results = case.assessment.results
    given = [
        f"{header} {figure(value) if isinstance(value, float) else value}"
        + f" {column.unit}" * (isinstance(value, float) and column.unit in ("m", "m²"))
        for header, column in INPUTS.items()
        if header != FRAME_AREA
        and column.shown != "never"
        and (value := case.given(header, row)) is not None
    ]
    level = [f"Level {results['level'][row]}"] * bool(results["level"][row])
    return blocks.working(
        case.names[row],
        blocks.paragraph(f"{'; '.join(level + given)}.", "Inputs."),
        {} if case.standing[row] == Standing.ERROR else MemberWorking(case, row).parts(),
        [blocks.paragraph(results["notes"][row], "Notes.")] * bool(results["notes"][row]),
    )


def _like_members(case: Case, rows: list[int]) -> Iterator[Block]:
    yield blocks.heading("The other members that need action", 2, new_page=True)
    yield blocks.paragraph(
        "The first table gives each one's area, and the second the result of each step for the "
        "check that governs. Members with the same figures share a row. To have one written out "
        "like those above, name it with --member."
    )
    areas = fixed(case.numbers("acol_m2")[rows], ",.1f")
    yield blocks.table(
        [Column("Members", 170), Column("How the area is found"), Column("A_{col}, m²", 50, True)],
        _merged(case, rows, zip(_area_in_words(case, rows), areas, strict=True)),
    )
    figures = _figures(case, rows)
    columns = [Column(title, _width(title, cells), True) for title, cells in figures.items()]
    merged = _merged(case, rows, zip(*figures.values(), strict=True))
    yield blocks.table([Column("Members"), *columns], merged)


def _width(title: str, cells: list[str]) -> float:
    return max(4.4 * max(map(len, cells)), 5.2 * len(re.sub("[_{}]", "", title))) + blocks.PADDING


def _area_in_words(case: Case, rows: list[int]) -> Iterator[str]:
    scene = case.scene
    lists = [cut(each[rows]) for each in scene.bay_lists] if scene else []
    for place, row in enumerate(rows):
        if case.given("Acol", row) is not None:
            yield "Given"
        elif case.given(FRAME_AREA, row) is None:
            sizes = {name: case.given(name, row) for name in ("L", "B", "Storeys")}
            kind = f"{case.given('Position', row) or 'interior'} {case.given('Type', row)}"
            yield ", ".join([kind, *(f"{name} {figure(x)}" for name, x in sizes.items() if x)])
        elif scene is None or np.isnan(scene.areas[0][row]):
            yield "Frame area, as given"
        else:
            fallen, on_top = (each[row] for each in scene.areas)
            text = f"{lists[0][place]} ({fallen:,.1f} m²)."
            text += f" Counted again, {lists[1][place]} ({on_top:,.1f} m²)." * bool(on_top)
            differs = abs(fallen + on_top - scene.acol[row]) > 1e-3
            yield text + " Another area is used: see its notes." * bool(differs)


def _figures(case: Case, rows: list[int]) -> dict[str, list[str]]:
    inputs = case.assessment.inputs

    def of(key: str, form: str = ".3f", usual: float | None = None) -> list[str]:
        values = case.numbers(key)[rows]
        return [""] * len(rows) if (values == usual).all() else fixed(values.tolist(), form)

    found = {
        "A_{col}": of("acol_m2", ",.1f"),
        "CC": case.assessment.results["cc"][rows].tolist(),
        "m": of("m_used", ".3g", usual=1),
        "p_{t}": of("pf_t", ".2E"),
        "β_{t}": of("beta_t"),
        "own β": fixed(inputs["Beta"][rows], ".2f"),
    }
    if case.assessment.method == "calibrated" and "k_risk" in case.assessment.results:
        step = case.numbers("beta_t")[rows] - risk_factor.REFERENCE_BETA()
        modes = mode_codes(case.assessment.results["mode_used"][rows])
        member = inputs["Material"][rows], modes
        loads = inputs["Variable share"][rows], inputs["Action"][rows]
        found["V"] = fixed(risk_factor.member_scatter(step, *member), ".3f")
        found["cw"] = fixed(risk_factor.action_scatter(step, *loads), ".3f")
        found["s"] = fixed(risk_factor.sensitivity(step, *member, *loads), ".3f")
        found["K"], found["f_{relief}"] = of("k_risk"), of("relief_used", usual=1)
    found["k_{F}"], found["u_{code}"] = of("kf_used", ".2f", 1), of("utilisation_code", usual=1)
    found["u_{risk}"], found["u_{lim}"] = of("utilisation_max"), of("utilisation_limit")
    found["E_{d}/R_{d}"] = of("utilisation_used")
    return {title: cells for title, cells in found.items() if any(cells)}


def _merged(case: Case, rows: list[int], cells: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    alike: dict[tuple[str, ...], list[str]] = {}
    for row, each in zip(rows, cells, strict=True):
        alike.setdefault(each, []).append(case.names[row])
    return [(", ".join(names), *each) for each, names in alike.items()]
