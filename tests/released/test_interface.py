"""What was released is a floor: names, parameters, flags and routes may be added, never lost."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.released.interface import facts


def test_all_that_was_released_is_still_there():
    released = Path(__file__).with_name("interface.txt").read_text().splitlines()
    assert len(released) > 500
    assert sorted(set(released) - set(facts())) == []


def test_the_package_runs_as_the_command():
    printed = subprocess.check_output([sys.executable, "-m", "pinfold", "--version"], text=True)
    assert printed.startswith("pinfold, version")


@pytest.mark.parametrize(
    "module", ["pinfold_service.__main__", "pinfold_workers.__main__", "pinfold_workers.app"]
)
def test_the_servers_keep_their_entry_points(module):
    assert find_spec(module)
