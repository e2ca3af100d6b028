"""From text to a table of cells, each row with the number of its line."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from pinfold.errors import InputError, counted, quoted

SEPARATORS = ("\t", ";", ",", "|", " ")  # in order of preference; " " is any run of white space
SAMPLE = 200
COMMENT_MARKS = "#%"

_IS_COMMENT = pl.col("text").str.contains(rf"^[ \t]*[{COMMENT_MARKS}]")


@dataclass(frozen=True)
class Table:
    cells: pl.DataFrame  # trimmed text, in columns of equal length
    lines: pl.Series
    separator: str
    comments: pl.DataFrame  # line and text

    @property
    def first_row(self) -> tuple[str, ...]:
        return self.cells.row(0)

    @property
    def preamble(self) -> list[str]:
        """The comments above the first row."""
        return self.comments.filter(pl.col("line") < self.lines[0])["text"].to_list()

    def below_header(self) -> "Table":
        return replace(self, cells=self.cells[1:], lines=self.lines[1:])

    def column(self, index: int) -> pl.Series:
        return self.cells.to_series(index)

    def refuse(self, broken: pl.Series, cells: pl.Series, cause: str) -> None:
        """Raise for the first `broken` row, if any. A ``{}`` in `cause` stands for its cell."""
        if broken.any():
            row, others = broken.arg_true()[0], int(broken.sum()) - 1
            more = f" ({counted(others, 'more line')} like it)" if others else ""
            cause = cause.replace("{}", quoted(cells[row]))
            raise InputError(f"line {self.lines[row]}: {cause}{more}")


def read_table(text: str, separators: Sequence[str] = SEPARATORS) -> Table:
    """Skip comments and empty rows, find the separator, and split."""
    numbered = pl.Series("text", [text]).str.split("\n").explode().to_frame()
    numbered = numbered.with_row_index("line", offset=1)
    filled = numbered.filter(pl.col("text").str.contains(r'[^\s,;"]'))
    data = filled.filter(~_IS_COMMENT)
    if data.is_empty():
        raise InputError("the file has no rows")
    separator = _find_separator(data["text"].head(SAMPLE).to_list(), separators)
    if data["text"].str.contains('"', literal=True).any():
        records = dict(_quoted_records(text.split("\n"), data["line"].to_list(), separator))
        # Joined and split again, as Polars is slow to take lists of lists. Text holds no NUL.
        fields = pl.Series(list(map("\0".join, records.values()))).str.split("\0")
        rows = pl.DataFrame({"line": list(records), "fields": fields})
    elif separator == " ":
        rows = data.select("line", fields=pl.col("text").str.extract_all(r"[^ \t]+"))
    else:
        rows = data.select("line", fields=pl.col("text").str.split(separator))
    return _rectangle(rows, separator, filled.filter(_IS_COMMENT))


def split(line: str, separator: str) -> list[str]:
    """The trimmed fields of one line."""
    try:
        return [field.strip() for field in next(_reader(iter([line]), separator, strict=False), [])]
    except csv.Error:
        return [line]


def _reader(lines: Iterator[str], separator: str, *, strict: bool) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.strip(" \t\n").replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _find_separator(sample: list[str], separators: Sequence[str]) -> str:
    """The first separator that splits most rows. Ids and notes may hold the later ones."""
    for separator in separators:
        splits = sum(len(list(filter(None, split(line, separator)))) > 1 for line in sample)
        if 2 * splits >= len(sample) and not _is_text(separator, sample):
            return separator
    raise InputError(
        f"found no separator in {quoted(sample[0])}; each row needs at least two fields, "
        "separated by a tab, comma, semicolon, bar or space"
    )


def _is_text(separator: str, sample: list[str]) -> bool:
    """As in ``a -| b``, or in ``a,b,1,ref1;ref2`` where the commas give the table its shape."""
    if separator == ";":
        semicolons, commas = ({len(split(line, mark)) for line in sample} for mark in ";,")
        return len(commas) == 1 and min(commas) > 2 and (len(semicolons) > 1 or semicolons == {2})
    return separator == "|" and any(" -| " in line for line in sample)


def _quoted_records(
    lines: list[str], starts: list[int], separator: str
) -> Iterator[tuple[int, list[str]]]:
    """Read the record at each of the lines `starts`. A quoted field may run over several."""
    last = 0

    def lines_from(start: int) -> Iterator[str]:
        nonlocal last
        for last in range(start, len(lines) + 1):
            yield lines[last - 1].rstrip(" ") + "\n"

    for start in starts:
        if start <= last:
            continue
        try:
            yield start, next(_reader(lines_from(start), separator, strict=True))
        except csv.Error as error:
            raise InputError(
                f"line {start}: broken quotes ({error}); close each quoted field just before "
                'the separator, and write a quote inside it as ""'
            ) from None


def _rectangle(rows: pl.DataFrame, separator: str, comments: pl.DataFrame) -> Table:
    """Require the first row's width of every row: a field too few or too many shifts the rest."""
    fields = rows["fields"]
    width = len(fields[0])
    while width > 2 and not fields[0][width - 1].strip():
        if (fields.list.get(width - 1, null_on_oob=True).str.strip_chars() != "").any():
            break
        width -= 1  # a separator at the end of the line
    lengths = fields.list.len()
    cells = rows.select(
        pl.col("fields").list.get(k, null_on_oob=True).str.strip_chars().alias(str(k))
        for k in range(width)
    )
    table = Table(cells, rows["line"], separator, comments)
    ragged = lengths < width
    if (lengths > width).any():
        ragged |= fields.list.slice(width).list.join("").str.strip_chars() != ""
    if ragged.any():
        table.refuse(
            ragged,
            fields.list.join(separator),
            f"{{}} does not have the {counted(width, 'field')} of line {rows['line'][0]}; "
            "mend the row, or start it with # if it is a comment",
        )
    return table
