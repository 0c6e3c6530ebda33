"""What release 1.0.0 wrote, which this release no longer can."""

from structrisk_xl.sheets.modes import Functions
from structrisk_xl.xlsx.book import Book

NUMBER = "1"
_FINGERPRINTS: dict[str, set[int]] = {
    "inputs": {0xA59CD572, 0xBBCAA9C5},
    "acol_m2": {0x3C37ADAF},
    "cc_density": {0xF7454FB4},
    "cc_member": {0x97A012C9},
    "occupants": {0xC2ACA631},
    "m_used": {0x8D6D35E9},
    "ncol": {0x004B7245},
    "pf_t": {0x3ACD6E20},
    "beta_t": {0xAA3AB261},
    "beta_code": {0x70190A40},
    "standing": {0x34F1843A},
    "beta_member": {0xB039DD52},
    "beta_standing": {0xCD802D24},
    "utilisation_max": {0xDE8A72F0},
    "utilisation_code": {0xD25F4A1E},
    "utilisation_limit": {0xC05B6457},
    "beta_for_target": {0xF02EE6C8},
    "beta_for_code": {0xE150B863},
    "pf_per": {0x95FDBA93, 0xB334BD27},
    "pft_own": {0xCCC5A9B2},
    "pft_ex": {0xB9060802},
    "gas_check": {0xBA67B196},
    "verdict": {0x41C446FD, 0x7FEC75E4, 0xF8AE9369},
    "pf_used": {0x1FCB8B4B, 0x75B48DA9},
    "risk": {0x9226E6EB},
    "above_code": {0xAB511F33},
    "target_order": {0xD5DD1974},
    "margin_order": {0x3CE1F6B5, 0x51B737BC},
    "gas_order": {0xA495861D},
    "chart_area": {0xBB279488},
    "notes": {0x451B6198},
    "inputs_now": {0xE7F08FC9},
    "stale": {0xE1BCD8C9},
}
"""For each result column, the formulas that it had, with or without utilisations."""
_NEED_PYTHON = ("beta_member", "beta_standing", "utilisation_max", "utilisation_code")
RESULTS = (*_FINGERPRINTS, "inputs_then", "import_notes")
COLOURS = frozenset(
    (
        *("1F3864", "595959", "B02418", "9C5700", "1E6B34", "0000C0"),
        *("D9E1F2", "FFF9DB", "F2F2F2", "EAE3F3", "FDE4E1", "FFEFD0", "E2F0D9"),
    )
)
CHARTS = (
    ("Summary", "Members on the target curves. Temporary use lies above them"),
    ("Risk", "The building's F-N curve"),
    ("Risk", "Risk profile: failures by their deaths"),
)
_WITH_A_VERDICT = ("schedule", "member", "alinghi", "chapin", "temporary", "utilisation")


def is_format_1(book: Book) -> bool:
    return book.properties.get("structrisk format") == NUMBER


def has_the_old_verdict(book: Book) -> bool:
    return is_format_1(book) and book.properties.get("structrisk template") in _WITH_A_VERDICT


def formulas(functions: Functions) -> dict[str, set[int]]:
    saved = _NEED_PYTHON if functions is Functions.EMBEDDED else ()
    return {header: found for header, found in _FINGERPRINTS.items() if header not in saved}
