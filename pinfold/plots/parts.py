"""What the pictures of nodes and of components share: the bands of levels, and signed arrows."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np

from pinfold.plots.placement import Band, Path
from pinfold.plots.style import GROUND, MUTED, RED, Datum, layer

AT: dict[str, Any] = {"x": alt.X("x:Q", scale=None), "y": alt.Y("y:Q", scale=None)}
# Each sign's colour and head. A head points up, and has its tip at the origin.
SIGNS = {
    "Positive": (MUTED, "M0 0L.62 1.6L-.62 1.6Z"),
    "Negative": (RED, "M-1.1 0H1.1V.45H-1.1Z"),
    "Both signs": ("#7d5bb5", "M0 0L.7 .9L0 1.8L-.7 .9Z"),
}
DASH = [4, 3]


def level_bands(bands: Sequence[Band]) -> list[alt.Chart]:
    rows = [
        {
            "x": 8,
            "y": (band.top + band.bottom) / 2,
            "top": band.top + 2,
            "bottom": band.bottom - 2,
            "name": band.name.split("\n"),
        }
        for band in bands
    ]
    stripes = layer(rows).mark_rect(color=GROUND, cornerRadius=6, aria=False)
    return [
        stripes.encode(y=alt.Y("top:Q", scale=None), y2="bottom:Q"),
        layer(rows).mark_text(align="left", color=MUTED).encode(text="name:N", **AT),
    ]


def arrows(curves: Sequence[Path], rows: Sequence[Datum], opacity: Any) -> list[alt.Chart]:
    """Each row has a `sign`, a `width`, perhaps `assumed`, and whatever `opacity` looks at."""
    lines, heads = [], []
    for number, (curve, row) in enumerate(zip(curves, rows, strict=True)):
        xs, ys = curve.real.round(1).tolist(), curve.imag.round(1).tolist()
        dash = "Assumed sign" if row.get("assumed") else "Given"
        lines.append(
            {**row, "link": number, "x": xs, "y": ys, "at": [*range(len(xs))], "dash": dash}
        )
        angle = float(np.angle(curve[-1] - curve[-2], deg=True)) + 90
        heads.append({**row, "link": number, "x": xs[-1], "y": ys[-1], "angle": round(angle)})
    used = [sign for sign in SIGNS if any(row["sign"] == sign for row in rows)]
    colours = alt.Scale(domain=used, range=[SIGNS[sign][0] for sign in used])
    dashes = alt.Scale(domain=["Given", "Assumed sign"], range=[[1, 0], DASH])
    assumed = alt.Legend(values=["Assumed sign"]) if any(r.get("assumed") for r in rows) else None
    drawn = (
        layer(lines)
        .transform_flatten(["x", "y", "at"])
        .mark_line(aria=False, strokeJoin="round")
        .encode(detail="link:N", order="at:Q", opacity=opacity, **AT)
        .encode(
            stroke=alt.Stroke("sign:N", scale=colours, title=None),
            strokeDash=alt.StrokeDash("dash:N", scale=dashes, title=None, legend=assumed),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
        )
    )
    tips = [
        layer(head for head in heads if head["sign"] == sign)
        .mark_point(shape=SIGNS[sign][1], fill=SIGNS[sign][0], strokeWidth=0, size=100, aria=False)
        .encode(angle=alt.Angle("angle:Q", scale=None), opacity=opacity, **AT)
        for sign in used
    ]
    return [drawn, *tips] * bool(rows)
