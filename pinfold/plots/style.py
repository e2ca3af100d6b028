"""What all charts share: colours, type, and the frame with its caption."""

from collections.abc import Iterable, Mapping, Sequence
from textwrap import wrap
from typing import Any

import altair as alt
import vl_convert

# From Okabe and Ito's palette, which colour-blind people can tell apart.
BLUE, ORANGE, GREEN, PURPLE = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
INK, MUTED, GREY, PALE = "#1c2530", "#566170", "#9aa4b0", "#e9edf1"
GROUND, RED = "#f5f7f9", "#c9302c"  # what is red also has a shape of its own

FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
WIDTH, HEIGHT = 640, 320
LINE = 115  # characters of a caption

Datum = Mapping[str, Any]


class Picture(alt.LayerChart):
    """By default, Altair would have a notebook fetch its scripts from the internet."""

    def _repr_mimebundle_(self, *args: Any, **kwds: Any) -> Any:
        if alt.renderers.active != "default":
            return super()._repr_mimebundle_(*args, **kwds)
        return {"image/svg+xml": vl_convert.vegalite_to_svg(self.to_dict())}


def layer(rows: Iterable[Datum]) -> alt.Chart:
    # As a plain mapping, the rows are not checked one by one against Vega-Lite's schema.
    return alt.Chart({"values": list(rows)})


def colours(legend: Mapping[str, str]) -> alt.Color:
    """Colour by the field `legend`. Layers that use the same one share it."""
    scale = alt.Scale(domain=list(legend), range=list(legend.values()))
    return alt.Color("legend:N", scale=scale, title=None)


def framed(
    layers: Sequence[alt.Chart],
    title: str,
    notes: Iterable[str],
    width: float = WIDTH,
    height: float = HEIGHT,
) -> alt.LayerChart:
    """The title gives the answer, and the notes what it rests on."""
    caption = wrap(" ".join(filter(None, notes)), LINE, break_on_hyphens=False)
    chart: alt.LayerChart = (
        Picture(layer=list(layers), width=width, height=height)
        .properties(title=alt.TitleParams(title, subtitle=caption))
        .configure(font=FONT, background="white", padding=12)
        .configure_view(stroke=None)
        .configure_title(
            anchor="start",
            color=INK,
            fontSize=16,
            offset=14,
            subtitleColor=MUTED,
            subtitleFontSize=12,
            subtitleLineHeight=16,
            subtitlePadding=6,
        )
        .configure_axis(
            domainColor=GREY,
            grid=False,
            labelColor=MUTED,
            labelFontSize=12,
            tickColor=GREY,
            titleColor=INK,
            titleFontSize=12,
            titleFontWeight="normal",
            titlePadding=8,
        )
        .configure_legend(
            columnPadding=16,
            labelColor=INK,
            labelFontSize=12,
            labelLimit=0,
            orient="bottom",
            symbolOpacity=1,
        )
    )
    return chart
