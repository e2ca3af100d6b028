"""All of a network's nodes at once, with what jobs wrote back."""

import polars as pl

from pinfold.assembly import sort_ids
from pinfold.store import networks
from pinfold.store.database import Cypher
from pinfold.store.graphs import BATCH
from pinfold.store.records import ConflictError, StoredNetwork, StoredNode

_ATTEMPTS = 3
_COLUMNS = [name for name in StoredNode.model_fields if name != "network"]
_OF_JOBS = _COLUMNS[_COLUMNS.index("faction") + 1 :]


def node_table(db: Cypher, stored: StoredNetwork) -> pl.DataFrame:
    """In the order of the network's ids, without the columns that no job has written."""
    for _ in range(_ATTEMPTS):
        table = _read(db, stored)
        # A job that wrote back meanwhile would leave a mix of two results.
        before, stored = stored, networks.get(db, stored.id)
        if stored == before:
            unwritten = [name for name in _OF_JOBS if table[name].null_count() == table.height]
            in_order = sort_ids(table["id"]).to_frame()
            return in_order.join(table.drop(unwritten), on="id", maintain_order="left")
    raise ConflictError("jobs keep changing the nodes; try again when they have ended")


def _read(db: Cypher, stored: StoredNetwork) -> pl.DataFrame:
    rows = []
    for start in range(0, stored.summary.nodes, BATCH):
        (batch,) = db(
            """MATCH (n:Node {graph: $graph}) WHERE $start <= n.position < $start + $count
            RETURN collect([name IN $names | n[name]]) AS rows""",
            graph=stored.graph,
            start=start,
            count=BATCH,
            names=_COLUMNS,
        )
        rows += batch["rows"]
    return pl.DataFrame(rows, _COLUMNS, orient="row", infer_schema_length=None)
