"""A job: the source files and every option. All callers get their assessment from one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from structrisk_xl.errors import InputError, MissingOption

if TYPE_CHECKING:
    from structrisk_xl.reading.table import Table
    from structrisk_xl.schedule.assessment import Assessment

# Stand-ins that let a refused run go on, only to find what else it lacks.
_TRIAL_ANSWERS = {"use": ["office"], "type": ["beam"], "units": ["m", "mm", "in"], "up": ["z", "y"]}


@dataclass(frozen=True)
class Job:
    """Each option has the name and the meaning of its keyword in `structrisk_xl.assess`."""

    sources: tuple[Path, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    units: str | None = None
    sheet: str | None = None
    up: str | None = None
    levels: Path | None = None
    occupied_roof: bool = False
    variables: Path | None = None
    criteria: Path | None = None
    method: str = "calibrated"
    sections: Path | None = None
    rooms: Path | None = None
    draw: tuple[str, ...] = ()

    @property
    def files(self) -> list[Path]:
        """Every file that the job reads."""
        tables = (self.levels, self.variables, self.criteria, self.sections, self.rooms)
        return [*self.sources, *filter(None, tables)]

    @cached_property
    def constants(self) -> dict[str, float]:
        """The derived constants, which must also be in force while the results are written."""
        if self.criteria is None:
            return {}
        from structrisk_xl.reading.criteria import read_criteria

        return read_criteria(self.criteria)

    @property
    def criteria_note(self) -> str:
        return f"Targets use the criteria derived in {self.criteria.name}." if self.criteria else ""

    def answers(self, option: str) -> bool:
        return bool(getattr(self, option, None) or option.capitalize() in self.settings)

    def answered(self, option: str, answer: str) -> "Job":
        """The same job, with the answer to a `MissingOption`."""
        if option == "units":
            return replace(self, units=answer)
        if option == "up":
            return replace(self, up=answer)
        return replace(self, settings={**self.settings, option.capitalize(): answer})


Reader: TypeAlias = Callable[[Job], "Table"]


def read_sources(job: Job) -> "Table":
    from structrisk_xl.reading import read_schedule

    return read_schedule(
        job.sources,
        sheet=job.sheet,
        columns=job.columns,
        units=job.units,
        settings=job.settings,
        up=job.up,
    )


def assess_job(job: Job, table: "Table | None" = None, **kept: Any) -> "Assessment":
    """Assess the members in the job's sources, or those of a `table` that is already read.

    `kept` has a workbook's own copies of tables, under the keywords of `assess_table`. Each is used
    where the job names no file for it. `on_step` is passed on too.
    """
    from structrisk_xl.models.constants import overridden
    from structrisk_xl.reading import read_levels
    from structrisk_xl.reading.variables import read_variables
    from structrisk_xl.schedule.assessment import assess_table
    from structrisk_xl.schedule.gas.tables import read_gas_tables

    with overridden(job.constants):
        table = read_sources(job) if table is None else table
        if job.levels:
            kept["levels"] = read_levels(job.levels, units=job.units)
        if job.variables:
            kept["variables"] = read_variables(job.variables)
        kept["gas"] = read_gas_tables(job.sections, job.rooms, kept.get("gas"))
        return assess_table(
            table, occupied_roof=job.occupied_roof, method=job.method, job=job, **kept
        )


def all_that_is_missing(job: Job, first: MissingOption, read: Reader = read_sources) -> InputError:
    """One refusal that names every option which the job lacks, and not only the first."""
    missing = {first.option: first}

    def runs(trial: Job) -> bool:
        try:
            return bool(assess_job(trial, read(trial)).inputs.good.any())
        except MissingOption as error:
            missing.setdefault(error.option, error)
            return not trial.answers(error.option) and answer(trial, error.option)
        except InputError:
            return False  # A stand-in may be its cause.

    def answer(trial: Job, option: str) -> bool:
        return any(runs(trial.answered(option, each)) for each in _TRIAL_ANSWERS[option])

    answer(replace(job, sections=None, rooms=None), first.option)
    if len(missing) == 1:
        return first
    listed = (f"{n}. {str(error).rstrip('.')}." for n, error in enumerate(missing.values(), 1))
    return InputError("\n".join([f"{len(missing)} things are missing.", *listed]))
