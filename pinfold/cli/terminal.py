"""What every command does alike: errors, warnings and progress, all on standard error."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click
from tqdm import tqdm

from pinfold import progress
from pinfold.cli.flags import flag_name
from pinfold.cli.reports import report
from pinfold.errors import InputError
from pinfold.results.base import Result


class Command(click.Command):
    """Ends bad input with its message and exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _progress_bar():
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"error: {with_flags(str(error))}", err=True)
            ctx.exit(2)


def with_flags(message: str) -> str:
    """Spell options as flags.

    >>> with_flags("give `default_state`")
    'give --default-state'
    """
    return re.sub(r"`([a-z_]+)`", lambda match: flag_name(match[1]), message)


def show(result: Result, *, as_json: bool) -> None:
    click.echo(result.model_dump_json() if as_json else with_flags(report(result)))
    for warning in result.warnings:
        click.echo(f"warning: {with_flags(warning)}", err=True)


@contextmanager
def _progress_bar() -> Iterator[None]:
    """A bar for work that takes over a second, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    layout = "{desc} {bar} {percentage:3.0f}% {elapsed}"
    with tqdm(total=1, delay=1, leave=False, miniters=0, bar_format=layout) as bar:

        def advance(stage: str, done: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(done - bar.n)

        with progress.reporting_to(advance):
            yield
