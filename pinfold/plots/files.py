"""Charts as files, drawn with no browser and no network."""

from pathlib import Path
from typing import Any

import vl_convert

from pinfold.errors import InputError
from pinfold.formats.files import naming
from pinfold.network import Network
from pinfold.plots import plot
from pinfold.results.base import Result
from pinfold.results.outcomes import Simulation, SteadyState
from pinfold.results.plans import Curve, Plan

Spec = dict[str, Any]  # Vega-Lite

DRAWN = (Plan, Curve, SteadyState, Simulation)
_WRITERS = {
    ".png": lambda spec: vl_convert.vegalite_to_png(spec, ppi=216),
    ".svg": lambda spec: vl_convert.vegalite_to_svg(spec).encode(),
    ".pdf": lambda spec: vl_convert.vegalite_to_pdf(spec),
    ".html": lambda spec: vl_convert.vegalite_to_html(spec, bundle=True).encode(),
}


def check_plot(path: Path | None, *others: object) -> None:
    """Refuse now what would fail after the work, or overwrite one of the `others`."""
    if path is None:
        return
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"`plot`: {path} should end in one of {', '.join(_WRITERS)}")
    if not path.parent.is_dir():
        raise InputError(f"`plot`: there is no folder {path.parent}; create it first")
    if any(isinstance(it, str | Path) and Path(it).resolve() == path.resolve() for it in others):
        raise InputError(f"`plot` would overwrite {path}; choose another name")


def write_plot(
    path: Path, network: Network, result: Result | None = None, plan: Plan | None = None
) -> None:
    """Write the picture of a command's result. `plan` is the one that the command ran under."""
    if isinstance(result, Simulation):
        chart = plot(result, plan)
    elif isinstance(result, Curve | SteadyState):
        chart = plot(result)
    else:
        chart = plot(network, result if isinstance(result, Plan) else None)
    write_spec(path, chart.to_dict())


def write_spec(path: Path, spec: Spec) -> None:
    data = _WRITERS[path.suffix.lower()](spec)
    with naming(path):
        path.write_bytes(data)
