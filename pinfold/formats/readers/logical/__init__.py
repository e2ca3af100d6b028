"""Logical models, in which a rule gives each node's next level.

boolnet, sbml  the two formats
terms          a rule as a tree, and the sign of each regulator in it
model          from rules to edges
"""
