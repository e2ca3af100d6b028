"""Long work says how far it is, to whoever is listening."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: float) -> None:
    """Say that a share `done` of `stage` is over. The listener may raise to stop the work."""
    if listener := _listener.get():
        listener(stage, done)


@contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def shown() -> Iterator[None]:
    """A bar for work that takes over a second, in a terminal or a notebook, if nobody listens."""
    if _listener.get() or not (sys.stderr.isatty() or "ipykernel" in sys.modules):
        yield
        return
    from tqdm import tqdm

    layout = "{desc} {bar} {percentage:3.0f}% {elapsed}"
    with tqdm(total=1, delay=1, leave=False, miniters=0, bar_format=layout) as bar:

        def advance(stage: str, done: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(done - bar.n)

        with reporting_to(advance):
            yield
