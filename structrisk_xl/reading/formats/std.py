"""The command files of STAAD, .std. Y is up, and a command may be cut to its first letters."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from typing import TypeAlias

from structrisk_xl.errors import InputError, shown
from structrisk_xl.reading.formats.model import (
    Definitions,
    Model,
    Part,
    Point,
    check_count,
    number,
    point,
    whole_number,
)

_Row: TypeAlias = tuple[int, tuple[float, ...]]
"""A joint's number and coordinates, or a member's or a plate's number and joints."""

_LENGTHS = {"INC.*|IN": "in", "FEE.*|FT|FO.*": "ft", "CMS?": "cm", "MMS?": "mm", "MET.*|ME?": "m"}
_BLOCKS = {
    r"JOI\w* COO": "joints",
    r"MEM\w* INC": "members",
    r"ELE\w* INC\w*( SHE\w*)?$": "plates",
    r"SUR\w* INC": "surfaces",
    r"(MEM|ELE)\w* PRO": "sections",
    r"CONS\w*$|DEF\w* MAT": "materials",
    r"STA\w* GRO": "groups",
    r"SUP\w*$": "supports",
}
_NOT_READ = re.compile(
    r"(MEM|ELE|JOI)\w*( (IN?|CO?))?$|SU?$"  # The start of a command that is cut short.
    r"|ELE\w* INC|GEN\w* ELE|PER\w* ROT|DEL\w* (MEM|JOI)|SUBST|(SLA|DEP)\w* (RIG|FY)"
)
_OTHER_COMMAND = re.compile(
    r"(MEM|ELE|JOI|SUR|DEF|STA|END|LOA|PER|PRI|PAR|SET|INP|PME|FLO|SLA|DEP|CUT|PDE|CHA|INA|DRA"
    r"|CHE|SEL|SPR|PAG|IGN|OUT|NON|MOD|MUL|DIA|GEN|SEP|SEC|BLO)\w*( |$)"
)
_INSIDE = {
    "materials": re.compile(r"(?!END|SUP|SU?$|MEM|ELE|LOA|DEF|PER|STA|CONS|JOI|PRI)"),
    "groups": re.compile(r"(?!END)"),
}


def read(text: str, model: Model) -> None:
    _Reader(model).read(text)


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """A semicolon ends a statement, and a hyphen at the end of a line carries it on."""
    words: list[str] = []
    start, in_comment = 0, False
    for at, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if in_comment or line.startswith("<!"):
            in_comment = "!>" not in line
        elif line and not line.startswith("*"):
            *ended, rest = line.split(";")
            for piece in ended:
                if statement := [*words, *piece.split()]:
                    yield start if words else at, statement
                words = []
            start = start if words else at
            words += rest.split()
            if words[-1:] == ["-"]:
                words.pop()
            elif words:
                yield start, words
                words = []
    if words:
        yield start, words


@dataclass
class _Rows:
    """What REPEAT and REPEAT ALL copy: the last statement's rows, and all since the last ALL."""

    last: list[_Row] = field(default_factory=list)
    since: list[_Row] = field(default_factory=list)
    after_all: bool = False

    def add(self, rows: list[_Row]) -> list[_Row]:
        if self.after_all:
            self.since, self.after_all = [], False
        self.last = rows
        self.since += rows
        return rows

    def repeat(self, words: list[str], step: Callable[..., list[_Row]]) -> list[_Row]:
        is_all = words[:1] == ["ALL"]
        times, *steps = words[is_all:] or [""]
        rows, made = self.since if is_all else self.last, list[_Row]()
        if (count := whole_number(times)) and not rows:
            raise InputError("there is nothing to repeat")
        check_count(count * len(rows), "repeated joints or members")
        for time in range(count):
            rows = self.last = step(rows, steps, time)
            made += rows
        self.since, self.after_all = self.since + made, is_all
        return made


class _Reader:
    def __init__(self, model: Model) -> None:
        self.model, self.joints = model, Definitions[Point]("joint", model)
        self.block, self.at, self.rows = "", 0, _Rows()
        self.plane, self.is_polar, self.material = "", False, ""
        self.joints_unit = model.unit
        self.members: list[tuple[int, int, list[str]]] = []
        self.plates: list[tuple[int, int, list[str]]] = []
        self.groups: dict[str, list[str]] = {}
        self.assignments: list[tuple[str, int, list[str], str]] = []

    def read(self, text: str) -> None:
        up = "Y"
        for self.at, typed in _statements(text):
            words = [word.upper() for word in typed]
            command = " ".join(words[:8])
            if re.match(r"FINI?S?H?$", command):
                break
            if command.startswith("SET Z UP"):
                up = "Z"
            with self.model.reading(self.model.place(self.at), "a statement"):
                self._take(words, command)
        else:
            self.model.cut_short(self.at, "FINISH")
        self.model.up, self.model.unit = self.model.up or up, self.joints_unit
        self._build()

    def _take(self, words: list[str], command: str) -> None:
        first, place = words[0], self.model.place(self.at)
        if first == "STAAD":
            self.plane = "".join(words[1:2])[:3]
        elif re.fullmatch("UNIT?S?", first):
            self._set_unit(words[1:])
        elif not first[0].isalpha() or re.fullmatch(r"REP\w*|R|ALL", first) or self._inside(first):
            if self.block:
                getattr(self, f"_take_{self.block}")(words)
        elif block := next((v for k, v in _BLOCKS.items() if re.match(k, command)), ""):
            self.block, self.rows, self.is_polar = block, _Rows(), " CYL" in command
        elif _NOT_READ.match(command):
            self.block = ""
            self.model.skip(place, f"the command {shown(' '.join(words[:3]))} was not followed")
        elif _OTHER_COMMAND.match(command):
            self.block = ""
        elif self.block:
            self.model.skip(place, f"the command {shown(first)} is not known")

    def _inside(self, first: str) -> bool:
        return self.block in _INSIDE and bool(_INSIDE[self.block].match(first))

    def _set_unit(self, words: list[str]) -> None:
        for word in words:
            if word in ("KM", "DME"):
                self.model.unit = None
                self.model.use_unit(word)
            for spellings, unit in _LENGTHS.items():
                if re.fullmatch(spellings, word):
                    self.model.use_unit(unit)

    def _take_joints(self, words: list[str]) -> None:
        place, unit = self.model.place(self.at), self.model.use_unit("")
        self.joints_unit = unit
        if self.is_polar:
            raise InputError("its coordinates are cylindrical")
        if words[0][0] == "R":
            rows = self.rows.repeat(words[1:], self._moved)
        elif len(words) in (8, 9):
            rows = self.rows.add(
                _joints_between(words, point(words[1:], unit), point(words[5:], unit))
            )
        else:
            name = str(whole_number(words[0]))
            self.joints.define(name, place, self._position, words[1:])
            self.rows.add(
                [(int(name), self.joints.sound[name])] if name in self.joints.sound else []
            )
            return
        for joint, position in rows:
            self.joints.define(str(joint), place, _rounded, position)

    def _position(self, texts: list[str]) -> Point:
        if len(texts) == 2 and self.plane in ("PLA", "FLO"):
            texts = [*texts, "0"] if self.plane == "PLA" else [texts[0], "0", texts[1]]
        if len(texts) > 3:
            raise InputError("it has more than three coordinates")
        return point(texts, self.model.use_unit(""))

    def _moved(self, rows: list[_Row], steps: list[str], time: int) -> list[_Row]:
        """Each repeat may have a step of its own. The last one given serves for the rest."""
        start = 3 * max(min(time, len(steps) // 3 - 1), 0)
        step = self._position(steps[start : start + 3])
        span = max(row[0] for row in rows) - min(row[0] for row in rows) + 1
        return [(n + span, tuple(map(sum, zip(xyz, step, strict=True)))) for n, xyz in rows]

    def _take_members(self, words: list[str]) -> None:
        self._add_elements(self.members, words, words[1:3], words[3:])

    def _take_plates(self, words: list[str]) -> None:
        corners = list(takewhile(lambda word: word != "TO", words[1:]))
        self._add_elements(self.plates, words, corners, words[len(corners) + 2 :])

    def _add_elements(
        self,
        elements: list[tuple[int, int, list[str]]],
        words: list[str],
        joints: list[str],
        more: list[str],
    ) -> None:
        """`more` is the last number to generate, and the steps of the numbers and the joints."""
        if words[0][0] == "R":
            rows = self.rows.repeat(words[1:], _renumbered)
        else:
            first = whole_number(words[0])
            if not all(joint.isdecimal() for joint in joints):
                elements.append((first, self.at, joints))
                return
            last, step, joint_step = [*map(whole_number, more), *[first, 1, 1][len(more) :]][:3]
            numbers = enumerate(_numbers(first, last, step))
            rows = [(n, tuple(number(j) + i * joint_step for j in joints)) for i, n in numbers]
            self.rows.add(rows)
        elements += [(n, self.at, [f"{joint:.0f}" for joint in row]) for n, row in rows]
        check_count(len(elements), "members or plates")

    def _take_surfaces(self, words: list[str]) -> None:
        corners = list(takewhile(lambda word: not word.startswith("SUR"), words))
        if "TO" in corners:
            raise InputError("its joints are given as a range")
        self.plates.append((whole_number(words[-1]), self.at, corners))

    def _take_groups(self, words: list[str]) -> None:
        if words[0].startswith("_"):
            self.groups[words[0]] = words[1:]

    def _take_sections(self, words: list[str]) -> None:
        listed = _list_in(words)
        name = re.sub(r"^TA\w* (ST )?", "", " ".join(words[len(listed) :]))
        self.assignments.append(("section", self.at, listed, name))

    def _take_materials(self, words: list[str]) -> None:
        first, name = words[0], "".join(words[1:2])
        if first.startswith("ISO"):
            self.material = name
        elif first == "TYPE":
            self.model.material_types[self.material] = name
        elif first.startswith("MAT") or (first == "E" and name.isalpha() and words[2:]):
            listed = [word for word in words[2:] if not re.match("MEM|LIS", word)]
            self.assignments.append(("material", self.at, _list_in(listed or ["ALL"]), name))

    def _take_supports(self, words: list[str]) -> None:
        listed = _list_in(words)
        self.assignments.append(("support", self.at, listed, " ".join(words[len(listed) :])))

    def _expand(self, listed: list[str], known: list[int]) -> list[int]:
        """A range holds only the numbers that exist."""
        words = [each for word in listed for each in self.groups.get(word, [word])]
        found: list[int] = []
        for one, last, step in re.findall(r"(\S+)(?: TO (\S+)(?: BY (\S+))?)?", " ".join(words)):
            if one == "ALL":
                return known
            first = whole_number(one)
            if last:
                span, by = range(first, whole_number(last) + 1), max(whole_number(step or "1"), 1)
                inside = known[bisect_left(known, first) : bisect_right(known, span.stop - 1)]
                found += [each for each in inside if (each - first) % by == 0]
            else:
                found.append(first)
        return found

    def _build(self) -> None:
        model, joints = self.model, self.joints
        elements = sorted({each[0] for each in self.members + self.plates})
        numbers = sorted(map(int, joints.sound))
        plates = {plate: corners for plate, _, corners in self.plates}
        given: dict[str, dict[int, str]] = {"section": {}, "material": {}}
        for what, at, listed, text in self.assignments:
            with model.reading(model.place(at), f"a {what}"):
                if what in given:
                    given[what].update(dict.fromkeys(self._expand(listed, elements), text))
                elif text.startswith("PLA"):
                    for plate in self._expand(listed, sorted(plates)):
                        model.add_support(model.place(at), joints.all_of(plates.get(plate, [""])))
                elif _holds_up(text, "XYZ"[model.vertical]):
                    for joint in self._expand(listed, numbers):
                        model.add_support(model.place(at), joints.all_of([str(joint)]))

        def part(element: int, at: int) -> Part:
            section, material = (given[what].get(element, "") for what in given)
            return Part(str(element), at, section=section, material=material)

        for member, at, ends in self.members:
            model.add_member(part(member, at), joints.all_of([*ends, "", ""][:2]))
        for plate, at, corners in self.plates:
            model.add_surface(part(plate, at), joints.all_of(corners))


def _list_in(words: list[str]) -> list[str]:
    return list(takewhile(re.compile(r"\d+|TO|BY|ALL|_.*").fullmatch, words))


def _numbers(first: int, last: int, step: int) -> range:
    if step < 1 or last < first:
        raise InputError(f"it counts from {first} to {last} in steps of {step}")
    check_count((last - first) // step, "generated joints or members")
    return range(first, last + 1, step)


def _joints_between(words: list[str], start: Point, end: Point) -> list[_Row]:
    numbers = _numbers(*map(whole_number, [words[0], words[4], *(words[8:] or ["1"])]))
    gaps = max(len(numbers) - 1, 1)
    return [
        (joint, tuple(a + (b - a) * index / gaps for a, b in zip(start, end, strict=True)))
        for index, joint in enumerate(numbers)
    ]


def _rounded(position: Point) -> Point:
    x, y, z = (round(each, 9) for each in position)
    return x, y, z


def _renumbered(rows: list[_Row], steps: list[str], _: int) -> list[_Row]:
    step, joint_step = map(whole_number, [*steps, "", ""][:2])
    return [(n + step, tuple(joint + joint_step for joint in joints)) for n, joints in rows]


def _holds_up(kind: str, axis: str) -> bool:
    if not re.match("FIX|PIN|ENF|ELA|FOO|INC", kind):
        raise InputError(f"its kind, {shown(kind)}, is not known")
    if spring := re.search(rf"\bKF{axis} (\S+)", kind):
        return number(spring[1]) > 0
    return f"F{axis}" not in kind.partition("BUT")[2].split()
