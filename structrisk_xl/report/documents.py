"""The report and the viewer of one assessment."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from structrisk_xl.members.risk_fit import own_constants
from structrisk_xl.models.constants import overridden
from structrisk_xl.report.case import Case
from structrisk_xl.report.options import PDF, ReportOptions
from structrisk_xl.report.pdf import pdf_of
from structrisk_xl.report.viewer import viewer_of


def documents(
    case: Case, outputs: Sequence[Path], options: ReportOptions, constants: Mapping[str, float]
) -> dict[Path, bytes]:
    """What each output is to hold. Nothing is written, so a refusal leaves every file as it was."""
    with overridden(constants), overridden(own_constants(case.assessment.variables)):
        return {
            output: pdf_of(case, options.members, options.logo)
            if output.suffix.lower() == PDF
            else viewer_of(case)
            for output in outputs
        }
