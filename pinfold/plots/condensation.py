"""The condensation by level, with a plan's pins and what they guarantee."""

from collections.abc import Iterator
from math import log10, tau
from typing import Any

import altair as alt
import numpy as np

from pinfold.plots import captions
from pinfold.plots.placement import RING, Layout, arrange
from pinfold.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    Datum,
    colours,
    framed,
    layer,
)
from pinfold.results.overview import Group, Overview
from pinfold.results.pins import noun_for
from pinfold.results.plan import Plan, proof
from pinfold.results.planning import without_new_pins
from pinfold.support.errors import counted

GUARANTEED = "Guaranteed share (ring)"
GROUND, TRACK, OTHER_FACTION = "#f5f7f9", "#dde2e8", "#f5d48c"
FILLS = {"Cooperative": GREEN, "Balanced": ORANGE, "Unbalanced": PURPLE, "Leader": INK}
LINE_HEIGHT = 13

_AT: dict[str, Any] = {"x": alt.X("x:Q", scale=None), "y": alt.Y("y:Q", scale=None)}
_SWEEP: dict[str, Any] = {
    "theta": alt.Theta("start:Q", scale=None, stack=None),
    "theta2": "end:Q",
    "radius": alt.Radius("outer:Q", scale=None, stack=None),
    "radius2": "inner:Q",
}


def chart(overview: Overview, plan: Plan | None) -> alt.LayerChart:
    """The page sets two parameters: `chosen`, a group, and `lit`, the links to stress."""
    layout = arrange(overview)
    layers = [
        *_levels(layout),
        *_links(overview, layout),
        *_discs(overview, layout, planned=plan is not None),
        *_labels(overview, layout),
    ]
    title, notes = _caption(overview, plan)
    drawn = framed(layers, title, notes, layout.width, layout.bands[-1].bottom)
    return drawn.add_params(alt.param("chosen", value=-1), alt.param("lit", value=[]))


def _caption(overview: Overview, plan: Plan | None) -> tuple[str, list[str]]:
    groups = overview.groups
    components = sum(group.components for group in groups)
    key = "A disc is a strongly connected component; arrows show influence."
    if components > len(groups):
        key = "A disc is a strongly connected component, or several that are alike; an arrow means "
        key += "that at least one edge runs between two discs."
    key += " Area follows the number of nodes, down to a least size."
    if plan is None:
        nodes = counted(sum(group.nodes for group in groups), "node")
        levels = counted(max(group.last_level for group in groups), "level")
        return f"{nodes} in {counted(components, 'component')} on {levels}", [key]
    new = len(plan.pins) - len(plan.pins_in_place)
    share = captions.share(plan, plan.guaranteed_count, plan.guaranteed_value, new_pins=new > 0)
    title = f"Guaranteed {without_new_pins(plan)}: {share}"
    if new:
        pins = counted(new, "further " * bool(plan.pins_in_place) + noun_for(plan.pins[-new:]))
        title = f"{pins} {'guarantees' if new == 1 else 'guarantee'} {share}"
    short = "The plan falls short of the share that was asked for." * (plan.reached is False)
    return title, [captions.terms(plan), short, captions.sentence(proof(plan)), key]


def _levels(layout: Layout) -> list[alt.Chart]:
    rows = [
        {
            "x": 8,
            "y": (band.top + band.bottom) / 2,
            "top": band.top + 2,
            "bottom": band.bottom - 2,
            "name": band.name.split("\n"),
        }
        for band in layout.bands
    ]
    stripes = layer(rows).mark_rect(color=GROUND, cornerRadius=6, aria=False)
    return [
        stripes.encode(y=alt.Y("top:Q", scale=None), y2="bottom:Q"),
        layer(rows).mark_text(align="left", color=MUTED).encode(text="name:N", **_AT),
    ]


def _links(overview: Overview, layout: Layout) -> list[alt.Chart]:
    lines, heads = [], []
    for number, link in enumerate(overview.links):
        path = layout.path(link).round(1)
        xs, ys = path.real.tolist(), path.imag.tolist()
        width = 1 + log10(link.pairs) / 2
        lines.append({"link": number, "x": xs, "y": ys, "at": [*range(len(xs))], "width": width})
        angle = float(np.angle(path[-1] - path[-2], deg=True)) + 90
        heads.append({"link": number, "x": xs[-1], "y": ys[-1], "angle": angle})
    lit = alt.when("indexof(lit, datum.link) >= 0")
    faint = alt.value(0.8 if len(lines) < 30 else 0.45)
    shade: dict[str, Any] = {
        "stroke": lit.then(alt.value(INK)).otherwise(alt.value(GREY)),
        "opacity": lit.then(alt.value(1)).otherwise(faint),
    }
    return [
        layer(lines)
        .transform_flatten(["x", "y", "at"])
        .mark_line(interpolate="basis", aria=False)
        .encode(detail="link:N", order="at:Q", **_AT, **shade)
        .encode(strokeWidth=alt.StrokeWidth("width:Q", scale=None)),
        layer(heads)
        .mark_point(shape="M-.7 .9L0 -.5L.7 .9", size=90, strokeWidth=1.4, aria=False)
        .encode(angle=alt.Angle("angle:Q", scale=None), **_AT, **shade),
    ]


def _discs(overview: Overview, layout: Layout, *, planned: bool) -> list[alt.Chart]:
    discs, factions, tracks, rings, halos = [], [], [], [], []
    for group in overview.groups:
        disc = layout.discs[group.id]
        fill = "Leader" if group.leader else group.kind.title()
        whole = {"x": disc.centre.real, "y": disc.centre.imag, "start": 0, "end": tau, "inner": 0}
        whole |= {"outer": disc.radius}
        ring = whole | {"inner": disc.radius + 2, "outer": disc.radius + RING - 1}
        discs.append(whole | {"legend": fill})
        if group.factions:
            factions.append(whole | {"start": tau * group.factions[0] / group.nodes})
        if group.guaranteed is not None and not group.leader:
            tracks.append(ring)
        if group.guaranteed:
            rings.append(ring | {"end": tau * group.guaranteed / group.nodes, "legend": GUARANTEED})
        about = "; ".join(text for _, text in _words(group, 60))
        halos.append(whole | {"outer": disc.radius + RING, "group": group.id, "about": about})

    used = {name: fill for name, fill in FILLS.items() if any(d["legend"] == name for d in discs)}
    colour = colours(used | ({GUARANTEED: BLUE} if planned else {}))
    outline = alt.when("datum.group == chosen").then(alt.value(2)).otherwise(alt.value(0))
    return [
        layer(discs).mark_arc(aria=False).encode(color=colour, **_AT, **_SWEEP),
        layer(factions).mark_arc(color=OTHER_FACTION, aria=False).encode(**_AT, **_SWEEP),
        layer(tracks).mark_arc(color=TRACK, aria=False).encode(**_AT, **_SWEEP),
        layer(rings).mark_arc(aria=False).encode(color=colour, **_AT, **_SWEEP),
        layer(halos)
        .mark_arc(fill="transparent", stroke=INK, cursor="pointer")
        .encode(strokeWidth=outline, tooltip="about:N", description="about:N", **_AT, **_SWEEP),
    ]


def _labels(overview: Overview, layout: Layout) -> list[alt.Chart]:
    rows: list[Datum] = []
    for group in overview.groups:
        disc, words = layout.discs[group.id], list(_words(group, 12))
        for line, (style, text) in enumerate(words):
            x = disc.centre.real + disc.radius + RING + 4
            y = disc.centre.imag + (line - (len(words) - 1) / 2) * LINE_HEIGHT
            rows.append({"x": x, "y": y, "style": style, "text": text})
    styles: dict[str, dict[str, Any]] = {
        "name": {"color": INK, "fontWeight": "bold"},
        "detail": {"color": MUTED},
        "plan": {"color": BLUE, "fontWeight": "bold"},
    }
    # Each label is first drawn with a pale outline, which keeps it legible over links.
    pale: dict[str, Any] = {"stroke": GROUND, "strokeWidth": 3, "strokeJoin": "round"}
    return [
        layer(row for row in rows if row["style"] == name)
        .mark_text(align="left", fontSize=11, aria=False, **style, **outline)
        .encode(text="text:N", **_AT)
        for outline in (pale, {})
        for name, style in styles.items()
    ]


def _words(group: Group, room: int) -> Iterator[tuple[str, str]]:
    """All that colour shows is also said, each line with its style."""
    if group.pins:
        first, more = captions.shown(group.pins[0], room), group.pins[1:]
        yield "plan", f"▼ {counted(len(group.pins), 'pin')}" if more else f"▼ pin {first}"
    alone = f"node {captions.shown(group.node, room)}"
    yield "name", counted(group.nodes, "node") if group.nodes > 1 else alone
    role = "root" if group.level == 1 else "component"
    if group.leader:
        yield "detail", counted(group.components, "leader")
    elif group.components > 1:
        yield "detail", counted(group.components, role)
        yield "detail", group.kind
    else:
        yield "detail", f"{group.kind} root" if group.level == 1 else group.kind
    if group.factions:
        yield "detail", "factions {:,} : {:,}".format(*group.factions)
    if group.guaranteed:
        share = "" if group.guaranteed == group.nodes else f"{group.guaranteed:,} "
        yield "plan", f"{share}guaranteed"
