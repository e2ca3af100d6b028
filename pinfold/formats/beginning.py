"""What the beginning of a file tells, where the whole is too large to read now."""

from pinfold.formats.detection import parse_network
from pinfold.formats.tables.table import BrokenRowError
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError


def refuse_broken_rows(beginning: bytes, reading: Reading, name: str) -> None:
    """Raise the error that the whole file would give, if one of its first rows is at fault."""
    rows = beginning[: beginning.rfind(b"\n") + 1]
    if rows.count(b"\n") ** 2 < len(rows):
        return  # wider than long, as the top of a matrix is
    try:
        parse_network(rows, reading, name)
    except BrokenRowError:
        raise
    except InputError:
        return  # it may come of the cut, as a leader that is missing or a bracket left open
