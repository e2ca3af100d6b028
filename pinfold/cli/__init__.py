"""The `pinfold` command."""

from pinfold.cli.commands import main

__all__ = ["main"]
