"""What the user asks of a report. It loads nothing heavy, so that a refusal comes at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from structrisk_xl.errors import InputError, shown

PDF, VIEWER = ".pdf", ".html"
_FILLABLE = ("Project", "Job", "By", "Date", "Revision")


@dataclass(frozen=True)
class ReportOptions:
    members: tuple[str, ...] = ()
    """The names whose working is wanted, beside that of the failing and governing members."""
    logo: Path | None = None
    title: Mapping[str, object] = field(default_factory=dict)
    """Entries for the title block, by their labels in any letter case."""

    @property
    def title_block(self) -> dict[str, str]:
        return {str(name).capitalize(): str(text) for name, text in self.title.items()}

    def refuse_if_unusable(self, outputs: Sequence[Path]) -> None:
        for name in self.title_block.keys() - set(_FILLABLE):
            raise InputError(
                f"--title takes {', '.join(_FILLABLE[:-1])} or {_FILLABLE[-1]}, not {shown(name)}"
                + ". That is for the checker to fill in" * (name == "Checked")
            )
        if not any(output.suffix.lower() == PDF for output in outputs):
            for flag, given in (("--member", self.members), ("--logo", self.logo)):
                if given:
                    raise InputError(f"{flag} needs a report. Give -o a name that ends in {PDF}")
        if self.logo:
            from structrisk_xl.report.pdf import refuse_bad_logo

            refuse_bad_logo(self.logo)
