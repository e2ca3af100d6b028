"""The application, put together from its routes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.responses import RedirectResponse

from pinfold.settings import Settings
from pinfold.store.database import Database
from pinfold_service import problems
from pinfold_service.dispatch import Dispatcher
from pinfold_service.routes import components, exports, health, jobs, networks, nodes
from pinfold_service.sweeper import sweeping


def create_app(settings: Settings, db: Database) -> FastAPI:
    dispatcher = Dispatcher(settings, db)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        with sweeping(db, dispatcher):
            yield

    app = FastAPI(
        title="Pinfold",
        summary="Which nodes of a signed network to pin, and which ones that guarantees.",
        version=version("pinfold"),
        lifespan=lifespan,
        redoc_url=None,
        responses=problems.RESPONSES,
    )
    app.state.db, app.state.dispatcher = db, dispatcher
    problems.install(app)
    app.include_router(health.router)
    for resource in (networks, nodes, components, exports, jobs):
        app.include_router(resource.router, prefix="/v1")
    app.add_api_route("/", lambda: RedirectResponse("/docs"), include_in_schema=False)
    return app
