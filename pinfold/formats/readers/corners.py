"""What a matrix's corner, or a line above it, says of the way in which it points."""

import re

from pinfold.formats.tables import headers
from pinfold.formats.tables.table import Table
from pinfold.support.errors import InputError, quoted

# A text is boiled down to the order in which it speaks of Rows, Columns, Sources and Targets.
_ROLES = {
    "R": "row|↓",
    "C": "col|column",
    "S": "|".join([*headers.SOURCES, "driver", "(influenc|affect|regulat)ing"]),
    "T": "|".join([*headers.TARGETS, "(influenc|affect|impact)ed", "by", "<-", "←"]),
}
_FROM_ROWS = re.compile("RC|(RS|SR|CT|TC)+|S[ST]*|")
_ACTS = re.compile(r"regulat|influenc|affect|effect|impact|\bacts?\b|activat|inhibit|source|target")


def refuse_other_way(table: Table) -> None:
    """Unless all that the file says agrees with rows that influence columns."""
    above = [text.lower() for text in (*table.titles, *table.preamble)]
    above = [text for text in above if re.search(r"\bcolumns?\b", text) and _ACTS.search(text)]
    for text in (table.first_row[0], *above):
        if not _FROM_ROWS.fullmatch(_roles(text)):
            raise InputError(
                f"{quoted(text)} suggests that columns influence rows; set `reverse` if they do, "
                "or `format` to matrix if rows influence columns"
            )


def _roles(text: str) -> str:
    """
    >>> _roles("columns: regulators / rows: targets"), _roles("Effect of row on column")
    ('CSRT', 'RC')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    text = re.sub(r"(rows?) to (col)", r"\1 \2", text)
    if "cause" in text:
        text = text.replace("effect", "target")
    if "↓" in text:
        text = text.replace("→", " column ")
    roles = (
        role
        for word in re.findall(r"[^\W\d_]+|<-|[←↓]", text)
        for role, words in _ROLES.items()
        if re.fullmatch(f"({words})s?", word)
    )
    return re.sub(r"(.)\1+", r"\1", "".join(roles))
