"""A change to a network, as it is sent in JSON, and the network that it makes."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
import polars as pl
from pydantic import BeforeValidator, Field

from pinfold.formats.records import Edge, EdgeRecords, named_edge
from pinfold.network.assembly import assemble
from pinfold.network.network import Network
from pinfold.network.reading import Reading
from pinfold.network.roster import Roster, require_nodes
from pinfold.server.uploads import LONGEST_ID
from pinfold.support.errors import InputError, listing, quoted
from pinfold.support.validation import NodeId, Options

_PAIR = ["source", "target"]
_ENDS = dict.fromkeys(_PAIR, pl.String)
_EARLIER = "before an edit: "


class Pair(Options):
    """The edge by which the source influences the target."""

    source: NodeId
    target: NodeId


class Edit(Options):
    """Removals come first, so an edge that is removed and added gets a new weight.

    In every edge the source influences the target, however the network was first read.
    """

    remove_edges: tuple[Annotated[Pair, BeforeValidator(named_edge)], ...] = ()
    remove_nodes: tuple[NodeId, ...] = Field((), description="Their edges go with them.")
    add_nodes: tuple[NodeId, ...] = Field((), description="The ends of new edges need no mention.")
    add_edges: tuple[Annotated[Edge, BeforeValidator(named_edge)], ...] = ()
    leaders: tuple[NodeId, ...] | Literal["sources"] | None = Field(
        None, description="All the leaders from now on. By default they stay."
    )

    def check_against(self, network: Roster) -> None:
        """Refuse what can be told from ids alone."""
        ends = [end for edge in self.remove_edges for end in (edge.source, edge.target)]
        require_nodes(network, dict.fromkeys(self.remove_nodes), "remove_nodes")
        require_nodes(network, dict.fromkeys(ends), "remove_edges")
        new = {*self.add_nodes, *(end for e in self.add_edges for end in (e.source, e.target))}
        if len(longest := max(new, key=len, default="")) > LONGEST_ID:
            raise InputError(f"the id {quoted(longest)} is too long; the limit is {LONGEST_ID:,}")
        if self.leaders == "sources":
            return
        leaders = network.leaders if self.leaders is None else self.leaders
        if gone := sorted(set(leaders) & set(self.remove_nodes) - new):
            raise InputError(f"`remove_nodes` has the leader {listing(gone)}; give new `leaders`")
        require_nodes(network, [leader for leader in leaders if leader not in new], "leaders")

    def apply(self, network: Network) -> Network:
        """The edited network, whose structure is found anew.

        >>> from pinfold import from_edges
        >>> edit = Edit.parse({"remove_nodes": ["a"], "add_edges": [["c", "d", -1]]})
        >>> edit.apply(from_edges([("a", "b"), ("b", "c")])).ids.tolist()
        ['b', 'c', 'd']
        """
        self.check_against(network)
        edges = self._kept_edges(network)
        ids = network.ids[~network.mask(self.remove_nodes)].tolist()
        notes = [_EARLIER + note.removeprefix(_EARLIER) for note in network.notes]
        if self.add_edges or self.add_nodes:
            records = EdgeRecords.model_construct(edges=list(self.add_edges), nodes=self.add_nodes)
            added = records.to_network(Reading(unknown_sign=network.reading.unknown_sign))
            if twice := _shown(_edges(added).join(edges, _PAIR, "semi")):
                raise InputError(
                    f"`add_edges`: the network has {twice} already; to change an edge, name it in "
                    "`remove_edges` too"
                )
            edges = pl.concat([edges, _edges(added)])
            ids += added.ids.tolist()
            notes += added.notes
        if (self.add_edges or self.remove_edges) and (
            network.reading.reverse or network.reading.undirected
        ):
            notes.append(
                "the edit's edges were taken as they are: `reverse` and `undirected` apply only "
                "to an import"
            )

        leaders = network.leaders if self.leaders is None else self.leaders
        nodes, notes = pl.Series(ids, dtype=pl.String), list(dict.fromkeys(notes))
        edited = assemble(edges.drop("assumed"), Reading(leaders=leaders), notes, nodes)
        marks = _edges(edited).select(_PAIR).join(edges, _PAIR, "left", maintain_order="left")
        reading = network.reading.model_copy(update={"leaders": leaders})
        return replace(edited, assumed=np.array(marks["assumed"], dtype=bool), reading=reading)

    def _kept_edges(self, network: Network) -> pl.DataFrame:
        edges = _edges(network)
        pairs = [(edge.source, edge.target) for edge in self.remove_edges]
        removed = pl.DataFrame(pairs, _ENDS, orient="row")
        if missing := _shown(removed.join(edges, _PAIR, "anti")):
            raise InputError(
                f"`remove_edges`: the network has no edge {missing}; the source is the node "
                "that influences"
            )
        gone = network.mask(self.remove_nodes)
        edges = edges.filter(~(gone[network.sources] | gone[network.targets]))
        return edges.join(removed, _PAIR, "anti")


def _edges(network: Network) -> pl.DataFrame:
    ids = pl.Series(network.ids.tolist(), dtype=pl.String)
    ends = {"source": ids.gather(network.sources), "target": ids.gather(network.targets)}
    return pl.DataFrame({**ends, "weight": network.weights, "assumed": network.assumed})


def _shown(edges: pl.DataFrame) -> str:
    return listing(edges.select(_PAIR).rows())
