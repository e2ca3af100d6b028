"""The command on public networks, against counts that were worked out independently."""

import pytest

FILES = [
    "soc-sign-bitcoinalpha.csv",
    "soc-sign-bitcoinalpha.csv --reverse",
    "soc-sign-epinions.txt.gz",
    "soc-sign-epinions.txt.gz --reverse",
    "soc-sign-Slashdot090221.txt.gz",
    "soc-sign-Slashdot090221.txt.gz --reverse",
    "collectri.csv",
    "gephi_bitcoinalpha_edge-table.csv",
    "trrust_rawdata.human.tsv",
    "omnipath_carnival.tsv",
    "out.convote",
]


@pytest.mark.parametrize("entry", FILES)
def test_structure_and_plans(command_json, datasets, expected, entry):
    name, *flags = entry.split()
    structure = dict(expected[entry])
    counts = structure.pop("guaranteed_count")["structural"]
    assert command_json("analyze", datasets / name, *flags).items() >= structure.items()
    for budget, count in counts.items():
        plan = command_json("plan", datasets / name, *flags, "--budget", budget)
        assert (plan["guaranteed_count"], plan["optimal"]) == (count, True)
