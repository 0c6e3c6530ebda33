"""The words in which programs and offices report a design check: headers, modes and statuses."""

import re
from functools import lru_cache

from structrisk_xl.reading.languages import unaccented
from structrisk_xl.reading.vocabulary import MODES, NOT_DESIGNED, OVERSTRESSED

SERVICEABILITY, SOUND = "serviceability", "sound"

# A ratio's header is made of these words alone, so "Max shear UC" is one and "Steel ratio" is not.
_CERTAIN = (
    "utilisation utilization util unity dcr demandcapacity edrd ausnutzung ausnutzungsgrad "
    "auslastung auslastungsgrad aprovechamiento utilizacion tauxdetravail tauxdutilisation "
    "uitnutting benutting benuttingsgraad medmrd vedvrd"
)
_DOUBTFUL = "ratio uc ur uf dc eta η"
_OF_ANY_CHECK = (
    "max maximum maximal maximale maximo overall total governing critical design check factor "
    "value stress strength capacity actual normalized normalised code member uls elu gzt ugt "
    "major minor axis y z de a au en in nachweis grado coeficiente"
)
_OF_MODE = {
    "bending": "bending flexure flexural moment ltb m medmrd flexion biegung buiging",
    "shear": "shear v vmaj vmajor vmin vminor vedvrd cortante querkraft schub cisaillement "
    "dwarskracht afschuiving",
    "compression": "compression compresion druck druk knik knicken pandeo flambement",
    "": "pmm interaction combined axial n tension torsion buckling stability punching",
}
_HEADER_WORDS = " ".join([_CERTAIN, _DOUBTFUL, _OF_ANY_CHECK, *_OF_MODE.values()]).split()
_HEADER_WORD = "|".join(sorted(_HEADER_WORDS, key=len, reverse=True))
_PARTS = r"(p|mmaj(or)?|mmin(or)?|allowable)ratio|ratio(type|limit)|.*combo"
_RESEMBLES = r"ratio(?!n)|utili[sz]a|unity|ausnutz|auslast|aprovech|\b(uc|ur|dcr|d/c|util)\b"

_NOT_STRENGTH = (
    r"servicea|deflect|vibrat|crack|camber|\b(sls|els|gzg|bgt)\b|gebrauchstaug|durchbieg|"
    r"verformung|flecha|fleche|doorbuig"
)
_IN_A_CHECK = {
    "bending": r"bending|flexure|moment|\bltb\b|flexion|biegung|buiging",
    "shear": r"shear|cortante|querkraft|schub|cisaillement|tranchant|dwarskracht|afschuiving",
    "compression": r"compres|buckling|druck|knick|pandeo|flambement|\bdruk|knik",
    "": r"pmm|interact|combined|axial(?! compr)|normal|tension|torsion|punching|\bzug|\btrek|tracc",
}

_SOUND = (
    r"no (messages?|errors?|warnings?)|none|o\.?k\.?|pass(ed|es)?|safe|adequate|designed|0|"
    r"cumple|erfullt|verifie|voldoet|[✓✔]|n/?[an]|not (needed|required|applicable)"
)
_OVERSTRESSED = (
    r"\bo/s\b|over.?stress|\bfail|^n\.?g\b|not? (ok|good)|^nok$|exceed|inadequate|unsafe|no cumple|"
    r"nicht erfullt|non verifie|voldoet niet|^[✗✘]|^(inf|infinity|∞)$|^> ?[1-9]"
)
_NOT_DESIGNED = (
    r"\berr|fehler|\b(not|no|un|non).?(design|check|calculat|run|valid)|invalid|^n/c$|skipped|"
    r"nicht (bemess|nachweis)"
)


@lru_cache(maxsize=8192)
def ratio_name(key: str) -> tuple[str, bool] | None:
    """Our name for the ratio under a header's key, and whether the header alone is proof of one.

    >>> ratio_name("vmajorratio"), ratio_name("maxutilisation"), ratio_name("slendernessratio")
    (('Utilisation shear', False), ('Utilisation', True), None)
    """
    found = re.findall(_HEADER_WORD, key)
    words = set(found)
    is_certain = not words.isdisjoint(_CERTAIN.split())
    if "".join(found) != key or not (is_certain or words.intersection(_DOUBTFUL.split())):
        return None
    if goes_with_a_ratio(key) or re.fullmatch(r"[amnvyz]+ratio|ratio[amnvyz]+", key):
        return None
    modes = [mode for mode, own in _OF_MODE.items() if words.intersection(own.split())]
    return f"Utilisation {modes[0] if len(modes) == 1 else ''}".strip(), is_certain


def is_bare(key: str) -> bool:
    """Whether a header such as "Ratio" says nothing of what it is the ratio of."""
    return key in _DOUBTFUL.split()


def resembles_ratio(header: str) -> bool:
    return bool(re.search(_RESEMBLES, unaccented(header).replace("_", " ")))


def goes_with_a_ratio(key: str) -> bool:
    """Whether a header is that of a term of an interaction ratio, or of a ratio's limit or case."""
    return bool(re.fullmatch(_PARTS, key))


def mode_of(check: str) -> str:
    """One of MODES or SERVICEABILITY; or "" for a check in several modes, or in another.

    >>> mode_of("Major Shear"), mode_of("Bending and compression"), mode_of("SLS | Deflection")
    ('shear', '', 'serviceability')
    """
    text = re.sub(r"lateral.torsional.buckling", "ltb", unaccented(check))
    modes = [mode for mode, words in _IN_A_CHECK.items() if re.search(words, text)]
    if re.search(_NOT_STRENGTH, text) and (not modes or re.match(_NOT_STRENGTH, text)):
        return SERVICEABILITY
    return modes[0] if len(modes) == 1 and modes[0] in MODES else ""


def status_of(text: str) -> str | None:
    """OVERSTRESSED, NOT_DESIGNED or SOUND; or None for words that we do not know."""
    text = unaccented(text).strip()
    if re.fullmatch(_SOUND, text):
        return SOUND
    if re.search(_OVERSTRESSED, text):
        return OVERSTRESSED
    return NOT_DESIGNED if re.search(_NOT_DESIGNED, text) else None


def leading_ratio(text: str) -> str:
    """The ratio in a cell that goes on to explain it; or "".

    >>> leading_ratio("0.82(C) = 0.1 + 0.7 + 0.02"), leading_ratio("0,9 ≤ 1"), leading_ratio("2 m")
    ('0.82', '0,9', '')
    """
    found = re.match(
        r"(\d*[.,]?\d+(?: ?%)?) *(\([CT]\) *$|(\([CT]\) *)?[=<>≤]|(?i:ok|pass)$)", text
    )
    return found[1] if found else ""
