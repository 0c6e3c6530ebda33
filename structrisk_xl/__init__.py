"""Risk-based target reliabilities for structural members.

The equations take numbers or arrays, and raise InputError for a bad one. The names here, and
those in `structrisk_xl.reliability`, are the whole public interface for Python.
"""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from structrisk_xl.errors import InputError
from structrisk_xl.version import __version__

if TYPE_CHECKING:
    from structrisk_xl._public import *  # noqa: F403

__all__ = [  # noqa: F405
    "Fractile",
    "InputError",
    "Position",
    "__version__",
    "assess",
    "beam_area",
    "beta_for_period",
    "class_fatalities",
    "code_beta",
    "column_area",
    "consequence_class",
    "damage_ratio",
    "death_probability",
    "explosion_fatalities",
    "explosion_minimum_area",
    "explosion_target",
    "fatalities",
    "fit_curve",
    "group_probability",
    "mixed_density",
    "occupants_at_risk",
    "refresh",
    "report",
    "step_pf",
    "target_beta",
    "target_pf",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without pandas and scipy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("structrisk_xl._public"), name)


class _Package(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        """Importing the folders `refresh` and `report` must not hide the functions so named."""
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
