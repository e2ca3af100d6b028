"""The stored format's version and its indexes."""

from typing import LiteralString

from pinfold.store.database import Database

FORMAT_VERSION = 1

# Neo4j does not use a composite index for its first property alone, hence the single ones.
_INDEXES: tuple[LiteralString, ...] = (
    "CONSTRAINT network_id IF NOT EXISTS FOR (n:Network) REQUIRE n.id IS UNIQUE",
    "CONSTRAINT graph_id IF NOT EXISTS FOR (g:Graph) REQUIRE g.id IS UNIQUE",
    "CONSTRAINT job_id IF NOT EXISTS FOR (j:Job) REQUIRE j.id IS UNIQUE",
    "INDEX job_network IF NOT EXISTS FOR (j:Job) ON (j.network)",
    "INDEX job_status IF NOT EXISTS FOR (j:Job) ON (j.status)",
    "INDEX node_network IF NOT EXISTS FOR (n:Node) ON (n.network)",
    "INDEX node_id IF NOT EXISTS FOR (n:Node) ON (n.network, n.id)",
    "INDEX node_position IF NOT EXISTS FOR (n:Node) ON (n.graph, n.position)",
    "INDEX component_network IF NOT EXISTS FOR (c:Component) ON (c.network)",
    "INDEX component_id IF NOT EXISTS FOR (c:Component) ON (c.graph, c.id)",
)


class FormatError(RuntimeError):
    """The database was written by a later release."""


def prepare(db: Database) -> None:
    """Mark an empty database as ours and index it. Refuse a format that we do not know."""
    db("CREATE CONSTRAINT store_name IF NOT EXISTS FOR (s:Store) REQUIRE s.name IS UNIQUE")
    (store,) = db(
        """MERGE (s:Store {name: 'pinfold'}) ON CREATE SET s.format_version = $version
        RETURN s.format_version AS version""",
        version=FORMAT_VERSION,
    )
    if store["version"] != FORMAT_VERSION:
        raise FormatError(
            f"the database holds format {store['version']}, and this release of Pinfold reads "
            f"format {FORMAT_VERSION}; upgrade Pinfold. Nothing was changed."
        )
    for index in _INDEXES:
        db(f"CREATE {index}")
    db("CALL db.awaitIndexes(300)")
