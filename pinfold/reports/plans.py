"""The reports of a plan, a budget curve and an explanation."""

from itertools import pairwise

from pinfold.errors import counted
from pinfold.reports.text import names, paragraphs, printable, table
from pinfold.results.plans import Curve, Explanation, Plan, Planning

BAR = 30  # characters
ROOTS_SHOWN = 10


def plan_report(result: Plan) -> str:
    new = result.pins[len(result.pins_in_place) :]
    share = _share(result, result.guaranteed_count, result.guaranteed_value)
    answer = f"With no {'further ' if result.pins else ''}pin, {share} are guaranteed."
    if new:
        answer = f"Pin {names([pin.node for pin in new], 50)} to guarantee {share}."
    if result.reached is False:
        answer = f"No plan was found that covers {result.cover:.1%}. {answer}"

    rows = [("Pins", f"{_spending(result, len(new))}; {_proof(result)}")]
    for leader in result.leaders if len(result.leaders) > 1 else ():
        if nodes := [pin.node for pin in new if pin.leader == leader.id]:
            rows.append((f"To {printable(leader.id)}", names(nodes, 50)))
    if result.pins_in_place:
        rows.append(("In place", names([pin.node for pin in result.pins_in_place])))
    if result.blocking_roots:
        rows.append(("In the way", f"the roots of {names(result.blocking_roots)}"))
    rows += [("Guaranteed", names(result.guaranteed)), *_terms(result)]
    if result.settling_steps:
        rows.append(("Settles in", f"about {counted(result.settling_steps, 'step')}"))
    return paragraphs(answer, table(rows), _why_so_little(result))


def _share(result: Planning, count: int, value: float) -> str:
    whole = result.followers if result.targets is None else result.targets
    text = f"{count:,} of {counted(whole, 'follower' if result.targets is None else 'target')}"
    if (value, result.total_value) != (count, whole):
        text += f", worth {value:,} of {result.total_value:,}"
    return f"{text} ({value / (result.total_value or 1):.1%})"


def _spending(result: Plan, pins: int) -> str:
    text = counted(pins, "pin") + ("" if result.cost == pins else f", costing {result.cost:,},")
    if result.budget is not None:
        text += f" of a budget of {result.budget:,},"
    return f"{text} among {counted(result.roots, 'root')}"


def _proof(result: Plan) -> str:
    if result.reached is False:
        return "no plan reaches the share" if result.optimal else "a plan may yet reach the share"
    if result.optimal:
        return "no plan is cheaper" if result.reached else "no plan does better"
    if result.reached:
        return f"not proven cheapest: a plan may cost as little as {result.least_cost:,}"
    return f"not proven best: a plan may guarantee up to {result.upper_bound:,}"


def _terms(result: Planning) -> list[tuple[str, str]]:
    bound, spread = max(abs(leader.state) for leader in result.leaders), result.follower_bound or 0
    holds = {
        "structural": "all initial states, weights and signs",
        "signed": "all initial states and weights",
        "bounded": f"all followers' initial states within [-{spread:g}, {spread:g}]",
        "known": f"one set of initial states: {result.initial_states}",
    }
    return [
        ("Guarantee", f"{result.guarantee}: they end within [-{bound:g}, {bound:g}]"),
        ("Holds for", holds[result.guarantee]),
    ]


def _why_so_little(result: Plan) -> str:
    if not (obstacle := result.obstacle):
        return ""
    held, roots = counted(obstacle.followers, "node"), counted(obstacle.unpinned_roots, "more root")
    return (
        f"Why so few: {held} in or below the component of {printable(obstacle.node)} count only "
        f"after pinning {roots}.\n"
        "If followers start within [-B, B], `guarantee` bounded `follower_bound` B may prove far "
        "more.\n'pinfold curve' shows what each budget buys."
    )


def curve_report(result: Curve) -> str:
    last = result.points[-1]
    answer = f"A budget of {last.budget:,} guarantees "
    answer += f"{_share(result, last.guaranteed_count, last.guaranteed_value)}."
    rises = [(a, b) for a, b in pairwise(result.points) if b.guaranteed_value > a.guaranteed_value]
    if rises:
        a, b = max(rises, key=lambda pair: pair[1].guaranteed_value - pair[0].guaranteed_value)
        answer += (
            f" The largest step is from {a.guaranteed_value:,} at {a.budget:,} "
            f"to {b.guaranteed_value:,} at {b.budget:,}."
        )
    rows = [
        (
            f"{point.budget:,}",
            f"{point.guaranteed_value:,}",
            "" if point.optimal else f"{point.upper_bound:,}",
            "#" * round(BAR * point.guaranteed_value / (result.total_value or 1)),
        )
        for point in (result.points[0], *(higher for _, higher in rises))
    ]
    header = ("budget", "guaranteed", "at most" if any(row[2] for row in rows) else "", "")
    return paragraphs(answer, table([header, *rows]), table(_terms(result)))


def explanation_report(result: Explanation) -> str:
    node, lacking = printable(result.node), result.missing_pins
    answer = (
        f"{node} is sure to end within [{result.low:.6g}, {result.high:.6g}] if followers start "
        f"within [-{result.follower_bound:g}, {result.follower_bound:g}]."
    )
    pins = "no pins were found that give it"
    if lacking is not None:
        pins = names([f"{pin.node} to {pin.leader}" for pin in lacking])
    rows = [
        ("Leaders' range", f"[-{result.bound:g}, {result.bound:g}]"),
        ("Guarantees", names(result.guaranteed_by)),
        ("Pins upstream", names([pin.node for pin in result.pins])),
        (f"Lacks for {result.guarantee}", pins),
        ("Depends on", counted(len(result.roots), "unpinned root")),
    ]
    roots = [
        (printable(root.id), f"{root.gain:.4g}", root.behaviour, f"{root.size:,}")
        for root in result.roots[:ROOTS_SHOWN]
    ]
    strongest = table([("root", "gain", "behaviour", "size"), *roots]) if roots else ""
    return paragraphs(answer, table(rows), strongest)
