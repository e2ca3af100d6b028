"""Carry all networks, jobs and results to another stack, in one zip file.

contents           what a backup holds
saving, restoring  writing one, and reading it back
"""
