"""Leaders, and the pins that tie followers to them."""

from pinfold.support.records import Record
from pinfold.support.validation import Number


class Leader(Record):
    id: str
    state: Number


class Pin(Record):
    """A new positive edge from a leader to a follower."""

    node: str
    leader: str
