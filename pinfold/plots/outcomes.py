"""Where the followers go, against the leaders' range (the paper's simulation figure)."""

import altair as alt
import numpy as np
import polars as pl
from scipy.optimize import isotonic_regression

from pinfold.plots import captions
from pinfold.plots.style import BLUE, GREY, HEIGHT, INK, MUTED, ORANGE, colours, framed, layer
from pinfold.results.outcome import Outcome, follower_count
from pinfold.results.plan import Plan
from pinfold.results.simulation import NodeTrajectory, Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.results.text import rounded_up
from pinfold.support.errors import counted

BAND, BAND_COLOUR = "Leaders' range", "#d3e6f3"
LINEAR_STEPS = 100  # a longer run is drawn on a logarithmic axis, as most happens early
MOST_POINTS = 500
MOST_NAMES = 30
MOST_LABELS, LABEL_HEIGHT = 26, 12  # so many fit beside the trajectories


def trajectories(simulation: Simulation, plan: Plan | None) -> alt.LayerChart:
    """Colour tells the plan's promise. The last state would not: a node may near L from outside."""
    leaders = {leader.id for leader in simulation.leaders}
    followed = [node for node in simulation.trajectory.nodes if node.id not in leaders]
    followers = follower_count(simulation, simulation.to_frame())
    promised = set(plan.guaranteed if plan else ())
    inside, outside = "", "Followers"
    legend = {outside: MUTED}
    if plan:
        inside = captions.guaranteed(plan)
        outside = "Not guaranteed" if plan.targets is None else "Not a guaranteed target"
        legend = {inside: BLUE, outside: ORANGE}
    colour = _with_band(simulation, legend)

    rows = [
        {
            "line": line,
            "node": captions.shown(node.id),
            "legend": inside if node.id in promised else outside,
            "step": simulation.trajectory.steps,
            "state": node.states,
        }
        for line, node in enumerate(followed)
    ]
    lines = (
        layer(rows)
        .transform_flatten(["step", "state"])
        .mark_line(strokeWidth=1.2, opacity=0.75, point=not simulation.steps)
        .encode(
            x=_steps(simulation.steps),
            y=alt.Y("state:Q", title="State"),
            color=colour,
            detail="line:N",
            tooltip=[alt.Tooltip("node:N", title="Node")],
        )
    )
    notes = [
        captions.setting(simulation),
        f"At the last step, every node is within {rounded_up(simulation.distance, 2)} of its "
        "predicted state.",
    ]
    if len(followed) < followers:
        sure = sum(node.id in promised for node in followed)
        among = f", {sure} of them guaranteed" if plan else ""
        notes.append(f"Shown is a sample of {len(followed)}{among}; it is not in proportion.")
    if len(simulation.trajectory.steps) <= simulation.steps:
        notes.append(f"Lines join {len(simulation.trajectory.steps)} steps, and may hide a swing.")
    title = f"{counted(followers, 'follower')} over {counted(simulation.steps, 'step')}"
    labels = _labels(simulation, followed) if len(followed) <= MOST_LABELS else []
    return framed([*_band(simulation, colour), lines, *labels], title, notes)


def _labels(simulation: Simulation, followed: list[NodeTrajectory]) -> list[alt.Chart]:
    """Each name stands as near to its line's end as the other names allow."""
    if not (followed := sorted(followed, key=lambda node: node.states[-1])):
        return []
    states = np.append(
        [node.states for node in followed], np.array([-1, 1]) * (simulation.bound or 0)
    )
    gap = (np.ptp(states) or 1) * LABEL_HEIGHT / HEIGHT * 1.15
    ends, steps = np.array([node.states[-1] for node in followed]), gap * np.arange(len(followed))
    lowest = isotonic_regression(ends - steps).x
    places = np.maximum(np.minimum(lowest, states.max() - steps[-1]), states.min()) + steps
    rows = [
        {"name": captions.shown(node.id, 20), "state": node.states[-1], "place": place}
        for node, place in zip(followed, places.tolist(), strict=True)
    ]
    ties = layer(rows).mark_rule(color=GREY, strokeWidth=0.6)
    ties = ties.encode(x=alt.value("width"), x2=alt.value(alt.expr("width + 16")))
    names = layer(rows).mark_text(x="width", dx=19, align="left", fontSize=11, color=INK)
    return [ties.encode(y="state:Q", y2="place:Q"), names.encode(y="place:Q", text="name:N")]


def limits(steady: SteadyState) -> alt.LayerChart:
    """The followers in order of the farthest value that they keep reaching."""
    mean, swing = pl.col("steady_state"), pl.col("amplitude")
    followers = (
        steady.nodes.to_frame()
        .filter(~pl.col("id").is_in([leader.id for leader in steady.leaders]))
        .sort(pl.when(mean < 0).then(mean - swing).otherwise(mean + swing), maintain_order=True)
        .with_columns(low=mean - swing, high=mean + swing)
        .with_row_index("rank", offset=1)
    )
    count = followers.height
    ranks = np.linspace(1, count, min(count, MOST_POINTS)).round().astype(int).tolist()
    widest_swing = (pl.col("rank") == swing.arg_max() + 1) & (swing > steady.error_bound)
    drawn = followers.filter(pl.col("rank").is_in(ranks) | widest_swing)
    names = {True: "Contained", False: "Not contained", None: "Followers"}
    rows = [
        row | {"id": captions.shown(row["id"], 1000), "legend": names[row["contained"]]}
        for row in drawn.to_dicts()
    ]
    legend = {names[None]: MUTED}
    title = f"Where {counted(count, 'follower')} end"
    if steady.bound is not None:
        legend = {names[True]: BLUE, names[False]: ORANGE}
        title = f"{steady.contained_count:,} of {counted(count, 'follower')} end within "
        title += captions.interval(steady.bound)
    colour = _with_band(steady, legend)

    x = alt.X("rank:Q", title="Followers, in order of where they end").scale(nice=False)
    if count <= MOST_NAMES:
        x = alt.X("id:N", title="Follower", sort=None).axis(labelAngle=-45, labelLimit=90)
    tooltip = [
        alt.Tooltip("id:N", title="Node"),
        alt.Tooltip("steady_state:Q", title="Steady state", format=".6~g"),
        alt.Tooltip("amplitude:Q", title="Amplitude", format=".6~g"),
    ]
    marks = layer(rows).encode(x=x, color=colour, tooltip=tooltip)
    y = alt.Y("steady_state:Q", title="Steady state")
    layers = [
        *_band(steady, colour),
        marks.mark_rule().encode(y="low:Q", y2="high:Q"),
        marks.mark_circle(size=70 if count <= 100 else 18, opacity=1).encode(y=y),
    ]
    notes = [captions.setting(steady)]
    if swinging := followers.filter(swing > steady.error_bound).height:
        widest = followers.select(swing.max()).item()
        notes.append(
            f"Bars show oscillation, in {swinging:,} of them and by up to {rounded_up(widest, 2)}."
        )
    if len(rows) < count:
        notes.append(f"Shown are {len(rows)} followers, at about even ranks from first to last.")
    notes.append(f"The error is at most {rounded_up(steady.error_bound, 2)}.")
    return framed(layers, title, notes)


def _steps(steps: int) -> alt.X:
    if steps <= LINEAR_STEPS:
        axis = alt.Axis(format="d", tickCount=min(steps, 10) or 1)
        return alt.X("step:Q", title="Step", axis=axis).scale(nice=False)
    ticks = [0, *(10**power for power in range(len(str(steps))))]
    axis = alt.Axis(values=ticks, format=",d", labelOverlap=True)
    return alt.X("step:Q", title="Step (logarithmic)", axis=axis).scale(type="symlog", nice=False)


def _with_band(outcome: Outcome, legend: dict[str, str]) -> alt.Color:
    return colours(legend if outcome.bound is None else legend | {BAND: BAND_COLOUR})


def _band(outcome: Outcome, colour: alt.Color) -> list[alt.Chart]:
    """[-L, L], with a dashed edge so that it shows under many lines, and in grey print."""
    if outcome.bound is None:
        return []
    band = layer([{"low": -outcome.bound, "high": outcome.bound, "legend": BAND}])
    edge = band.mark_rule(color=INK, strokeDash=[4, 4], strokeWidth=0.8)
    return [
        band.mark_rect().encode(y="low:Q", y2="high:Q", color=colour),
        edge.encode(y="low:Q"),
        edge.encode(y="high:Q"),
    ]
