import os
from contextlib import closing

import pytest

from pinfold.local.stack import running
from tests.stack.api import Api

# Neo4j starts many times and never runs long, so its optimising compiler would only take a core.
os.environ.setdefault("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """The real Neo4j, Redis, worker and service."""
    with running(tmp_path_factory.mktemp("stack")) as stack:
        yield stack


@pytest.fixture(scope="session")
def api(stack):
    with closing(Api(stack)) as api:
        yield api
