"""The little XML that is read and written as text, so that the bytes around it stay as they are."""

import re

ATTRIBUTES = rb"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+\s*"""
"""A pattern for everything between a tag's name and its end."""

_ATTRIBUTE = re.compile(rb"""\s+([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_CHARACTER = re.compile(r"&#(x?)([0-9a-fA-F]+);|&amp;")
_CODED = re.compile(r"_x([0-9a-fA-F]{4})_")
NEEDS_CODING = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def attributes(raw: bytes) -> dict[str, str]:
    return {
        name.decode(): unescape(double or single)
        for name, double, single in _ATTRIBUTE.findall(raw)
    }


def with_attribute(raw: bytes, name: str, value: str | None) -> bytes:
    """A tag's attributes with one of them set, or removed by None."""
    new = b"" if value is None else f' {name}="{escape(value).replace(chr(34), "&quot;")}"'.encode()
    for found in _ATTRIBUTE.finditer(raw):
        if found[1] == name.encode():
            return raw[: found.start()] + new + raw[found.end() :]
    return raw.rstrip() + new


def unescape(raw: bytes) -> str:
    text = raw.decode()
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "&" not in text:
        return text
    text = text.replace("&lt;", "<").replace("&gt;", ">")
    text = text.replace("&quot;", '"').replace("&apos;", "'")
    if "&#" not in text:
        return text.replace("&amp;", "&")
    return _CHARACTER.sub(lambda m: chr(int(m[2], 16 if m[1] else 10)) if m[2] else "&", text)


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def decode_text(text: str) -> str:
    """Undo the coding that workbooks use for characters which XML cannot hold."""
    return _CODED.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text


def encode_text(text: str) -> str:
    r"""
    >>> encode_text("a<\x01_x0041_")
    'a&lt;_x0001__x005F_x0041_'
    """
    return escape(NEEDS_CODING.sub(lambda m: f"_x{ord(m[0]):04X}_", text))


def element(name: str) -> re.Pattern[bytes]:
    """Matches an element under any prefix, giving its tag, attributes and content."""
    return re.compile(
        rb"<((?:[\w.-]+:)?(?:%s))(%s)(?:/>|>(.*?)</\1\s*>)" % (name.encode(), ATTRIBUTES), re.DOTALL
    )


def without(xml: bytes, tag: str, name: str, value: str) -> bytes:
    """Remove each such element that has this value in an attribute whose name ends so."""

    def kept(found: re.Match[bytes]) -> bytes:
        values = (each for key, each in attributes(found[2]).items() if key.endswith(name))
        return b"" if value in values else found[0]

    return element(tag).sub(kept, xml)
