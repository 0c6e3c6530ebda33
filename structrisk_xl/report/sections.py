"""What the report says: its conclusion, its basis, and the table of every member."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from structrisk_xl.cells.notation import AUTHORS, by_name, figure
from structrisk_xl.frame.remarks import warnings
from structrisk_xl.members.gas import check as gas_check
from structrisk_xl.members.variables import BUILT_IN
from structrisk_xl.models.constants import CONSTANTS, SOURCES
from structrisk_xl.report import blocks, explosions
from structrisk_xl.report.blocks import Block, Column, fixed
from structrisk_xl.report.case import Case, Standing
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.actions import COUNTS, Action
from structrisk_xl.schedule.gas.columns import gas_outcome
from structrisk_xl.sheets.frame.lists import RULE

SIGNER_MUST_KNOW = (
    "The target curves are our reconstruction of Hingorani and Tanner's figures, from their "
    "equations. They are not the authors' own data.",
    "The risk factor K, which turns a target into a limit on Ed/Rd, is our decision. No paper or "
    "code gives it.",
    "The Eurocodes' text was not at hand. Their values are as others quote them: check them "
    "against your edition and national annex.",
    "The utilisations are taken as given. This report does not check the design, and a lower "
    "target never sets aside the code.",
)
_FIRST_PAGE_ACTIONS = 12
_HIGHEST, _NAMED = 6, 4
_KEY = (
    "Acol is the floor area that a collapse affects, Ocu the people on it, and CC their class. The "
    "target is a probability of failure per year, p, or the same as a reliability index, β."
)
_METHOD = (
    "The area affected, Acol, is the floor that falls with a member or is fallen on.",
    "The use of that floor, or the number of people on it, gives the member's class, CC1 to CC3. "
    "This is not the building's class in EN 1990.",
    "The area, the class and the time in use give a target reliability index β per year. A higher "
    "β means a lower probability of failure; EN 1990 asks for 4.7 in an ordinary building.",
    "The target gives a limit on the member's utilisation, Ed/Rd. The lower of that and the code's "
    "limit governs, and a member at its limit passes.",
)
_SOURCES = (
    (AUTHORS["C"], SOURCES["C"], "Classes, people and deaths"),
    (AUTHORS["T"], SOURCES["T"], "Targets under normal loads"),
    (AUTHORS["G"], SOURCES["G"], "Areas, and targets given an explosion"),
    ("EN 1990", "Eurocode: Basis of structural design", "The code's targets and partial factors"),
    (
        "EN 1991",
        "Actions on structures, parts 1-3, 1-4 and 1-6 (2005)",
        "Wind and snow for part of the year",
    ),
)
_GAS = {
    gas_check.FAIL: "FAIL",
    gas_check.RISK_ONLY: "FAIL, code",
    gas_check.USED_UP: "FAIL",
    gas_check.NOT_NEEDED: "no need",
    gas_check.OUTSIDE_SCOPE: "outside",
    wording.NOT_CHECKED: "not made",
}
_VERDICTS = {
    Standing.UNCHECKED: "not checked",
    Standing.PASS: "pass",
    Standing.ERROR: "ERROR",
    Standing.EXPLOSION: "FAIL, gas",
    Standing.AUTHORITY: "FAIL, code*",
    Standing.RISK: "FAIL, risk",
    Standing.CODE: "FAIL, code",
}


def conclusion(case: Case) -> Iterator[Block]:
    """Page one. A long action list starts there with the worst of each group, and goes on later."""
    found = case.conclusion
    word = found.status.partition(":")[0].partition(" ")[0]
    yield {"kind": "status", "text": found.status, "word": word}
    counts = {
        "Members": found.counts["members"],
        "Pass": int((case.standing == Standing.PASS).sum()),
        "Need action": int((case.standing >= Standing.EXPLOSION).sum()),
        "No verdict": int(np.isin(case.standing, (Standing.UNCHECKED, Standing.ERROR)).sum()),
        "Target above the code's": found.counts["above_code"],
    }
    yield {"kind": "counts", "items": [(label, f"{n:,}") for label, n in counts.items()]}
    yield from (blocks.paragraph(text, "Note.") for text in _cautions(case))
    gas, shares = _first_page(case)
    if found.groups:
        yield blocks.paragraph("Each action gives the member's utilisation Ed/Rd, and its limit.")
    for group, share in zip(found.groups, shares, strict=True):
        yield blocks.heading(f"{group.title} ({len(group.actions):,})", 3)
        yield blocks.bullets(each.sentence for each in group.actions[:share])
        if more := len(group.actions) - share:
            yield blocks.paragraph(f"{more:,} more are listed under Every action.")
    if gas:
        yield blocks.heading("In a gas explosion", 3)
        yield blocks.bullets(gas)
    if unchecked := list(_unchecked(case)):
        yield blocks.heading("Not checked", 3)
        yield blocks.bullets(unchecked)
    if sum(shares) + 2 * len(gas) + len(unchecked) <= _FIRST_PAGE_ACTIONS - _HIGHEST + 4:
        yield from _highest_targets(case)


def _cautions(case: Case) -> list[str]:
    """With the frame's own doubts about its areas, on which every target rests."""
    return [*case.remarks, *(warnings(case.scene.model) if case.scene else ())]


def _first_page(case: Case) -> tuple[list[str], list[int]]:
    """The sentences on explosions, and how many actions of each group there is room for."""
    groups = case.conclusion.groups
    most = _FIRST_PAGE_ACTIONS // (3 if groups else 2)
    gas = gas_outcome(case.assessment).in_brief(most, f"the part {explosions.TITLE}")
    turns = sorted(
        (turn, at) for at, each in enumerate(groups) for turn in range(len(each.actions))
    )
    room = _FIRST_PAGE_ACTIONS - 2 * len(gas) - 2 * len(_cautions(case))
    taken = Counter(at for _, at in turns[: max(room, len(groups))])
    return gas, [taken[at] for at in range(len(groups))]


def _unchecked(case: Case) -> Iterator[str]:
    """Which members, so that nobody takes a pass of the frame for a pass of its walls."""
    for key, reason in (
        ("no_result", "No utilisation or β is given for"),
        ("not_designed", "The design program did not design"),
        ("gas_open", "An explosion check is needed, but was not made, for"),
        ("errors", "There are errors in the rows of"),
    ):
        if key == "gas_open" and gas_outcome(case.assessment).reasons:
            continue
        rows = np.flatnonzero(COUNTS[key].rows(case.assessment)).tolist()
        if 0 < len(rows) <= _NAMED:
            yield f"{reason} {', '.join(case.names[row] for row in rows)}."
        elif len(rows):
            types = Counter(case.given("Type", row) or "other" for row in rows)
            kinds = ", ".join(f"{name}: {count:,}" for name, count in types.most_common())
            yield (
                f"{reason} {len(rows):,} members" + f" ({kinds})" * (set(types) != {"other"}) + "."
            )


def _highest_targets(case: Case) -> Iterator[Block]:
    good = np.flatnonzero(case.assessment.inputs.good)
    if len(good):
        rows = good[np.argsort(-case.numbers("beta_t")[good], kind="stable")[:_HIGHEST]]
        yield blocks.heading("The highest targets", 3)
        yield blocks.paragraph(_KEY)
        yield _member_table(case, rows.tolist())


def actions(case: Case) -> Iterator[Block]:
    groups, messages = case.conclusion.groups, case.assessment.inputs.messages
    if sum(len(group.actions) for group in groups) > sum(_first_page(case)[1]):
        yield blocks.heading("Every action", new_page=True)
        for group in groups:
            yield blocks.heading(f"{group.title} ({len(group.actions):,})", 3)
            columns = [Column("Members", 230), Column("Ed/Rd, its limit, and what to do")]
            yield blocks.table(columns, _alike(group.actions))
    if messages:
        yield blocks.heading("Rows with errors", new_page=True)
        yield blocks.paragraph("These members are not checked. Correct them, and report again.")
        rows = ((case.names[row], " ".join(messages[row])) for row in sorted(messages))
        yield blocks.table([Column("Member", 120), Column("Error")], rows)


def _alike(listed: list[Action]) -> list[tuple[str, str]]:
    names: dict[str, list[str]] = {}
    for each in listed:
        names.setdefault(each.sentence.removeprefix(each.name).lstrip(":, "), []).append(each.name)
    return [(", ".join(these), text) for text, these in names.items()]


def basis(case: Case) -> Iterator[Block]:
    assessment = case.assessment
    yield blocks.heading("Basis", new_page=True)
    yield blocks.heading("Method", 3)
    yield blocks.bullets(_METHOD)
    yield blocks.heading("Factors and assumptions", 3)
    yield blocks.bullets(case.conclusion.basis)
    yield from _changed_values(case)
    yield blocks.heading("What is our decision", 3)
    yield blocks.bullets(
        [
            "The form of the target curves and their constants c and k, which we fitted to the "
            "paper's equations. CC1 has no curve, and takes that of CC2.",
            "The whole step from a target to a verdict: K, the scatter V, the constants c and q of "
            "each action, and taking the least favourable value for what is not known.",
            *[by_name(RULE)] * (case.scene is not None),
            'Any other step of the working whose source reads "Our decision".',
        ]
    )
    yield blocks.heading("How the input was read", 3)
    job = assessment.job
    files = [f"Files: {', '.join(each.name for each in job.files)}."] if job and job.files else []
    unread = case.scene.model.structure.unread if case.scene else []
    remarks = dict.fromkeys([*files, *assessment.remarks, *unread])
    no_plans = ["The input has no coordinates, so this report has no plans."] * (not case.scene)
    yield blocks.bullets([*remarks, *no_plans])
    yield blocks.paragraph(
        "It is worked out from every member's inputs, the method and the constants. The workbook "
        "of the same inputs has the same one on its Job sheet.",
        f"Fingerprint of the inputs: {case.fingerprint}.",
    )
    yield blocks.heading("Sources", 3)
    yield blocks.table(
        [Column("Cited as", 112), Column("Source"), Column("Used for", 150)], _SOURCES
    )


def _changed_values(case: Case) -> Iterator[Block]:
    rows = [
        (each.meaning, figure(each()), figure(each.built_in))
        for each in CONSTANTS.values()
        if each.derived
    ]
    for name, own in case.assessment.variables.items():
        usual = BUILT_IN.get(name)
        cells = [
            f"{it.distribution}, mean {figure(it.mean)}, CoV {figure(it.cov)}" if it else ""
            for it in (own, usual)
        ]
        rows += [(own.meaning or name, cells[0], cells[1])] * (cells[0] != cells[1])
    if rows:
        yield blocks.heading("Values that differ from the built-in ones", 3)
        yield blocks.table([Column("Quantity"), Column("Used", 150), Column("Built in", 150)], rows)


def every_member(case: Case) -> Iterator[Block]:
    notes = [
        "" if standing == Standing.ERROR else text
        for text, standing in zip(case.texts("notes"), case.standing, strict=True)
    ]
    numbers = {
        text: str(n) for n, (text, _) in enumerate(Counter(filter(None, notes)).most_common(), 1)
    }
    yield blocks.heading("Every member", new_page=True)
    yield blocks.paragraph(
        f"{_KEY} K, the limit and Ed/Rd are those of the check that governs. A member fails over "
        "the code's limit (code), or because the risk asks for more (risk)."
        + " An existing one marked * meets the risk-based target."
        * bool(case.conclusion.counts[wording.FOR_AUTHORITY])
        + " The notes follow the table." * bool(numbers)
    )
    yield _member_table(case, list(range(case.size)), [numbers.get(text, "") for text in notes])
    if numbers:
        yield blocks.heading("Notes", 3)
        rows = ((number, text) for text, number in numbers.items())
        yield blocks.table([Column("Note", 30), Column("")], rows)


def _member_table(case: Case, rows: list[int], notes: list[str] | None = None) -> Block:
    def of(key: str, form: str) -> list[str]:
        return fixed(case.numbers(key)[rows].tolist(), form)

    def words(key: str) -> list[str]:
        texts = case.texts(key)
        return [texts[row] for row in rows]

    checked, gas = case.has_verdicts, bool(not np.isnan(case.numbers("gas_pf")).all())
    names = [name or case.names[row] for name, row in zip(words("member"), rows, strict=True)]
    columns = {
        Column("Member"): names,
        Column("Level", 56): words("level"),
        Column("A_{col}, m²", 44, True): of("acol_m2", ",.1f"),
        Column("Ocu", 36, True): of("occupants", ",.1f"),
        Column("CC", 26, True): words("cc"),
        Column("p_{t}", 39, True): of("pf_t", ".1E") * (not gas),
        Column("β_{t}", 24, True): of("beta_t", ".2f"),
        Column("own β", 32, True): fixed(case.assessment.inputs["Beta"][rows].tolist(), ".2f"),
        Column("K", 28, True): of("k_risk", ".3f"),
        Column("Limit", 30, True): of("utilisation_limit", ".3f"),
        Column("E_{d}/R_{d}", 32, True): of("utilisation_used", ".3f"),
        Column("Verdict", 56, True): [_VERDICTS[each] for each in case.standing[rows].tolist()]
        * (checked or not case.assessment.inputs.good.all()),
        Column("Gas", 46, True): [_GAS.get(each, each) for each in words("gas_verdict")] * gas,
        Column("Note", 26, True): notes or [],
    }
    used = {column: cells for column, cells in columns.items() if any(cells)}
    return blocks.table(list(used), zip(*used.values(), strict=True))
