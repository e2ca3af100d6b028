"""Where the states go under leaders and pins.

control   leaders and pins, laid over a network
system    x(k+1) = A x(k) + u, and its iteration
start     x(0)
limits    Theorems 1 and 2, and which followers are contained
gains/    how far each root moves each node
settling  how long the limits take
"""
