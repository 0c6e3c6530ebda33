"""The generic members' table of variables, with the rows that an explosion adds."""

from types import MappingProxyType

from structrisk_xl.members.variables import BUILT_IN, CONSTANT, Variable, Variables
from structrisk_xl.models.explosion import PRESSURE_COV

_PAPER = "Hingorani, Tanner and Zanuy, section 4.3"


def _dynamic(effect: str, meaning: str, cov: float) -> Variable:
    name = f"model_dynamic_{effect}"
    return Variable(name, "lognormal", 1.0, cov, f"Dynamic load model, {meaning}", _PAPER)


def _factor(name: str, value: float, meaning: str) -> Variable:
    return Variable(name, CONSTANT, value, 0.0, meaning, "Our decision: the Eurocodes' usual value")


EXPLOSION_ROWS = (
    Variable("pressure", "lognormal", 1.0, PRESSURE_COV, "Peak pressure, over its mean", _PAPER),
    _dynamic("moment", "bending moment", 0.2),
    _dynamic("shear", "shear force", 0.3),
    _dynamic("axial", "axial force", 0.05),
    _factor("psi1_imposed", 0.5, "Share ψ1 of the imposed load present in an explosion"),
    _factor("gamma_concrete_accidental", 1.2, "Partial factor, concrete, accidental"),
    _factor("gamma_rebar_accidental", 1.0, "Partial factor, reinforcement, accidental"),
)

GAS_VARIABLES: Variables = MappingProxyType(
    {**BUILT_IN, **{row.name: row for row in EXPLOSION_ROWS}}
)

USED_ROWS = (
    *("f_concrete", "f_rebar", "weight_concrete", "permanent", "imposed", "model_imposed"),
    *("model_concrete_bending", "model_concrete_shear", "model_concrete_compression"),
    *("model_moment", "model_shear", "model_axial"),
    *(row.name for row in EXPLOSION_ROWS),
)
"""Those that the check of a given member depends on."""


def with_explosion_rows(changed: Variables) -> Variables:
    """The generic members' table, and those of the explosion's rows that the user has changed."""
    return {
        name: row for name, row in changed.items() if name in BUILT_IN or row != GAS_VARIABLES[name]
    }
