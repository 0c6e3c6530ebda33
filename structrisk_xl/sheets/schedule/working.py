"""One member's calculation in plain spreadsheet arithmetic, beside the functions' results.

It starts from the inputs alone, and follows the steps that the catalogue gives for each function.
"""

from typing import Any

from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cells.formulas import names_in, substitute
from structrisk_xl.cells.working import step_values
from structrisk_xl.models.classes import Fractile, Position
from structrisk_xl.models.constants import CONSTANTS, DERIVED, choose_formula
from structrisk_xl.models.index import LIFETIME_YEARS
from structrisk_xl.models.occupancy import AREA_PER_PERSON
from structrisk_xl.models.targets import HOURS_PER_YEAR
from structrisk_xl.schedule.columns import INPUTS
from structrisk_xl.schedule.targets import STATED_CLASSES
from structrisk_xl.sheets.live import Live
from structrisk_xl.sheets.page import Page
from structrisk_xl.sheets.schedule.typed_cells import OK

WIDTHS = (38, 13, 12, 12, 44, 24)
HEADER = ("Quantity", "Symbol", "Value", "Unit", "Formula", "Source")
AGREEMENT = 1e-9


class Working:
    """`cells` has the member's inputs and results, by the keys of the Members columns."""

    def __init__(self, page: Page, cells: dict[str, Live], beta: str) -> None:
        self._page, self._cells, self._beta = page, dict(cells), beta
        self._usable = self._applies = Live(f'inputs="{OK}"', cells["inputs"].value == OK)
        self._differences: list[Live] = []

    def add(self) -> Live:
        """Write every step, and give the sentence that says whether all agree."""
        self._area()
        self._people()
        self._targets()
        self._explosion()
        worst = f"MAX({','.join(each.formula for each in self._differences)})"
        agrees = f"Agrees: every result matches its working to {AGREEMENT:.0E}"
        waiting = "No working: the member is missing, or an input needs correcting"
        differs = "DIFFERS: a result does not match its working below"
        outcome = f'IF(IFERROR({worst},1)<{AGREEMENT:G},"{agrees}","{differs}")'
        formula = f'IF(inputs="{OK}",{outcome},"{waiting}")'
        return Live(self._addresses(formula), agrees if self._usable.value else waiting)

    def _area(self) -> None:
        self._section("1. Area affected")
        on_grid = self["Acol"] is None and self["Frame_area"] is None
        self._only_if('Acol&Frame_area=""', on_grid)
        position = self["Position"] or "interior"
        self._line(
            "Bays around a column here: corner 1, perimeter 2, interior 4",
            "position",
            f'IF(Position="",{Position.INTERIOR},VLOOKUP(Position,codes_Position,2,FALSE))',
            lambda: int(INPUTS["Position"].read(position)),
            "G Eq. 6, 7. Our decision: interior if blank",
        )
        roof = self["Type"] == "roof beam"
        self._line("1 for a roof beam", "roof", 'IF(Type="roof beam",1,0)', lambda: int(roof), "")
        column = self["Type"] == "column"
        self._only_if('AND(Acol&Frame_area="",Type<>"column")', on_grid and not column)
        self._steps("ACOL_BEAM", (self["L"], position, self["B"], roof), {"Acol": "A_beam"})
        self._only_if('AND(Acol&Frame_area="",Type="column")', on_grid and column)
        given = (self["L"], position, self["Storeys"], self["B"])
        self._steps("ACOL_COLUMN", given, {"storeys": "Storeys", "Acol": "A_column"})
        self._only_if()
        self._line(
            "Area affected",
            "A",
            'IF(Acol<>"",Acol,IF(Frame_area<>"",Frame_area,IF(Type="column",A_column,A_beam)))',
            lambda: self["acol_m2"],
            "A typed Acol wins",
            "m²",
        )
        self._compare("A", "acol_m2")

    def _people(self) -> None:
        self._section("2. People and deaths")
        self._only_if('Ocu<>""', self["Ocu"] is not None)
        self._steps("CC_CLASS", (self["acol_m2"], self["Ocu"]))
        self._only_if()
        self._line(
            "Class: the highest that Ocu, Use and CC imply",
            "CC_code",
            f'MAX(IF(Ocu="",0,VLOOKUP(member_class,codes_CC,2,FALSE)),{STATED_CLASSES})',
            lambda: int(self["cc"][-1]),
            "C Table 1, 2.2",
        )
        self._line(
            "Persons at risk",
            "persons",
            f'IF(Ocu<>"",Ocu,A/{choose_formula("CC_code", AREA_PER_PERSON)})',
            lambda: self["occupants"],
            "C Table 1",
            "persons",
        )
        self._compare("persons", "occupants")
        frame_roof = int(self["CE"] == "CE2")
        self._line("1 for CE2", "CE_code", 'IF(CE="CE2",1,0)', lambda: frame_roof, "C 4.1")
        given = (self["acol_m2"], self["occupants"], self["CE"])
        self._steps("NCOL", given, {"Ocu": "persons", "CE": "CE_code"})
        self._compare("N_col", "ncol")

    def _targets(self) -> None:
        self._section("3. Target reliability")
        self._line(
            "Share of the year in use",
            "share",
            f'IF(m<>"",m,IF(Hours<>"",Hours/{HOURS_PER_YEAR},1))',
            lambda: self["m_used"],
            "T 4.2",
        )
        self._fractile("basis", Fractile.MEAN, Fractile.P95, "T 3.3")
        given = (self["acol_m2"], self["cc"], self["m_used"], self["Basis"])
        self._steps("BETA_T", given, {"Acol": "A", "CC": "CC_code", "m": "share"})
        self._compare("target_pf", "pf_t")
        self._compare("target_beta", "beta_t")
        building = self["Code_class"] or max(self["cc"] or "", "CC2")
        self._line(
            "The building's class in EN 1990",
            "code_class",
            'IF(Code_class<>"",VLOOKUP(Code_class,codes_CC,2,FALSE),MAX(CC_code,2))',
            lambda: int(building[-1]),
            "Our decision: if blank, the member's, but at least CC2",
        )
        self._steps("BETA_CODE", (building,), {"CC": "code_class", "years": "1"})
        self._compare("code_beta", "beta_code")

    def _explosion(self) -> None:
        self._section("4. Target given a gas explosion")
        gas, beta = self["Gas"] != "no", self[self._beta]
        self._only_if('Gas<>"no"', gas)
        self._fractile("fractile", Fractile.P5, Fractile.MEAN, "G 6.2.3")
        names = {"Acol": "A", "gas_factor": "C_general", "allowance": "general", "pf_per": '""'}
        self._steps("PFT_EX", (self["acol_m2"], self["Basis"]), names, count=2)
        self._only_if(f'AND(Gas<>"no",{self._beta}<>"")', gas and beta is not None)
        names = {"beta": self._beta, "from_years": "1", "to_years": str(LIFETIME_YEARS)}
        self._steps("BETA_PERIOD", (beta, 1, LIFETIME_YEARS), names, count=3)
        names = {"Acol": "A", "gas_factor": "C_total", "allowance": "left", "pf_per": "pf_to"}
        self._steps("PFT_EX", (self["acol_m2"], self["Basis"], self["pf_to"]), names, count=2)
        self._only_if('Gas<>"no"', gas)
        self._line(
            "Target: the lower, at most 1. At 0, normal loads have used up the allowance",
            "target_ex",
            'MIN(1,general,IF(left="",1,MAX(0,left)))',
            lambda: self["pft_ex"],
            "G Eq. 16, 14",
            "50 years",
        )
        self._compare("target_ex", "pft_ex")

    def _fractile(self, symbol: str, design: Fractile, assessment: Fractile, source: str) -> None:
        self._line(
            "Fractile of accepted risk: 1 is 5 %, 2 the mean, 3 is 95 %",
            symbol,
            f'IF(Basis="assessment",{assessment},{design})',
            lambda: int(assessment if self["Basis"] == "assessment" else design),
            source,
        )

    def __getitem__(self, key: str) -> Any:
        value = self._cells[key].value
        return None if value == "" or not self._usable.value else value

    def _section(self, title: str) -> None:
        self._page.heading(title, new_page=title.startswith(("1", "4")))
        self._page.header(HEADER)
        self._only_if()

    def _only_if(self, condition: str = "", holds: bool = True) -> None:
        """The lines that follow stay empty unless the inputs are good and `condition` holds."""
        usable = self._usable.formula
        formula = f"IF({usable},{condition},FALSE)" if condition else usable
        self._applies = Live(formula, self._usable.value and holds)

    def _steps(
        self, name: str, given: Any, names: dict[str, str] | None = None, count: int | None = None
    ) -> None:
        function, names = FUNCTIONS[name], names or {}
        values = step_values(function, *given) if self._applies.value else None
        for step in function.steps[:count]:
            used = (CONSTANTS[each] for each in names_in(step.formula) if each in CONSTANTS)
            self._line(
                step.meaning,
                names.get(step.symbol, step.symbol),
                _without_dead_branch(substitute(step.formula, names)),
                lambda symbol=step.symbol: getattr(values, symbol),
                DERIVED if any(each.derived for each in used) else step.source,
                step.unit,
            )

    def _compare(self, symbol: str, key: str) -> None:
        """The difference is relative, so that one tolerance serves areas and probabilities."""
        formula = f"ABS({key}-{symbol})/IF({symbol}=0,1,{symbol})"
        label = f"Difference from the result {key}"
        cell = self._line(label, "", formula, lambda: 0, "", "relative", look="answer")
        self._differences.append(cell)

    def _line(
        self,
        meaning: str,
        symbol: str,
        formula: str,
        value: Any,
        source: str,
        unit: str = "",
        look: str = "result",
    ) -> Live:
        page, row = self._page, self._page.row
        page.row += 1
        live = Live(
            self._addresses(f'IF({self._applies},{formula},"")'),
            value() if self._applies.value else "",
        )
        number = "General" if symbol else "0.0E+00"
        page.span(row, meaning, "text", 0, 0)
        page.write(row, 1, symbol, "plain", italic=True, align="center", shrink=True)
        cell = page.write(row, 2, live, look, number, always_live=True, align="right", shrink=True)
        page.write(row, 3, unit, "plain", indent=1, shrink=True)
        page.span(
            row, formula.replace(",", ", ").replace("*", " * "), "note", 4, 4, font_color="#000000"
        )
        page.span(row, source, "note", 5, 5, bold="Our decision" in source)
        self._cells[symbol] = cell
        return cell

    def _addresses(self, formula: str) -> str:
        return substitute(formula, {key: cell.formula for key, cell in self._cells.items()})


def _without_dead_branch(formula: str) -> str:
    """Keep only the branch that applies, where an optional argument is fixed here.

    >>> _without_dead_branch('IF(""="",MIN(a,b),c)')
    'MIN(a,b)'
    """
    for start, branch in (('IF(""="",', 0), ("IF(1=1,", 0), ('IF(pf_to="",', 1)):
        if formula.startswith(start):
            body, depth = formula[len(start) : -1], 0
            for place, character in enumerate(body):
                depth += (character == "(") - (character == ")")
                if character == "," and depth == 0:
                    return (body[:place], body[place + 1 :])[branch]
    return formula
