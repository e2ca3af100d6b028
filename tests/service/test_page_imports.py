"""The page's scripts import one way. import-linter sees to that in Python."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pinfold_service

PAGE = Path(pinfold_service.__file__).with_name("page")
LAYERS = [PAGE, PAGE / "parts", PAGE / "views", PAGE / "main.js"]  # from the bottom


def layer(script):
    return LAYERS.index(script if script in LAYERS else script.parent)


def test_scripts_import_only_downwards_and_in_no_circle():
    imports = {
        script: [
            (script.parent / name).resolve()
            for name in re.findall(r'from "(\..*?)";', script.read_text())
        ]
        for script in PAGE.rglob("*.js")
    }
    assert set(TopologicalSorter(imports).static_order()) == set(imports)
    upwards = [(a.name, b.name) for a in imports for b in imports[a] if layer(b) > layer(a)]
    assert imports[PAGE / "main.js"]
    assert upwards == []
