"""Deciding which column of a table is which of ours."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.false_headers import Evidence, doubt
from structrisk_xl.reading.grid import as_text
from structrisk_xl.reading.headers import Meaning, meanings, split_unit
from structrisk_xl.reading.languages import english_key
from structrisk_xl.reading.layout import Block
from structrisk_xl.reading.ratio_words import is_bare
from structrisk_xl.reading.request import Request
from structrisk_xl.reading.units import Kind, Unit, is_unit, names_no_unit, unit_of
from structrisk_xl.reading.vocabulary import (
    CHECK,
    COORDINATES,
    DETAILS,
    END_NODES,
    LEVELS,
    LINE,
    MEMBERS,
    NODE_LIST,
    RATIOS,
    RESULT_KEYS,
    STATUS,
    STEPS,
    name_of,
)
from structrisk_xl.xlsx.addresses import column_letters

_SAMPLE = 200
_IN_MANY_TABLES = ("Member", "Level", "Section", "Material")


@dataclass(frozen=True)
class Claim:
    column: int
    unit: Unit | None
    rank: tuple[int, bool] = (0, False)
    rival: str = ""
    """The next best column, where the choice is not worth a remark of its own."""


def column_labels(block: Block) -> list[str]:
    """Each column's header, made unique."""
    texts = [" ".join(header.text.split()) for header in block.headers]
    counts = Counter(texts)
    labels: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for index, (header, text) in enumerate(zip(block.headers, texts, strict=True)):
        stem = " ".join(header.full_text.split()) if counts[text] > 1 else text
        label = stem = stem or f"Column {column_letters(index + 1)}"
        while label in labels:
            copies[stem] += 1
            label = f"{stem} ({copies[stem] + 1})"
        labels[label] = None
    return list(labels)


def claim_columns(block: Block, request: Request, remarks: list[str]) -> dict[str, Claim]:
    labels = column_labels(block)
    if block.is_our_workbook:
        ours = {name: labels.index(name) for name in request.vocabulary.terms if name in labels}
        claims = {name: Claim(column, _our_unit(name, request)) for name, column in ours.items()}
        claims = {n: claim for n, claim in claims.items() if n not in (*request.columns, *STEPS)}
        return claims | _chosen(block, request, labels)
    claims = _chosen(block, request, labels)
    taken = {claim.column for claim in claims.values()}
    # Ids and ratios may stand in several tables, under the user's header in only one of them.
    settled = {*claims} | {
        name
        for name, wanted in request.columns.items()
        if not wanted.strip() or name not in (*_IN_MANY_TABLES, *RATIOS)
    }
    rivals: dict[str, list[Claim]] = {}
    for column, header in enumerate(block.headers):
        if block.is_our_result and "_" in header.text and header.text not in RESULT_KEYS:
            continue
        for meaning in meanings(header, request.vocabulary):
            if column in taken or meaning.name in settled:
                continue
            claim = _claim(block, column, meaning, request)
            if isinstance(claim, Claim):
                rivals.setdefault(meaning.name, []).append(claim)
            elif claim and header.text not in RESULT_KEYS:
                remarks.append(
                    f"Column {shown(labels[column])} was not read as {meaning.name}: {claim}."
                )
    needless = {*END_NODES, NODE_LIST, LINE} if set(COORDINATES) <= {*claims, *rivals} else set()
    needless |= set() if {*claims, *rivals} & set(RATIOS) else {CHECK}
    for name, found in rivals.items():
        if name in (*RATIOS, STATUS):
            claims |= _every_check(name, found, block)
        elif name not in needless:
            claims[name] = _winner(name, found, block, request, remarks)
    order = list(request.vocabulary.terms)
    names = sorted(claims.keys() - needless, key=lambda name: (order.index(name_of(name)), name))
    return {name: claims[name] for name in names}


def _every_check(name: str, found: list[Claim], block: Block) -> dict[str, Claim]:
    """The worst of them will count. A bare "Ratio" gives way to any header that says more."""
    headers = [split_unit(block.headers[claim.column].full_text)[0] for claim in found]
    said = [c for c, text in zip(found, headers, strict=True) if not is_bare(english_key(text))]
    ranked = sorted(said or found, key=lambda claim: claim.rank)
    return {f"{name}#{n}" if n > 1 else name: claim for n, claim in enumerate(ranked, start=1)}


def _our_unit(name: str, request: Request) -> Unit | None:
    kind = request.vocabulary.kind(name)
    return unit_of("m", kind) or unit_of("m2", kind)


def _chosen(block: Block, request: Request, labels: list[str]) -> dict[str, Claim]:
    """The columns that the user named."""
    claims = {}
    for name, wanted in request.columns.items():
        if not wanted.strip() or name not in request.vocabulary.terms:
            continue
        found = request.chosen(name, block.headers)
        if len(found) != 1 and wanted in labels:
            found = [labels.index(wanted)]
        if not found:
            continue
        if len(found) > 1:
            raise InputError(
                f"--column {name}: {shown(wanted)} fits several columns. "
                f"Choose from: {', '.join(labels[index] for index in found)}"
            )
        request.found.add(name)
        header, kind = block.headers[found[0]], request.vocabulary.kind(name)
        written = [split_unit(header.text)[1] or split_unit(header.group)[1], header.unit]
        unit = _unit([text for text in written if is_unit(text)], kind)
        if isinstance(unit, str):
            raise InputError(f"--column {name}: {shown(wanted)} cannot be read, since {unit}")
        claims[name] = Claim(found[0], unit)
    return claims


def _unit(written: list[str], kind: Kind) -> Unit | str | None:
    """The unit that a header and its units row give, or what is wrong with it."""
    if not kind.is_quantity:
        return None
    units = {text: unit_of(text, kind) for text in written if not names_no_unit(text)}
    for text, unit in units.items():
        if unit is None:
            return f"{shown(text)} is not a unit for it"
    if len(set(units.values())) > 1:
        return f"it has two units, {' and '.join(units)}"
    return next(iter(units.values()), None)


def _claim(block: Block, column: int, meaning: Meaning, request: Request) -> Claim | str:
    """The claim, or the reason against it."""
    header, kind = block.headers[column], request.vocabulary.kind(meaning.name)
    unit = _unit([meaning.suffix, header.unit], kind)
    if isinstance(unit, str):
        return unit
    if not kind.is_quantity and unit_of(meaning.suffix, Kind.LENGTH) and meaning.name != "Level":
        return ""  # "Position (m)" is a distance along the member.
    reason = doubt(
        meaning.name, meaning.key, partial(_evidence, block, column, kind, unit, request)
    )
    if reason is not None:
        option = f'--column "{meaning.name}={column_labels(block)[column]}"'
        remedy = f"give {option}" if request.vocabulary is not LEVELS else f"head it {meaning.name}"
        return reason and f"{reason}. To read it, {remedy}"
    return Claim(column, unit, (meaning.rank, split_unit(header.text)[0] != meaning.name))


def _evidence(
    block: Block, column: int, kind: Kind, unit: Unit | None, request: Request
) -> Evidence:
    cells = block.body.cells[:, column]
    if (cells[:_SAMPLE] != "").all():
        cells = cells[:_SAMPLE]
    texts = list(filter(None, map(as_text, cells[cells != ""][:_SAMPLE])))
    texts_of = (text for header in block.headers for text in (header.text, header.full_text))
    keys = {english_key(split_unit(text)[0]) for text in texts_of}
    unit = unit or (request.unit if kind is Kind.LENGTH else None)
    return Evidence(texts, kind, unit, keys, request.names_in(block.headers))


def _winner(
    name: str, rivals: list[Claim], block: Block, request: Request, remarks: list[str]
) -> Claim:
    if len(rivals) == 1:
        return rivals[0]
    cells, labels = block.body.cells, column_labels(block)
    filled = [claim for claim in rivals if (cells[:, claim.column] != "").any()] or rivals[:1]
    best, *others = sorted(filled, key=lambda claim: claim.rank)
    for other in others:
        if other.unit == best.unit and (cells[:, other.column] == cells[:, best.column]).all():
            continue
        first, second = labels[best.column], labels[other.column]
        is_name, has_option = (
            request.vocabulary.kind(name) is Kind.NAME or name == CHECK,
            request.vocabulary in (MEMBERS, DETAILS),
        )
        if other.rank == best.rank and not is_name:
            raise InputError(
                f"Both {shown(first)} and {shown(second)} could be {name}, and they differ. "
                "Delete one" + f', or choose with --column "{name}={first}"' * has_option
            )
        if is_name or not has_option:
            return replace(best, rival=second)
        remarks.append(
            f"{name} is read from {shown(first)}, not {shown(second)}. "
            f'To change that, give --column "{name}={second}".'
        )
    return best
