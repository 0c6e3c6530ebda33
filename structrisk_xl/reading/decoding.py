"""From the bytes of a text file to its text."""

import codecs
import re

from structrisk_xl.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "gb18030", "cp932", "cp949", "big5"]
_SAMPLE = 65_536


def decode(data: bytes, place: str) -> tuple[str, list[str]]:
    """The text with plain line ends, and a remark if its encoding had to be inferred."""
    text, remarks = _decode(data, place)
    sample = text[:_SAMPLE]
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 50:
        raise InputError(f"{place} is not a table. Save it as CSV, xlsx, xls or ods")
    if "\r" in text:
        text = re.sub(r"\r\r?\n?", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
    text = text.replace("\r", "\n").replace("\0", "").replace("\ufeff", "")
    return text.rstrip("\x1a"), remarks


def _decode(data: bytes, place: str) -> tuple[str, list[str]]:
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide), []
        except UnicodeDecodeError:
            raise InputError(f"{place} is damaged or cut short. Export it again") from None
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        text, encoding = _decode_legacy(data)
    return text, [
        f"The file is not valid UTF-8, and was read as {encoding}. "
        "If names look wrong, save it as CSV UTF-8."
    ]


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes) -> tuple[str, str]:
    escaped = data.decode("utf-8", "surrogateescape")
    foreign = re.findall(
        rb"[^,;\t\r\n\x80-\xff]{0,20}[\x80-\xff][^,;\t\r\n]*", data[: 16 * _SAMPLE]
    )
    sample = b" ".join(dict.fromkeys(foreign))[:_SAMPLE]
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", as_utf8))
    if len(re.findall("[^\0-\x7f]", as_utf8)) >= 2 * stray:
        return re.sub("[\udc80-\udcff]", _western_letter, escaped), "UTF-8 with some cp1252"
    # Western words have an accent here and there; other scripts have whole runs of high bytes.
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_CODE_PAGES).best():
            return data.decode(best.encoding, "replace"), best.encoding
    return data.decode("cp1252", "replace"), "cp1252"


def _western_letter(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
