"""The report of a plan."""

from pinfold.cli.reports.text import names, paragraphs, table
from pinfold.errors import counted
from pinfold.results.plans import Plan


def plan_report(result: Plan) -> str:
    count = f"{result.guaranteed_count:,} of {counted(result.followers, 'follower')}"
    share = f"{count} ({result.guaranteed_count / max(result.followers, 1):.1%})"
    answer = f"With no pin, {share} are guaranteed."
    if result.pins:
        answer = f"Pin {names([pin.node for pin in result.pins], 50)} to guarantee {share}."
    budget = f"{counted(len(result.pins), 'pin')} of a budget of {result.budget:,}"
    proof = "no plan does better"
    if not result.optimal:
        proof = f"not proven best: a plan may guarantee up to {result.upper_bound:,}"
    bound = max(abs(leader.state) for leader in result.leaders)
    return paragraphs(
        answer,
        table(
            [
                ("Pins", f"{budget}, among {counted(result.roots, 'root')}; {proof}"),
                ("Leader", names(list(dict.fromkeys(pin.leader for pin in result.pins)))),
                ("Guaranteed", names(result.guaranteed)),
                ("Guarantee", f"{result.guarantee}: they end within [-{bound:g}, {bound:g}]"),
                ("Holds for", "all initial states, weights and signs"),
            ]
        ),
    )
