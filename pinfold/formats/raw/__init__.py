"""From a file's bytes to its text.

packing   archives and compression
decoding  encodings and line ends
bounds    the most that a file may hold
"""
