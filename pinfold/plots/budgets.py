"""The budget curve."""

import altair as alt

from pinfold.plots import captions
from pinfold.plots.style import BLUE, ORANGE, PALE, colours, framed, layer
from pinfold.results.curve import Curve, proof
from pinfold.results.planning import plans_searched

FOUND = "Guaranteed by the best plan found"
TICKS = 8


def chart(curve: Curve) -> alt.LayerChart:
    """Steps, not slopes: between two budgets, only the lower one's plan is known to hold."""
    last = curve.points[-1]
    limit = f"Upper bound on any {plans_searched(curve)}"
    rows = [point.model_dump() for point in curve.points]
    unproven = [row | {"legend": limit} for row in rows if not row["optimal"]]
    colour = colours({FOUND: BLUE, limit: ORANGE}) if unproven else alt.value(BLUE)

    x = alt.X("budget:Q", title="Budget", axis=_axis(last.budget)).scale(nice=False)
    highest = max(point.upper_bound for point in curve.points)
    y_axis = _axis(highest, grid=True)
    y = alt.Y("guaranteed_value:Q", title="Guaranteed").axis(y_axis).scale(domain=[0, highest or 1])
    tooltip = [
        alt.Tooltip("budget:Q", title="Budget"),
        alt.Tooltip("guaranteed_value:Q", title="Guaranteed", format=","),
        alt.Tooltip("upper_bound:Q", title="At most", format=","),
    ]
    found = layer(row | {"legend": FOUND} for row in rows).encode(x=x, y=y, color=colour)
    layers = [
        found.mark_line(interpolate="step-after", strokeWidth=2),
        found.mark_circle(size=60 if len(rows) < 40 else 14, opacity=1).encode(tooltip=tooltip),
    ]
    if unproven:
        limits = layer(unproven).mark_point(shape="triangle-down", filled=True, size=50, opacity=1)
        layers.append(limits.encode(x=x, y="upper_bound:Q", color=colour, tooltip=tooltip))
    share = captions.share(curve, last.guaranteed_count, last.guaranteed_value)
    title = f"A budget of {last.budget:,} guarantees {share}"
    return framed(layers, title, [captions.terms(curve), captions.sentence(proof(curve))])


def _axis(highest: float, *, grid: bool = False) -> alt.Axis:
    """Whole numbers get no tick between them."""
    ticks = min(TICKS, highest or 1) if isinstance(highest, int) else TICKS
    return alt.Axis(tickCount=ticks, format=",~f", grid=grid, gridColor=PALE)
