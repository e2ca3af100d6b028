from types import SimpleNamespace

import pytest

import pinfold
from pinfold.cli.terminal import with_flags

NETWORK = pinfold.from_edges([("a", "b", 1), ("b", "c", -1), ("d", "c", 1)])


@pytest.mark.parametrize(
    ("result", "opening", "column", "values"),
    [
        (pinfold.analyze(NETWORK), "Guaranteeing every follower takes 2", "roots", [2]),
        (pinfold.plan(NETWORK, 1), "Pin a to guarantee 2", "pinned_by", ["leader-1", None]),
        (pinfold.plan(NETWORK, 0), "With no pin, 0", "id", []),
        (pinfold.curve(NETWORK, 2), "A budget of 2", "guaranteed_count", [0, 2, 4]),
        (pinfold.explain(NETWORK, "c"), "c is sure to end", "id", ["a", "d"]),
        (pinfold.steady_state(NETWORK, pin=["a", "d"]), "4 of 4", "contained", [True] * 4),
        (pinfold.simulate(NETWORK, 0, default_state=2), "After 0 steps", "state", [2] * 4),
    ],
)
def test_a_result_shows_a_summary_and_makes_a_frame(result, opening, column, values):
    shown = []
    result._repr_pretty_(SimpleNamespace(text=shown.append), False)
    assert shown[0].startswith(opening)
    assert sorted(result.to_frame()[column], key=str) == sorted(values, key=str)


@pytest.mark.parametrize("words", ["analyze", "plan --budget 1", "steady-state --pin a"])
def test_printing_a_result_gives_the_command_s_report_and_its_warnings(command, write, words):
    file = write("a,b,?\nc,b,-1\n")
    network = pinfold.read_network(file)
    result = {
        "analyze": pinfold.analyze(network),
        "plan": pinfold.plan(network, 1),
        "steady-state": pinfold.steady_state(network, pin="a"),
    }[words.split()[0]]
    report, _, warnings = str(result).partition("\nWarning: ")
    assert with_flags(report) == command(*words.split(), file).stdout
    assert "unknown sign" in warnings
