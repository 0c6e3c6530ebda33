"""Formulas that make the risk factor's constants follow a workbook's Variables sheet."""

from structrisk_xl.members import risk_factor as risk
from structrisk_xl.members.risk_fit import FROM_VARIABLES
from structrisk_xl.sheets.live import Live


def following(variables: Live) -> dict[str, Live]:
    """By each constant's name. Those that are fitted need Python, and so wait for a refresh."""

    def looked_up(name: str, column: int) -> str:
        return f'VLOOKUP("{name}",{variables},{column},FALSE)'

    formulas = {each: f'K_CONSTANT("{each}",{variables})' for each in FROM_VARIABLES.values()}
    for kind, each in risk.SCATTER.items():
        squares = (f"{looked_up(name, 4)}^2" for name in risk.scatter_rows(*kind))
        formulas[each] = f"SQRT({'+'.join(squares)})"
    formulas |= {each: looked_up(name, 3) for name, each in risk.LOAD_FACTORS.items()}
    return {each.name: Live(formula, each()) for each, formula in formulas.items()}
