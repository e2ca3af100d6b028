"""Pictures. One definition of each serves the command, a notebook and the web page.

choice           `plot`, which picks the chart for its subject
condensation     the components by level, after `merging` and `placement`
budgets          the budget curve
outcomes         steady states and trajectories
captions, style  the words and the look that all charts share
files            charts as files
"""
