"""The jobs that the nodes' properties came from. Each kind writes its own, under its own pins."""

from pinfold.questions.jobs import JOB_KINDS
from pinfold.results.pins import intervention
from pinfold.server.records import Job, Source, StoredNetwork
from pinfold.server.store import jobs, results
from pinfold.server.store.database import Cypher

REMEMBERED = 64

_settings: dict[str, object] = {}  # by job; a result never changes, and may be large


def sources(db: Cypher, network: StoredNetwork) -> list[Source]:
    """The latest first."""
    stamps = (network.stamps[kind.stamp] for kind in JOB_KINDS.values() if kind.writes)
    found = [jobs.get(db, job) for job in stamps if job]
    found.sort(key=lambda job: job.finished or job.created, reverse=True)
    settings = [_setting(db, job) if len(found) > 1 else None for job in found]
    return [
        Source(
            job=job.id,
            kind=job.kind,
            properties=tuple(JOB_KINDS[job.kind].writes),
            same_pins=setting == settings[0],
        )
        for job, setting in zip(found, settings, strict=True)
    ]


def _setting(db: Cypher, job: Job) -> object:
    if (setting := _settings.get(job.id)) is None:
        if len(_settings) >= REMEMBERED:
            _settings.clear()
        setting = _settings[job.id] = intervention(results.pinning(db, job))
    return setting
