"""All of a network's nodes at once, with what jobs wrote back."""

import polars as pl

from pinfold.network.assembly import sort_ids
from pinfold.server.records import ConflictError, StoredNetwork, StoredNode
from pinfold.server.store import networks
from pinfold.server.store.database import Cypher, Database
from pinfold.server.store.graphs import BATCH, REPLACED

_COLUMNS = [name for name in StoredNode.model_fields if name != "network"]
OF_JOBS = _COLUMNS[_COLUMNS.index("faction") + 1 :]


def node_table(db: Database, stored: StoredNetwork) -> pl.DataFrame:
    """Of this revision and never of two jobs, without the columns that no job has written."""

    def read(tx: Cypher, network: StoredNetwork) -> pl.DataFrame:
        if network.graph != stored.graph:
            raise ConflictError(REPLACED)
        return read_nodes(tx, network)

    table = networks.read_whole(db, stored, read)
    return table.drop(name for name in OF_JOBS if table[name].null_count() == table.height)


def read_nodes(db: Cypher, stored: StoredNetwork) -> pl.DataFrame:
    """In the order of the network's ids."""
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
    table = pl.DataFrame(rows, _COLUMNS, orient="row", infer_schema_length=None)
    return sort_ids(table["id"]).to_frame().join(table, on="id", maintain_order="left")
