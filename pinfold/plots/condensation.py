"""The condensation by level, with a plan's pins and what they guarantee."""

from collections.abc import Iterator
from math import log10, tau
from typing import Any

import altair as alt

from pinfold.plots import captions
from pinfold.plots.parts import AT, arrows, level_bands
from pinfold.plots.placement import RING, Layout, arrange
from pinfold.plots.style import (
    BLUE,
    GREEN,
    GROUND,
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
from pinfold.results.plan import Plan
from pinfold.support.errors import counted

GUARANTEED = "Guaranteed share (ring)"
TRACK, OTHER_FACTION = "#dde2e8", "#f5d48c"
SIGNS = {1: "Positive", -1: "Negative", 0: "Both signs"}
FILLS = {"Cooperative": GREEN, "Balanced": ORANGE, "Unbalanced": PURPLE, "Leader": INK}
LINE_HEIGHT = 13
PINS_NAMED = 2  # beside one disc; the caption has more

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
        *level_bands(layout.bands),
        *_links(overview, layout),
        *_discs(overview, layout, planned=plan is not None),
        *_labels(overview, layout),
    ]
    title, notes = _caption(overview, plan)
    drawn = framed(layers, title, notes, layout.width, layout.bands[-1].bottom)
    drawn.usermeta = {"view": "components"}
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
    title, notes = captions.of_plan(plan)
    return title, [*notes, key]


def _links(overview: Overview, layout: Layout) -> list[alt.Chart]:
    rows = [
        {"sign": SIGNS[link.sign], "width": 1 + log10(link.pairs) / 2} for link in overview.links
    ]
    opacity = alt.when("indexof(lit, datum.link) >= 0").then(alt.value(1))
    opacity = opacity.when("length(lit) > 0").then(alt.value(0.2))
    faint = alt.value(0.85 if len(rows) < 30 else 0.5)
    return arrows([layout.path(link) for link in overview.links], rows, opacity.otherwise(faint))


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
        layer(discs).mark_arc(aria=False).encode(color=colour, **AT, **_SWEEP),
        layer(factions).mark_arc(color=OTHER_FACTION, aria=False).encode(**AT, **_SWEEP),
        layer(tracks).mark_arc(color=TRACK, aria=False).encode(**AT, **_SWEEP),
        layer(rings).mark_arc(aria=False).encode(color=colour, **AT, **_SWEEP),
        layer(halos)
        .mark_arc(fill="transparent", stroke=INK, cursor="pointer")
        .encode(strokeWidth=outline, tooltip="about:N", description="about:N", **AT, **_SWEEP),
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
        .encode(text="text:N", **AT)
        for outline in (pale, {})
        for name, style in styles.items()
    ]


def _words(group: Group, room: int) -> Iterator[tuple[str, str]]:
    """All that colour shows is also said, each line with its style."""
    named = group.pins if len(group.pins) <= PINS_NAMED + 1 else group.pins[:PINS_NAMED]
    for node in named:
        yield "plan", f"▼ pin {captions.shown(node, room)}"
    if more := len(group.pins) - len(named):
        yield "plan", f"▼ {more:,} more pins"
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
