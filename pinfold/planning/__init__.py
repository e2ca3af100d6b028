"""Choosing the pins (Section V of the paper)."""
