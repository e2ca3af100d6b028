"""Carry all networks, jobs and results to another stack, in one zip file."""
