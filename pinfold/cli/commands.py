"""The commands that run in the process, and import nothing of the service."""

from pathlib import Path
from typing import Any, get_args

import click

from pinfold import generators
from pinfold.analysis import analyze
from pinfold.cli.flags import flags_of, given
from pinfold.cli.operations import OPERATIONS
from pinfold.cli.terminal import Command, show
from pinfold.errors import InputError, counted
from pinfold.formats.files import output_format, read_network, write_network, write_nodes
from pinfold.jobs import JOB_KINDS, JobKind
from pinfold.plots.files import DRAWN, check_plot, write_plot
from pinfold.reading import Reading

_FILE = click.Argument(["file"], type=click.Path(dir_okay=False, path_type=Path))
_JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print the result as JSON.")
_OUTPUT = click.Option(
    ["--output"],
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a row for each node: .csv, .tsv, .xlsx or .graphml.",
)
_PLOT = click.Option(
    ["--plot"],
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the result: .png, .svg, .pdf or .html.",
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="pinfold")
def main() -> None:
    """Which nodes of a signed network to pin, and which ones that guarantees."""


@main.command("analyze", cls=Command, params=[_FILE, *flags_of(Reading), _OUTPUT, _PLOT, _JSON])
def analyze_command(
    file: Path, output: Path | None, plot: Path | None, as_json: bool, **flags: Any
) -> None:
    """Count a network's components, levels and roots."""
    _check_output(output, file)
    check_plot(plot, file)
    network = read_network(file, **given(Reading, flags))
    if output:
        write_nodes(network, output)
    if plot:
        write_plot(plot, network)
    show(analyze(network), as_json=as_json)


def _check_output(output: Path | None, *inputs: Path | str | None) -> None:
    """Refuse now what would otherwise fail after the work, or destroy what it reads."""
    if output is None:
        return
    output_format(output)
    if not output.parent.is_dir():
        raise InputError(f"`output`: there is no folder {output.parent}; create it first")
    if any(Path(path).resolve() == output.resolve() for path in inputs if path):
        raise InputError(f"`output` would overwrite the input {output}; choose another name")


def _job_command(kind: JobKind) -> Command:
    def run(
        file: Path,
        as_json: bool,
        output: Path | None = None,
        plot: Path | None = None,
        **flags: Any,
    ) -> None:
        _check_output(output, file, *(value for value in flags.values() if isinstance(value, str)))
        check_plot(plot, file, *flags.values())
        options = given(kind.options, flags)
        kind.options.parse(options)  # before the wait for a large file
        recorded = dict(options["plan"].network.reading) if "plan" in options else {}
        network = read_network(file, **recorded | given(Reading, flags))
        result = kind.run(network, options)
        if output:
            write_nodes(network, output, result)
        if plot:
            write_plot(plot, network, result, options.get("plan"))
        show(result, as_json=as_json)

    outputs = [_JSON] if kind.properties is None else [_OUTPUT, _JSON]
    if kind.result in DRAWN:
        outputs.insert(-1, _PLOT)
    params = [_FILE, *flags_of(kind.options), *flags_of(Reading), *outputs]
    return Command(kind.name, callback=run, params=params, help=kind.summary)


for _kind in JOB_KINDS.values():
    main.add_command(_job_command(_kind))
for _operation in OPERATIONS:
    main.add_command(_operation)


@main.command(cls=Command)
@click.argument("shape", type=click.Choice(get_args(generators.Shape)))
@click.option("--nodes", default=1500, show_default=True, help="How many nodes.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same network.")
@click.option(
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .csv, .tsv, .xlsx or .graphml, and .gz to pack it.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the network's analysis as JSON.")
def generate(shape: generators.Shape, nodes: int, seed: int, output: Path, as_json: bool) -> None:
    """Write a seeded signed network."""
    network = generators.generate(shape, nodes, seed=seed)
    write_network(network, output)
    if as_json:
        show(analyze(network), as_json=True)
    else:
        edges = counted(len(network.weights), "edge")
        click.echo(f"Wrote {counted(len(network), 'node')} and {edges} to {output}.")
