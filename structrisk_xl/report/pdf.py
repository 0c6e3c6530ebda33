"""Setting the calculation report as a PDF, with Typst and the fonts that it carries."""

import json
import re
import tempfile
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import typst

from structrisk_xl.errors import InputError
from structrisk_xl.report import sections
from structrisk_xl.report.blocks import printable
from structrisk_xl.report.case import Case
from structrisk_xl.report.explosions import explosions
from structrisk_xl.report.plans import plans
from structrisk_xl.report.workings import workings
from structrisk_xl.version import __version__

MAX_REPORTED = 50_000
"""Members in one report: some 900 pages of table."""
MAX_LOGO_BYTES = 10_000_000
_LOGOS = (".png", ".jpg", ".jpeg", ".svg")
# Past Latin, Greek, Cyrillic, Hebrew and the signs, only the system's fonts have the letters.
_OTHER_SCRIPTS = re.compile("[\u0600-\u1dff\u2c80-\U0010ffff]")


def pdf_of(case: Case, members: Sequence[str] = (), logo: Path | None = None) -> bytes:
    """`members` are the names whose working is wanted, beside the failing and governing ones."""
    if case.size > MAX_REPORTED:
        raise InputError(
            f"A report holds {MAX_REPORTED:,} members, not {case.size:,}. Report on one part of "
            "the building at a time"
        )
    named = list(dict.fromkeys(row for name in members for row in case.rows_called(name)))
    data = {
        "title": {name: printable(text, 280) for name, text in case.title.items()},
        "tool": f"structrisk-xl {__version__}",
        "fingerprint": case.fingerprint,
        "incomplete": "INCOMPLETE" in case.conclusion.status,
        "logo": logo and f"logo{logo.suffix.lower()}",
        "signer": sections.SIGNER_MUST_KNOW,
        "blocks": [
            *sections.conclusion(case),
            *sections.actions(case),
            *sections.basis(case),
            *explosions(case),
            *plans(case),
            *workings(case, named),
            *sections.every_member(case),
        ],
    }
    text = json.dumps(data, ensure_ascii=False)
    template = files(__package__).joinpath("report.typ").read_text("utf-8")
    return _compiled(template, logo, text)


def is_untouched_report(pdf: bytes) -> bool:
    """A signature or a comment is added after the first end mark, or by writing the file anew."""
    ours = b"/Creator(Typst" in pdf.replace(b" ", b"") and b"Calculation report" in pdf
    return ours and pdf.count(b"%%EOF") == 1 and pdf.endswith(b"%%EOF")


def refuse_bad_logo(logo: Path) -> None:
    if logo.suffix.lower() not in _LOGOS:
        raise InputError(f"--logo {logo} must be a picture that ends in {', '.join(_LOGOS)}")
    if not logo.is_file():
        raise InputError(f"--logo {logo} does not exist. Check its name and folder")
    if logo.stat().st_size > MAX_LOGO_BYTES:
        raise InputError(f"--logo {logo} is over {MAX_LOGO_BYTES / 1e6:g} MB. Use a smaller one")
    try:
        _compiled(f'#image("logo{logo.suffix.lower()}")', logo, "")
    except typst.TypstError as error:
        raise InputError(
            f"--logo {logo} cannot be read as a {logo.suffix} picture. Save it again as PNG"
        ) from error


def _compiled(template: str, logo: Path | None, data: str) -> bytes:
    """Typst sees only a folder of its own."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "report.typ").write_text(template, "utf-8")
        (folder / "report.json").write_text(data, "utf-8")
        if logo:
            (folder / f"logo{logo.suffix.lower()}").write_bytes(logo.read_bytes())
        pdf = typst.compile(
            str(folder / "report.typ"),
            root=name,
            ignore_system_fonts=not _OTHER_SCRIPTS.search(data),
            pdf_tags=False,
        )
    assert isinstance(pdf, bytes)
    return pdf
