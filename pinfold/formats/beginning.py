"""What the beginning of a file tells, where the whole is too large to read now."""

import re

from pinfold.formats.detection import _text_format, parse_network
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError

_BY_ROWS = (None, "csv", "tsv", "sif", "topo")


def refuse_broken_rows(beginning: bytes, reading: Reading, name: str) -> None:
    """Raise the error that the whole file would give, if one of its first rows is at fault.

    Any other error may come of the cut, as a leader that is missing or a bracket left open.
    """
    rows = beginning[: beginning.rfind(b"\n") + 1]
    if (reading.format or _text_format(rows.decode(errors="replace"), "", reading)) not in _BY_ROWS:
        return
    try:
        parse_network(rows, reading, name)
    except InputError as error:
        named = re.search(r"\bline (\d[\d,]*)", str(error))
        if named and int(named[1].replace(",", "")) < rows.count(b"\n") / 2:
            raise
