"""The chart of a scene."""

from typing import Any

import altair as alt

from pinfold.plots.nodes.layout import FONT_SIZE, Layout, arrange, name_of
from pinfold.plots.nodes.marks import DOWN, HELD, LEADER, PINNED, UP, Marking, Marks, marks_of
from pinfold.plots.nodes.scenes import Scene
from pinfold.plots.parts import AT, arrows, level_bands
from pinfold.plots.style import BLUE, GREY, INK, MUTED, Datum, framed, layer
from pinfold.results.text import figure

PALE_BLUE, DOWN_COLOUR, UP_COLOUR = "#a9d3ee", "#5aa7d8", "#f5b83d"
BADGE_ROOM = 6  # by which a name moves aside
BADGES = {
    PINNED: "circle",
    HELD: "square",
    LEADER: "diamond",
    UP: "triangle-up",
    DOWN: "triangle-down",
}

_SIDES: dict[str, Any] = {
    "x": alt.X("left:Q", scale=None),
    "x2": "right:Q",
    "y": alt.Y("top:Q", scale=None),
    "y2": "bottom:Q",
}


def chart(scene: Scene, result: Marking | None) -> alt.LayerChart:
    """The page sets one parameter: `chosen`, a node's number, whose edges then stand out."""
    layout, marks = arrange(scene), marks_of(result, [node.id for node in scene.excerpt.nodes])
    frames, *kinds = _frames(layout)
    layers = [
        *level_bands(layout.bands),
        frames,
        *_edges(scene, layout),
        *kinds,
        *_nodes(scene, layout, marks),
    ]
    title, notes = marks.title or scene.title, [*marks.notes, scene.note]
    drawn = framed(layers, title, notes, layout.width, layout.bands[-1].bottom)
    drawn.usermeta = {"view": "nodes", "whole": scene.whole}
    return drawn.add_params(alt.param("chosen", value=-1))


def _frames(layout: Layout) -> list[alt.Chart]:
    rows = [
        box.sides | {"x": box.sides["left"] + 6, "y": box.sides["top"] + 7, "kind": kind}
        for kind, box in layout.frames
    ]
    frames = layer(rows).mark_rect(fill="white", stroke=GREY, cornerRadius=10, aria=False)
    style: dict[str, Any] = {"align": "left", "color": MUTED, "fontSize": 10, "aria": False}
    kinds = layer(rows).encode(text="kind:N", **AT)
    outlines = kinds.mark_text(stroke="white", strokeWidth=3, **style)  # legible over edges
    return [frames.encode(**_SIDES), outlines, kinds.mark_text(**style)]


def _edges(scene: Scene, layout: Layout) -> list[alt.Chart]:
    number = {node.id: k for k, node in enumerate(scene.excerpt.nodes)}
    rows = [
        {
            "ends": [number[edge.source], number[edge.target]],
            "sign": "Positive" if edge.weight > 0 else "Negative",
            "assumed": edge.assumed_sign,
            "width": 1.2,
        }
        for edge in scene.excerpt.edges
    ]
    lit = alt.when("chosen < 0").then(alt.value(0.9 if len(rows) < 150 else 0.65))
    opacity = lit.when("indexof(datum.ends, chosen) >= 0").then(alt.value(1))
    return arrows(layout.curves, rows, opacity.otherwise(alt.value(0.15)))


def _nodes(scene: Scene, layout: Layout, marks: Marks) -> list[alt.Chart]:
    rows: list[Datum] = []
    for number, node in enumerate(scene.excerpt.nodes):
        box, badge = layout.boxes[node.id], LEADER if node.leader else marks.badges.get(node.id)
        fill, said = _fill_of(node.id, marks)
        about = [name_of(node.id, 200), badge and badge.lower(), said, f"level {node.level}"]
        rows.append(
            {
                **box.sides,
                "x": box.centre.real + BADGE_ROOM * bool(badge),
                "y": box.centre.imag,
                "node": number,
                "id": _code(node.id),
                "name": name_of(node.id),
                "badge": badge,
                "fill": fill,
                "about": "; ".join(filter(None, about)),
            }
        )
    bold = alt.when("datum.node == chosen").then(alt.value(3))
    bold = bold.when(f"datum.badge == '{PINNED}' || datum.badge == '{HELD}'").then(alt.value(2.2))
    boxes = layer(rows).mark_rect(stroke=INK, cornerRadius=6, cursor="pointer")
    names = layer(rows).mark_text(color=INK, fontSize=FONT_SIZE, cursor="pointer", aria=False)
    return [
        boxes.encode(
            fill=_fill(marks, rows),
            strokeWidth=bold.otherwise(alt.value(0.8)),
            tooltip="about:N",
            description="about:N",
            **_SIDES,
        ),
        names.encode(text="name:N", tooltip="about:N", **AT),
        *_badges([row for row in rows if row["badge"]]),
    ]


def _code(id: str) -> list[int]:
    """For the page. As text, an id could end the script element of an HTML file."""
    return list(map(ord, id))


def _fill_of(id: str, marks: Marks) -> tuple[str | float | None, str]:
    """Also in words."""
    if marks.amounts is not None:
        return marks.amounts[id], f"{marks.measure.lower()} {figure(marks.amounts[id])}"
    if marks.guaranteed is None:
        return None, ""
    name = marks.measure if id in marks.guaranteed else "Other"
    return name, marks.measure.lower() * (id in marks.guaranteed)


def _fill(marks: Marks, rows: list[Datum]) -> Any:
    if marks.amounts is not None:
        widest = max(abs(row["fill"]) for row in rows) or 1
        colours = [DOWN_COLOUR, "white", UP_COLOUR]
        # By the square root, as most moves are small beside a held node's.
        scale = alt.Scale(
            type="sqrt", domain=[-widest, 0, widest], range=colours, interpolate="rgb"
        )
        legend = alt.Legend(
            gradientLength=170,
            values=[widest * share for share in (-1, -0.25, 0, 0.25, 1)],
            format=".2~g",
            gradientThickness=10,
            titleOrient="left",
            titleFontWeight="normal",
            titleFontSize=12,
        )
        return alt.Fill("fill:Q", scale=scale, title=marks.measure, legend=legend)
    if marks.guaranteed is None:
        return alt.value("white")
    scale = alt.Scale(domain=[marks.measure, "Other"], range=[PALE_BLUE, "white"])
    legend = alt.Legend(values=[marks.measure], symbolStrokeColor=BLUE)
    return alt.Fill("fill:N", scale=scale, title=None, legend=legend)


def _badges(rows: list[Datum]) -> list[alt.Chart]:
    used = {name: shape for name, shape in BADGES.items() if any(r["badge"] == name for r in rows)}
    shape = alt.Shape("badge:N", title=None).scale(domain=list(used), range=list(used.values()))
    shape = shape.legend(symbolStrokeWidth=0)
    badges = layer({**row, "x": row["left"] + 9} for row in rows)
    marks = badges.mark_point(fill=INK, strokeWidth=0, size=64, opacity=1, aria=False)
    return [marks.encode(shape=shape, tooltip="about:N", **AT)] * bool(rows)
