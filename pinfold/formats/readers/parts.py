"""Files that hold several arrays or networks, of which `part` picks one."""

from collections.abc import Sequence

from pinfold.support.errors import InputError, listing, quoted


def choose_part(names: Sequence[str], part: str | None, what: str) -> int:
    """The place of the one that is wanted. Those without a name go by their number."""
    names = [name or str(k) for k, name in enumerate(names, 1)]
    held = f"the file holds the {what}{'s' * (len(names) > 1)} {listing(names, 12)}"
    if part is None:
        if len(names) > 1:
            raise InputError(f"{held}; choose one with `part`, by name or by number from 1")
        return 0
    numbers = [str(k) for k in range(1, len(names) + 1)]
    for known in (names, [name.lower() for name in names], numbers):
        wanted = part if known is names else part.lower()
        if known.count(wanted) == 1:
            return known.index(wanted)
    raise InputError(
        f"`part` is {quoted(part)}, but {held}; give a name that stands there once, or a number"
    )


def part_layout(names: Sequence[str], chosen: int, what: str) -> tuple[str, ...]:
    return (f"{what} {quoted(names[chosen] or chosen + 1)} of {len(names)}",) * (len(names) > 1)
