"""From bytes to text: unpack, decode, and refuse what is no table."""

import codecs
import gzip
import io
import re
import zlib

from pinfold.errors import InputError

LARGEST_UNPACKED = 2**30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    "a zip archive or a workbook": r"PK\x03\x04",
    "Parquet": r"PAR1[\x00-\x1f]",
    "Matrix Market": r"(?i)%%MatrixMarket",
    "Pajek": r"(?is)(%[^\n]*\n|\s)*\*(vertices|network)\b",
    "XML": r"\s*<(\?xml|graphml|gexf|!DOCTYPE|html)",
    "GML": r"(?s)(Creator[^\n]*|Version[^\n]*|\s)*graph\s*\[",
    "JSON": r'\s*(\{\s*"|\[\s*[\[{])',
}


def decode(data: bytes, notes: list[str]) -> str:
    """The text of a plain or gzipped file, with Unix line ends."""
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data)
    for name, start in _OTHER_FORMATS.items():
        if re.match(start, data[:2000].removeprefix(codecs.BOM_UTF8).decode("latin-1")):
            raise InputError(f"this looks like {name}; save it as a delimited table, such as CSV")
    text = decode_text(data, notes)
    if "\0" in text:
        raise InputError("this is not a text file; save it as a delimited table in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _gunzip(data: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LARGEST_UNPACKED + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged ({error}); fetch or pack it again") from None
    if len(unpacked) > LARGEST_UNPACKED:
        raise InputError(f"the file unpacks to more than the limit of {LARGEST_UNPACKED:,} bytes")
    return unpacked


def decode_text(data: bytes, notes: list[str]) -> str:
    """Honour a byte-order mark. Without one, try UTF-8 and then Windows-1252."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    try:
        return data.decode(marked or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    try:
        text = None if marked else data.decode("cp1252")
    except UnicodeDecodeError:
        text = None
    if text is None:
        raise InputError(f"line {line} is not valid {marked or 'UTF-8'}; save the file as UTF-8")
    notes.append(f"line {line} is not UTF-8, so the file was read as Windows-1252")
    return text
