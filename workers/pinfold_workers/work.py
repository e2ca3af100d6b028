"""What a job does: import a network, or compute on a stored one."""

from pinfold import progress
from pinfold.analysis import analyze
from pinfold.formats.uploads import read_upload
from pinfold.jobs import JOB_KINDS
from pinfold.results.plans import Plan
from pinfold.store import graphs, jobs, networks, results
from pinfold.store.database import Cypher, Database
from pinfold.store.jobs import Attempt


def store_network(db: Database, attempt: Attempt) -> None:
    progress.report("reading", 0)
    network = read_upload(attempt.upload or b"", attempt.options)
    summary = analyze(network)
    graphs.write_draft(db, attempt.id, attempt.job.network, network)

    def commit(tx: Cypher) -> None:
        results.keep(tx, attempt, summary)
        networks.publish(tx, attempt.id, attempt.options["name"], network, summary)

    db.transaction(commit)


def compute(db: Database, attempt: Attempt) -> None:
    kind, options = JOB_KINDS[attempt.job.kind], dict(attempt.options)
    stored = networks.get(db, attempt.job.network)
    network = graphs.load(db, stored)
    if plan_job := options.get("plan"):
        options["plan"] = Plan.model_validate_json(results.json_of(db, jobs.get(db, plan_job)))
    progress.report("computing", 0)
    results.write_back(db, attempt, stored, kind, network, kind.run(network, options))
