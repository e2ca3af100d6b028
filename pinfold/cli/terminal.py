"""What every command does alike: errors, warnings and progress, all on standard error."""

import re
from typing import Any

import click

from pinfold.results.base import Result, report
from pinfold.support import progress
from pinfold.support.errors import InputError, ServiceError


class Command(click.Command):
    """Ends an error with its message: exit status 2 for bad input, and 1 for the service's."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with progress.shown():
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"error: {with_flags(str(error))}", err=True)
            ctx.exit(2)
        except ServiceError as error:
            click.echo(f"error: {with_flags(str(error))}", err=True)
            ctx.exit(1)
        except KeyboardInterrupt as interruption:
            for note in getattr(interruption, "__notes__", ()):  # as of a job that goes on
                click.echo(f"\n{note}", err=True)
            raise


def flag_name(option: str) -> str:
    return f"--{option.replace('_', '-')}"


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
