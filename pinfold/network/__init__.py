"""A signed network, and what its signs and topology decide (Section II of the paper).

network     the nodes and edges, as arrays
structure   components, their kinds and their factions
kinds       the names of those kinds
roster      who is in a network, which a stored one can tell too
likeness    the ids that a mistyped one may have meant
reading     the options that turn rows into a network
assembly    from rows to a network
origin      how a file was read
generators  seeded networks
"""
