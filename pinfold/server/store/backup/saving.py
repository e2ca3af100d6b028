"""Write a backup, while the stack goes on working."""

import io
import json
from contextlib import suppress
from datetime import UTC, datetime
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl

from pinfold.server.records import ConflictError, NotFoundError, StoredNetwork, new_id
from pinfold.server.store import export, graphs, networks, schema
from pinfold.server.store.backup.contents import PARTS, VERSION, Contents, Manifest, Totals
from pinfold.server.store.database import Cypher, Database, Row, lock

Snapshot = tuple[Contents, dict[str, pl.DataFrame]]


def save(db: Database, file: IO[bytes]) -> Totals:
    """Each network is saved with its jobs as they stood at one moment."""
    schema.require_current(db)
    rows = db("""MATCH (j:Job) RETURN j.network AS id UNION MATCH (n:Network) RETURN n.id AS id""")
    ids, totals = sorted(row["id"] for row in rows), Totals()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for network in ids:
            contents, tables = _snapshot(db, network)
            for name, table in tables.items():
                table.write_parquet(packed := io.BytesIO())
                archive.writestr(f"{network}/{name}.parquet", packed.getvalue())
            for job in contents.jobs:
                for part, data in _parts(db, job).items():
                    archive.writestr(f"{network}/{job['id']}/{part}", data)
            archive.writestr(f"{network}/contents.json", contents.model_dump_json())
            totals.add(contents)
        made = datetime.now(UTC)
        manifest = Manifest(pinfold_backup=VERSION, id=new_id(), made=made, networks=ids)
        archive.writestr("manifest.json", manifest.model_dump_json())
    return totals


def _snapshot(db: Database, network: str) -> Snapshot:
    while True:
        jobs = _jobs(db, network)
        # An import that ends between these two reads has not ended in `jobs`.
        if not lock(db, "Network", network):
            return Contents(network=None, jobs=jobs), {}
        with suppress(NotFoundError):  # it was deleted meanwhile
            return networks.read_whole(db, networks.get(db, network), _read)


def _read(db: Cypher, stored: StoredNetwork) -> Snapshot:
    try:
        network = graphs.load(db, stored)
    except ConflictError as error:
        raise ConflictError(f"network {stored.id}: {error}, or delete it") from None
    nodes = export.read_nodes(db, stored).select("id", *export.OF_JOBS)
    edges = {
        "source": network.sources,
        "target": network.targets,
        "weight": network.weights,
        "assumed": network.assumed,
    }
    contents = Contents(network=stored.model_dump(mode="json"), jobs=_jobs(db, stored.id))
    return contents, {"nodes": nodes, "edges": pl.DataFrame(edges)}


def _jobs(db: Cypher, network: str) -> list[Row]:
    rows = db(
        """MATCH (j:Job {network: $network}) WITH j ORDER BY j.id
        SET j.lock = true REMOVE j.lock
        RETURN j {.id, .network, .revision, .stale, .kind, .options, .status, .progress, .error,
            .attempts, .key, .digest, .plan, .wrote, created: toString(j.created),
            started: toString(j.started), finished: toString(j.finished),
            upload: head([(j)-[:TAKES]->(input) | input.upload])} AS job""",
        network=network,
    )
    return [row["job"] for row in rows]


def _parts(db: Cypher, job: Row) -> dict[str, bytes | str]:
    """Results never change, so they can be read one by one, after the snapshot."""
    rows = db(
        """MATCH (j:Job {id: $job}) OPTIONAL MATCH (j)-[:TAKES]->(input)
        OPTIONAL MATCH (j {status: $status})-[:GAVE]->(result)
        RETURN input.options AS options, result.json AS json, result.members AS members""",
        job=job["id"],
        status=job["status"],
    )
    if not rows:
        raise ConflictError(f"job {job['id']} was deleted during the backup; run it again")
    options, result, members = rows[0].values()
    found = (options, job.pop("upload"), result, None if members is None else json.dumps(members))
    return {part: data for part, data in zip(PARTS, found, strict=True) if data is not None}
