"""`pinfold up`: run the local stack until told to stop."""

import signal
from contextlib import suppress
from pathlib import Path

import click

from pinfold.local.demo import run_demo
from pinfold.local.errors import StackError
from pinfold.local.processes import free_ports
from pinfold.local.stack import Stack, running, usual_data_dir
from pinfold.local.watch import watch
from pinfold.results.base import report

USUAL_PORT = 8000
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(*, demo: bool, port: int | None, data_dir: Path | None) -> None:
    data_dir = data_dir or usual_data_dir()
    for each in _STOP_SIGNALS:
        signal.signal(each, _stop)
    click.echo(f"Starting Neo4j, Redis, the workers and the service in {data_dir} ...", err=True)
    try:
        with suppress(KeyboardInterrupt), running(data_dir, _port(port)) as stack:
            if demo:
                _show_demo(stack)
            click.echo(
                f"Pinfold is serving at {stack.url}\n"
                f"Neo4j is at {stack.settings.neo4j_uri}, its password in {stack.settings_file}\n"
                "Press Ctrl-C to stop. Networks and results are kept."
            )
            watch(stack, _tell)
    except StackError as error:
        raise click.ClickException(str(error)) from None


def _port(asked: int | None) -> int:
    if asked is not None:
        return asked
    try:
        return free_ports(USUAL_PORT)[0]
    except StackError:
        return 0


def _stop(_signal: int, _frame: object) -> None:
    # A second signal must not cut the shutdown short and leave servers behind.
    for each in _STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    _tell("\nStopping ...")
    raise KeyboardInterrupt


def _show_demo(stack: Stack) -> None:
    with stack.client() as client:
        for address, result in run_demo(client):
            click.echo(f"\n== {stack.url}{address}\n{report(result, nodes=False)}")
    click.echo()


def _tell(message: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        click.echo(message, err=True)
