"""The same nodes, edges and condensation in bare batches, under labels of their own."""

import numpy as np
import polars as pl

import pinfold
from pinfold.numerics.digraphs import edges_of
from pinfold.server.store.database import Database

BATCH = 20_000


def import_network(db: Database, key: str, network: pinfold.Network) -> int:
    """Returns how many edges it made."""
    db("CREATE INDEX bare_id IF NOT EXISTS FOR (n:Bare) ON (n.network, n.id)")
    db("CALL db.awaitIndexes()")

    def create(label: str, table: pl.DataFrame) -> np.ndarray:
        query = f"""UNWIND $rows AS row CREATE (n:{label}) SET n = row
            RETURN collect(elementId(n)) AS ids"""
        batches = table.with_columns(network=pl.lit(key)).iter_slices(BATCH)
        made = [db(query, rows=batch.to_dicts())[0]["ids"] for batch in batches]
        return np.array([id for ids in made for id in ids], dtype=object)

    def join(kind: str, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray | None) -> int:
        query = f"""UNWIND range(0, size($tail) - 1) AS i
            MATCH (u) WHERE elementId(u) = $tail[i] MATCH (v) WHERE elementId(v) = $head[i]
            CREATE (u)-[:{kind} {{weight: $weight[i]}}]->(v) RETURN count(*) AS count"""
        made = 0
        for part in (slice(k, k + BATCH) for k in range(0, len(tails), BATCH)):
            weight = [] if weights is None else weights[part].tolist()
            made += db(query, tail=tails[part].tolist(), head=heads[part].tolist(), weight=weight)[
                0
            ]["count"]
        return made

    nodes = create("Bare", pinfold.membership(network).to_frame())
    components = create("BareComponent", pinfold.condensation(network).to_frame().drop("feeds"))
    tails, heads = edges_of(network.structure.feeds)
    join("BARE_FEEDS", components[tails], components[heads], None)
    return join("BARE", nodes[network.sources], nodes[network.targets], network.weights)


def write_back(db: Database, key: str, table: pl.DataFrame) -> None:
    query = "UNWIND $rows AS row MATCH (n:Bare {network: $key, id: row.id}) SET n += row"
    for batch in table.iter_slices(BATCH):
        db(query, key=key, rows=batch.to_dicts())
