"""Imports point one way."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SERVERS = ("pinfold.store", "pinfold.broker", "pinfold.settings", "pinfold.local")
OUTER = ("pinfold_service", "pinfold_workers")
DOORS = {"__init__.py", "__main__.py", "broker.py", "settings.py"}


@pytest.mark.parametrize(
    ("pattern", "forbidden"),
    [
        ("pinfold/*.py", ("pinfold.formats", "pinfold.cli", *SERVERS, *OUTER)),
        ("pinfold/planning/*.py", ("pinfold.formats", "pinfold.cli", *SERVERS, *OUTER)),
        ("pinfold/client/*.py", ("pinfold.cli.", "pinfold.local", "neo4j", "celery", *OUTER)),
        ("pinfold/formats/*.py", ("pinfold.cli", *SERVERS, *OUTER)),
        ("pinfold/*/*.py", OUTER),
        ("service/**/*.py", ("pinfold_workers", "neo4j", "numpy", "scipy", "pulp")),
        ("workers/**/*.py", ("pinfold_service", "neo4j")),
    ],
)
def test_layer(pattern, forbidden):
    files = [path for path in ROOT.glob(pattern) if path.name not in DOORS]
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", None) or node.names[0].name
                assert not name.startswith(forbidden), f"{path} imports {name}"
