"""``python -m pinfold_service`` starts the service."""

import sys

import uvicorn

from pinfold.settings import Settings
from pinfold.store import schema
from pinfold.store.database import UNAVAILABLE, Database
from pinfold_service.app import create_app


def main() -> None:
    settings = Settings()
    db = Database(settings)
    try:
        schema.prepare(db)
    except schema.FormatError as error:
        sys.exit(f"error: {error}")
    except UNAVAILABLE as error:
        sys.exit(f"error: Neo4j does not answer; check the PINFOLD_NEO4J_* variables ({error})")
    uvicorn.run(
        create_app(settings, db),
        host=settings.host,
        port=settings.port,
        timeout_graceful_shutdown=3,
    )


if __name__ == "__main__":
    main()
