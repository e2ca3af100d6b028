"""Pictures. One definition of each serves the command, a notebook and the web page.

choice, views    `plot`, which picks the chart for its subject; what may be asked of it
nodes/           the network itself, or a part of it
condensation     the components by level, after `merging` and `placement`
budgets          the budget curve
outcomes         steady states and trajectories
captions, style  the words and the look that all charts share
parts            the bands and signed arrows that the first two share
files            charts as files
"""
