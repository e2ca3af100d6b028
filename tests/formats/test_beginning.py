"""The beginning of a file is refused only if the whole would be."""

import numpy as np
import pandas as pd
import pytest

from pinfold import InputError
from pinfold.formats.beginning import refuse_broken_rows
from pinfold.formats.detection import parse_network
from pinfold.network.reading import Reading
from tests.formats.samples import FILES, MORE_FILES

ROWS = "".join(f"a{k},b{k},2\n" for k in range(60))
NAMES = [f"n{k}" for k in range(40)]
MATRIX = pd.DataFrame(np.eye(40, k=1, dtype=int), NAMES, NAMES)
SOUND = {name: data for name, data in (FILES | MORE_FILES).items() if name != "n.mat"} | {
    "matrix.csv": MATRIX.to_csv().encode(),
    "no corner.csv": MATRIX.to_csv(index_label=False).encode(),
    "late comma.tsv": ("a\tb\t1,234\n" + ROWS.replace(",", "\t") + "b\tc\t0,5\n").encode(),
    "late minus.csv": ("a,b,1\nb,c,\n" + ROWS.replace(",2", ",1") + "c,d,-1\n").encode(),
    "late plus.csv": ("a,b,1\nb,c,-\n" + ROWS + "c,d,+\n").encode(),
    "late node.sif": ("a + b x\n" * 60 + "x - a b\n").encode(),
    "wide.csv": ROWS.encode("utf-16"),
}


@pytest.mark.parametrize("name", SOUND)
def test_no_beginning_of_a_sound_file_is_refused(name):
    data = SOUND[name]
    assert parse_network(data, Reading(), name).ids.size
    for share in (0.2, 0.5, 0.9):
        refuse_broken_rows(data[: int(share * len(data))], Reading(), name)


@pytest.mark.parametrize("row", ["c", "c,d,1,2", ",d,1", "c,d,binds", "c,d,1e999"])
def test_a_broken_row_is_refused_as_in_the_whole_file(row):
    data = f"a,b,1\nb,c,-1\n{row}\n{ROWS}".encode()
    with pytest.raises(InputError, match="line 3") as whole:
        parse_network(data, Reading(), "")
    with pytest.raises(InputError) as part:
        refuse_broken_rows(data[:-100], Reading(), "")
    assert str(part.value) == str(whole.value)
