"""One member's working, from its area to its verdict, over the steps of the cell functions."""

import math
from dataclasses import replace
from typing import Any

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.function import Step
from structrisk_xl.cells.functions.consequences import REPRESENTATIVE_OCCUPANTS
from structrisk_xl.cells.notation import figure
from structrisk_xl.cells.working import Line, line, worked
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.reading.table import FRAME_AREA, FRAME_DENSITY
from structrisk_xl.reading.vocabulary import STATUS
from structrisk_xl.report.case import Case
from structrisk_xl.schedule import wording
from structrisk_xl.schedule.utilisation import CHECKS, Check
from structrisk_xl.sheets.frame.lists import cut

_OURS, _GIVEN = "Our decision", "Given"
_SYMBOLS = {
    "A": "A_{col}",
    "risk": "u_{risk}",
    "code": "u_{code}",
    "aim": "u_{β}",
    "limit": "u_{lim}",
    "relief": "f_{relief}",
    "used": "E_{d}/R_{d}",
}


class MemberWorking:
    """For a row without an error."""

    def __init__(self, case: Case, row: int) -> None:
        self._case, self._row = case, row

    def parts(self) -> dict[str, list[Line]]:
        return {
            "Area affected": self._area(),
            "People at risk": self._people(),
            "Target": self._target(),
            **self._limits(),
            "Verdict under normal loads": self._verdict(),
            "Gas explosion": self._explosion(),
        }

    def _given(self, header: str) -> Any:
        return self._case.given(header, self._row)

    def _result(self, key: str) -> Any:
        """None where it is empty."""
        values = self._case.assessment.results.get(key)
        value = "" if values is None else values[self._row]
        if isinstance(value, str):
            return value or None
        return None if math.isnan(value) else float(value)

    def _call(self, name: str, key: str, *cells: Any) -> list[Line]:
        """A function's working, which must arrive at the member's result `key`."""
        lines = worked(FUNCTIONS[name], *cells, symbols=_SYMBOLS)
        self._agree(lines[-1].value, key)
        return lines

    def _agree(self, found: Any, key: str) -> None:
        result = self._result(key) if key else found
        if found != result and not math.isclose(found, result, rel_tol=1e-6):
            name = self._case.names[self._row]
            raise RuntimeError(f"The working of {name} gives {found} for {key}, not {result}")

    def _area(self) -> list[Line]:
        area, scene, row = self._result("acol_m2"), self._case.scene, self._row
        if self._given("Acol") is not None:
            return [_stated("Acol", "Area affected", area, _GIVEN, "m²")]
        if self._given(FRAME_AREA) is None:
            place = self._given("L"), self._given("Position") or "interior"
            if self._given("Type") == "column":
                sizes = self._given("Storeys"), self._given("B")
                return self._call("ACOL_COLUMN", "acol_m2", *place, *sizes)
            roof = self._given("Type") == "roof beam"
            return self._call("ACOL_BEAM", "acol_m2", *place, self._given("B"), roof)
        if scene is None or math.isnan(scene.areas[0][row]):
            return [_stated("Acol", "Area affected", area, "Frame area, as given", "m²")]
        fallen, occupied = (cut(each[[row]])[0] or "none" for each in scene.bay_lists)
        values = {"A_fall": float(scene.areas[0][row]), "A_top": float(scene.areas[1][row])}
        formula, meaning = "A_fall+A_top", "Area affected"
        if not math.isclose(sum(values.values()), area, abs_tol=1e-3):
            tributary = math.isclose(scene.tributary[row], area, abs_tol=1e-3)
            which = "its tributary area" if tributary else "the workbook's Frame area"
            formula, meaning = "", f"Area affected: {which} is used instead"
        source = "Our reading of G Eq. 6 and 7"
        return [
            _stated("A_fall", f"Bays that fall. {fallen}", values["A_fall"], "The model", "m²"),
            _stated(
                "A_top",
                f"Counted again, for the people on top: {occupied}",
                values["A_top"],
                "The model",
                "m²",
            ),
            _step(Step("Acol", meaning, formula, source, unit="m²"), area, **values),
        ]

    def _people(self) -> list[Line]:
        area, people, cc = (self._result(key) for key in ("acol_m2", "occupants", "cc"))
        stated = [f"{name} {it}" for name in ("Use", "CC") if (it := self._given(name))]
        if self._result("cc_density") is None:
            lines = [_stated("CC", f"Class, from {' and '.join(stated)}", cc, "C Table 1")]
            lines.append(_step(REPRESENTATIVE_OCCUPANTS, people, A=area, CC=int(cc[-1])))
        else:
            counted = Step("Ocu", "Persons at risk", "", _GIVEN, unit="persons")
            if self._given("Ocu") is None:
                counted = replace(counted, formula="density*A", source="The table of levels")
            lines = [_step(counted, people, A=area, density=self._given(FRAME_DENSITY))]
            lines += self._call("CC_CLASS", "cc_density", area, people)
            if stated:
                meaning = f"Class: the highest of that and {' and '.join(stated)}"
                lines.append(_stated("CC", meaning, cc, _OURS))
        return lines + self._call("NCOL", "ncol", area, people, self._given("CE"))

    def _target(self) -> list[Line]:
        area, cc, share = (self._result(key) for key in ("acol_m2", "cc", "m_used"))
        hours = self._given("Hours") if self._given("m") is None else None
        formula = "" if hours is None else f"hours/{HOURS_PER_YEAR}"
        in_use = Step("m", "Share of the year in use", formula, _GIVEN)
        code_class = self._given("Code class") or max(cc, "CC2")
        return [
            *[_step(in_use, share, hours=hours)] * (share < 1),
            *self._call("BETA_T", "beta_t", area, cc, share, self._given("Basis")),
            replace(self._call("BETA_CODE", "beta_code", code_class)[-1], unit="per year"),
        ]

    def _limits(self) -> dict[str, list[Line]]:
        """The check that governs comes first. The others do not repeat its scatter."""
        checks = [each for each in CHECKS if self._result(f"limit_{each.name}") is not None]
        checks.sort(key=lambda each: not self._governs(each))
        parts: dict[str, list[Line]] = {}
        for check in checks:
            lines = self._limit(check)
            title, first = self._title(check, len(checks) > 1), next(iter(parts.values()), [])
            new = [each for each in lines[:-2] if each not in first] + lines[-2:]
            parts[title + ": other steps as above" * (len(new) < len(lines))] = new
        return parts

    def _governs(self, check: Check) -> bool:
        return bool(CHECKS.index(check) + 1 == self._result("governing"))

    def _mode(self, check: Check) -> Any:
        return self._result("mode_general") if check.mode is None else check.name

    def _title(self, check: Check, several: bool) -> str:
        mode = self._mode(check)
        name = f"Limit in {mode}" if mode else "Limit, with the failure mode not known"
        column = f" (for {check.header})" * several
        return name + column + ": governs" * (several and self._governs(check))

    def _limit(self, check: Check) -> list[Line]:
        values = {
            "kF": self._result("kf_used"),
            "risk": self._result(f"max_{check.name}"),
            "code": self._result("utilisation_code"),
            "aim": self._result(f"aim_{check.name}"),
            "limit": self._result(f"limit_{check.name}"),
            "used": self._given(check.header),
        }
        lines, terms = [], ["code"]
        if self._given("Beta") is None:
            by_form = values["aim"] is not None
            lines = self._by_form(values) if by_form else self._by_risk_factor(check, values)
            terms += ["risk", "aim"] if by_form else ["risk"]
        if values["code"] != 1:
            lines += self._relief("standing", "utilisation_code", "code", "while it stands")
        lowest = "code" if not terms[1:] else f"MIN({','.join(terms[:2])})"
        if terms[2:]:
            lowest = f"MIN(aim,{lowest})"
        meaning = "Limit: at most the code's, and rounded down to three decimals"
        lines.append(_step(Step("limit", meaning, lowest, _OURS), **values, value=values["limit"]))
        if values["used"] is not None:
            over = values["used"] / values["limit"] > 1 + 1e-9
            used = _stated("used", "Utilisation, from the design", values["used"], _GIVEN)
            finding = f"{figure(values['used'])} {'>' if over else '≤'} {figure(values['limit'])}"
            lines.append(
                replace(used, value=f"{finding}: {'over' if over else 'within'} its limit")
            )
        return lines

    def _by_risk_factor(self, check: Check, values: dict[str, Any]) -> list[Line]:
        member = self._given("Material"), self._mode(check), *self._loads()
        lines = self._call("K_RISK", "", self._result("beta_t"), *member)
        unknown = {"V": None in member[:2], "cw": member[3] is None}
        lines = [
            replace(each, meaning=f"{each.meaning} (the least favourable)")
            if unknown.get(each.equation[0])
            else each
            for each in lines
        ]
        factor, relief = lines[-1].value, self._result("relief_used")
        self._agree(values["kF"] * relief / factor, f"max_{check.name}")
        if relief != 1:
            lines += self._relief("loaded", "relief_used", "relief", "in use")
        formula = "kF/K" if relief == 1 else "kF*relief/K"
        step = Step("risk", "Limit from the risk", formula, _OURS)
        return [*lines, _step(step, values["risk"], kF=values["kF"], K=factor, relief=relief)]

    def _by_form(self, values: dict[str, Any]) -> list[Line]:
        meaning, source = "Utilisation at which the notional β is {}, times kF", "FORM, by UTIL_MAX"
        return [
            _stated("risk", meaning.format("the target"), values["risk"], source),
            _stated("aim", meaning.format("the code's"), values["aim"], source),
        ]

    def _loads(self) -> tuple[Any, Any]:
        return self._given("Variable share"), self._given("Action")

    def _relief(self, years: str, key: str, symbol: str, when: str) -> list[Line]:
        share = _stated("years", f"Share of the year {when}", self._result(years), _GIVEN)
        *lines, last = self._call("RELIEF", key, share.value, *self._loads())
        return [share, *lines, replace(last, equation=(_SYMBOLS[symbol], *last.equation[1:]))]

    def _verdict(self) -> list[Line]:
        lines, verdict = [], self._result("verdict")
        if (beta := self._given("Beta")) is not None:
            meaning = "Your own β, which must meet both targets"
            lines.append(_stated("beta", meaning, beta, _GIVEN, "per year"))
        if self._case.assessment.method == "notional" and (beta := self._result("beta_member")):
            lines.append(_stated("beta", "Notional β", beta, "FORM, by BETA_MEMBER", "per year"))
        if status := self._given(STATUS):
            lines.append(_words("The design program's own status", status))
        lines.append(_words("Verdict", verdict or "not checked: it has no utilisation or β"))
        remedy = self._result("remedy")
        return lines + [_words("What to do", remedy)] * bool(remedy)

    def _explosion(self) -> list[Line]:
        state, area = self._result("gas_check"), self._result("acol_m2")
        if state == wording.NO_GAS:
            return []
        lines = self._call("PFT_EX", "pft_general", area, self._given("Basis"))
        if (pf := self._result("pf_per")) is not None:
            period = f"{LIFETIME_YEARS} years"
            lines.append(_stated("pf_per", "Failure under normal loads", pf, "From its β", period))
            if self._result("pft_own"):
                lines += self._call("PFT_EX", "pft_own", area, self._given("Basis"), pf)
            lower = "The lower target governs"
            lines.append(_stated("target_ex", lower, self._result("pft_ex"), _OURS, period))
        return lines + self._explosion_check()

    def _explosion_check(self) -> list[Line]:
        lines = []
        if (pf := self._result("gas_pf")) is not None:
            function = "GAS_COLUMN" if self._given("Type") == "column" else "GAS_BEAM"
            target, mode = self._result("gas_target"), self._result("gas_mode")
            held = "Target for this check, with its own density of people and any typed pf_per"
            failure = f"Probability of failure given an explosion, in {mode}"
            lines = [
                _stated("p_target", held, target, "G Eq. 8 and 16. Our decision"),
                _stated("p_f", failure, pf, f"Reliability analysis, as by {function}"),
                _words("Taken for the check", self._result("gas_inputs") or ""),
            ]
        verdict = self._result("gas_verdict") or self._result("gas_check")
        if verdict == wording.NOT_CHECKED:
            verdict = "needed, but not made"
        remedy = self._result("gas_remedy")
        return [
            *lines,
            _words("Explosion check", verdict),
            *[_words("What to do", remedy)] * bool(remedy),
        ]


def _step(step: Step, value: Any, **values: Any) -> Line:
    return line(step, {**values, step.symbol: value}, _SYMBOLS)


def _stated(symbol: str, meaning: str, value: Any, source: str, unit: str = "") -> Line:
    return _step(Step(symbol, meaning, "", source, unit=unit), value)


def _words(meaning: str, text: str) -> Line:
    return Line((), "", text, "", meaning, "")
