"""The search for the pins that move some targets furthest the wanted way.

search    the way in
aim       what is asked, and each node's pull on the score
scorer    the score under any pins on some candidates
singles   the best single pins
choice    the best pins among some candidates: all plans, or greedily with swaps
"""
