"""The substance that a material's name or grade stands for."""

import re

from structrisk_xl.reading.languages import unaccented

# The first that matches counts, so that "reinforced concrete with steel fibres" is concrete.
_WORDS = {
    "composite": r"composite|steel ?concrete|verbund|\bmixt[eoa]\b|staal ?beton",
    "glulam": r"glulam|glued? ?lam|\b(glt|bsh)\b|brettschicht|lamelle.?colle|madera lamin|gelamin",
    "timber": r"timber|wood|lumber|holz|madera|\bbois\b|hout\b|\b(clt|lvl)\b",
    "masonry": r"masonry|brick|blockwork|\bcmu\b|mauerwerk|ladrillo|mamposteria|maconn|metselw",
    "concrete": r"concret|beton|hormigon|precast|\b(conc|rcc?)(\b|\d)",
    "aluminium": r"alumin",
    "steel": r"steel|stahl|acero|acier|staal",
}
# Each is a whole name, without its spaces. C20, C30, C35, C40, C45 and C50 are left out: each
# is a class of concrete in some codes, and of solid timber in EN 338.
_GRADES = {
    "steel": (
        r"(en\d+)?s(185|235|275|355|420|450|460|500|550|620|690|700)([a-z][a-z0-9+]*)?"
        r"|(astm)?a(36|53|500|501|529|572|588|709|913|992|1085)((fy|gr)[a-z0-9]*|[a-c]?\d{2}|[a-c])?"
        r"|q(235|275|345|355|390|420|460)[a-z]{0,3}|(fee?|e)(235|250|275|345|350|360|410|430|510)[a-d]?"
        r"|as(/?nzs)?(1163|3678|3679)[a-z0-9]*|(sn|ss|sm|stkr?|bcr|bcp)[2-5]\d\d[a-z]{0,2}"
        r"|(260|300|350|400|480)wt?|300plus|st(37|44|52)\d?"
    ),
    "concrete": (
        r"l?c\d\d/\d{2,3}|c(12|15|25|28|32|55|60|65|70|75|80|90)|[mb](15|[2-8][05])|h[ap]\d\d"
        r"|\d{4,5}psi|fc=?\d+(mpa|psi|ksi)?"
    ),
    "glulam": r"gl\d\d[ch]?",
    "timber": r"c(14|18|22|24|27)|d(18|24|[3-7]0)",
}
SUBSTANCES = tuple(_WORDS)


def substance(name: str) -> str:
    """Which of SUBSTANCES a material is, or else its `name` unchanged.

    >>> [substance(name) for name in ("A992Fy50", "Beton C25/30", "GL 24h", "C24", "C30")]
    ['steel', 'concrete', 'glulam', 'timber', 'C30']
    """
    text = re.sub(r"[_-]", " ", re.sub(r"^\d+ - ", "", unaccented(name[:200])))
    grade = re.sub(r"[\s.'’]", "", re.sub(r"\(.*\)|\|.*", "", text))
    graded = next((made for made, form in _GRADES.items() if re.fullmatch(form, grade)), None)
    named = next((made for made, words in _WORDS.items() if re.search(words, text)), None)
    if named == "timber" and re.search(r"\bgl ?\d\d", text):
        return "glulam"
    return named or graded or name
