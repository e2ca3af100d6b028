"""From bytes to text."""

import codecs
import re

from pinfold.formats.raw.bounds import MOST_LINES, refuse_above
from pinfold.formats.raw.foreign import refuse_foreign_bytes
from pinfold.support.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Bytes that it lacks, and accented letters in UTF-8: a mix would spell one id in two ways.
_NOT_WINDOWS_1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\xc3-\xc5][\x80-\xbf]")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")


def decode(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    """The text of a file, with Unix line ends."""
    refuse_foreign_bytes(data)
    refuse_above(MOST_LINES, max(data.count(b"\n"), data.count(b"\r")), "lines")
    # Files that were joined have a byte-order mark in the middle, and DOS ends one with Ctrl-Z.
    text = decode_text(data, notes, encoding).replace("\n\ufeff", "\n")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        raise InputError("this is not a text file; save it as a delimited table in UTF-8")
    # Where lines end the Unix way, a carriage return may be part of a quoted id.
    if "\r" not in text or ('"' in text and re.match(r"[^\r\n]*\n", text)):
        return text
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode_text(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    """Honour a byte-order mark, then `encoding`. Without either, try UTF-8 and Windows-1252."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _evident_encoding(data)
    try:
        text = data.decode(known or "utf-8")
        if encoding or not marked:
            text.encode()  # some codecs let lone surrogates through
    except LookupError:
        raise InputError(
            f"the file declares the unknown encoding {known}; set `encoding`"
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    else:
        return text
    if known or _NOT_WINDOWS_1252.search(data):
        raise InputError(
            f"line {line} is not valid {known or 'UTF-8'}; save the file as UTF-8, "
            "or name its code page with `encoding`"
        )
    notes.append(f"line {line} is not UTF-8, so the file was read as Windows-1252; see `encoding`")
    return data.decode("cp1252")


def _evident_encoding(data: bytes) -> str | None:
    """What XML declares, or UTF-16 by the zeros that ASCII characters have in it."""
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if 8 * max(even, odd) > len(data[:2000]) and 10 * min(even, odd) < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared and b"16" not in declared[1] else None
