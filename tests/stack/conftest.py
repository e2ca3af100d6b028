import os
from contextlib import ExitStack, closing

import pytest

from pinfold.local.stack import running
from tests.stack.api import Api

# Neo4j starts many times and never runs long, so what pays in a long run would only take a core.
_JAVA = "TieredStopAtLevel=1 -UseG1GC +UseSerialGC +UnlockDiagnosticVMOptions"
_JAVA += " -BytecodeVerificationRemote"
os.environ.setdefault("_JAVA_OPTIONS", " ".join(f"-XX:{option}" for option in _JAVA.split()))


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """The real Neo4j, Redis, workers and service."""
    with ExitStack() as started:
        with pytest.MonkeyPatch.context() as environment:
            environment.setenv("PINFOLD_NEO4J_DATABASE", "lab")
            environment.setenv("PINFOLD_NEO4J_HEAP", "512m")
            stack = started.enter_context(running(tmp_path_factory.mktemp("stack")))
        yield stack


@pytest.fixture(scope="session")
def api(stack):
    with closing(Api(stack)) as api:
        yield api
