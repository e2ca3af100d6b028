"""Who is in a network: all that checking options needs to know of it."""

from collections.abc import Collection
from typing import Protocol

from pinfold.support.errors import InputError, listing


class Roster(Protocol):
    """A `Network` is one, and so is a stored network, which can tell without being loaded."""

    @property
    def leaders(self) -> tuple[str, ...]: ...
    @property
    def fingerprint(self) -> str: ...
    def unknown(self, ids: Collection[str]) -> list[str]: ...
    def other_followers(self, ids: Collection[str]) -> list[str]: ...


def require_nodes(network: Roster, ids: Collection[str], option: str) -> None:
    if unknown := network.unknown(ids):
        raise unknown_nodes(unknown, option)


def unknown_nodes(ids: list[str], option: str | None = None) -> InputError:
    prefix = f"`{option}`: " if option else ""
    return InputError(f"{prefix}the network has no node {listing(ids)}; ids are case-sensitive")
