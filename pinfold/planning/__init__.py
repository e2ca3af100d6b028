"""The searches for pins (Section V of the paper).

problem, terms  what a planner is asked, and what nodes are worth and cost
offers, speed   the ways to pin a root, and which of its nodes settles it soonest
base, planners  what all planners do, and which one serves which guarantee
by_roots/       `structural` and `signed`, over groups of roots
by_gains/       `bounded` and `known`, over gains
by_shields/     the first two with holds, which may go on any node
by_updates/     the other two on all nodes; it builds on `by_gains`
steering/       the pins that move targets up or down
subsets         plans as subsets of candidates, for those two
search, ilp     what the searches share, and HiGHS through PuLP
amounts         which sums of values or costs count as equal
budgets         one budget, the cheapest plan, and the curve
credit          what the pins add, and which others would do as well
reasons         why a plan does not guarantee more
"""
