from contextlib import closing

import pytest

from pinfold.local.stack import running
from tests.stack.api import Api


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """The real Neo4j, Redis, worker and service."""
    with running(tmp_path_factory.mktemp("stack")) as stack:
        yield stack


@pytest.fixture(scope="session")
def api(stack):
    with closing(Api(stack)) as api:
        yield api
