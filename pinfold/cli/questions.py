"""The commands that answer a question about a network: in the process, or on a server."""

from pathlib import Path
from typing import Any

import click

from pinfold.analysis import analyze
from pinfold.cli.flags import flags_of, given
from pinfold.cli.stored import connect
from pinfold.cli.terminal import Command, show
from pinfold.errors import InputError
from pinfold.formats.files import output_format, read_network, write_nodes
from pinfold.jobs import JOB_KINDS, JobKind
from pinfold.network import Network
from pinfold.plots.files import DRAWN, check_plot, write_plot
from pinfold.reading import Reading
from pinfold.results.base import Result

_A_FILE = click.Path(dir_okay=False, path_type=Path)
_OUTPUT = click.Option(
    ["--output"], type=_A_FILE, help="Write a row for each node: .csv, .tsv, .xlsx or .graphml."
)
_PLOT = click.Option(["--plot"], type=_A_FILE, help="Draw the result: .png, .svg, .pdf or .html.")
_SERVER = click.Option(
    ["--server"],
    metavar="URL",
    help="Ask this service. FILE is then a stored network's name or id.",
)
_JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print the result as JSON.")

# It has the shape of a job kind, although a stored network's analysis needs no job.
_ANALYZE = JobKind("analyze", analyze, properties=None)


def _question(kind: JobKind) -> Command:
    def run(
        file: str,
        server: str | None,
        as_json: bool,
        output: Path | None = None,
        plot: Path | None = None,
        **flags: Any,
    ) -> None:
        inputs = [file, *(value for value in flags.values() if isinstance(value, str))]
        _check_output(output, inputs)
        check_plot(plot, *inputs)
        options, reading = given(kind.options, flags), given(Reading, flags)
        kind.options.parse(options)  # before the wait for a large file
        if server:
            network, result = _ask(server, file, kind, options, reading, bool(output or plot))
        else:
            recorded = dict(options["plan"].network.reading) if "plan" in options else {}
            network = read_network(file, **recorded | reading)
            result = kind.run(network, options)
        if network and output:
            write_nodes(network, output, result)
        if network and plot:
            write_plot(plot, network, None if kind is _ANALYZE else result, options.get("plan"))
        show(result, as_json=as_json)

    params = [click.Argument(["file"]), *flags_of(kind.options), *flags_of(Reading)]
    params += [_OUTPUT] * bool(kind is _ANALYZE or kind.properties)
    params += [_PLOT] * (kind is _ANALYZE or kind.result in DRAWN)
    return Command(kind.name, callback=run, params=[*params, _SERVER, _JSON], help=kind.summary)


def _ask(
    server: str,
    name: str,
    kind: JobKind,
    options: dict[str, Any],
    reading: dict[str, Any],
    download: bool,
) -> tuple[Network | None, Result]:
    if reading:
        raise InputError(
            f"a stored network has been read already, so `{next(iter(reading))}` cannot apply; "
            "give it to 'pinfold upload'"
        )
    with connect(server) as client:
        stored = client.network(name)
        result = (
            stored.analyze() if kind is _ANALYZE else stored.submit(kind.name, **options).result()
        )
        return stored.download() if download else None, result


def _check_output(output: Path | None, inputs: list[str]) -> None:
    """Refuse now what would otherwise fail after the work, or destroy what it reads."""
    if output is None:
        return
    output_format(output)
    if not output.parent.is_dir():
        raise InputError(f"`output`: there is no folder {output.parent}; create it first")
    if any(Path(path).resolve() == output.resolve() for path in inputs):
        raise InputError(f"`output` would overwrite the input {output}; choose another name")


QUESTIONS = [_question(kind) for kind in (_ANALYZE, *JOB_KINDS.values())]
