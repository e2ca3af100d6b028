"""All the commands, under one name."""

from pathlib import Path
from typing import get_args

import click

from pinfold import generators
from pinfold.analysis import analyze
from pinfold.cli.operations import OPERATIONS
from pinfold.cli.questions import QUESTIONS
from pinfold.cli.stored import STORED
from pinfold.cli.terminal import Command, show
from pinfold.errors import counted
from pinfold.formats.files import write_network


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="pinfold")
def main() -> None:
    """Which nodes of a signed network to pin, and which ones that guarantees."""


for _command in (*QUESTIONS, *STORED, *OPERATIONS):
    main.add_command(_command)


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
