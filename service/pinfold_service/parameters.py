"""What the routes have in common: the parts, the network in the path, and paging."""

from typing import Annotated

from fastapi import Depends, Request
from pydantic import ConfigDict, Field

from pinfold.store import networks
from pinfold.store.database import Database
from pinfold.store.records import StoredNetwork
from pinfold.validation import Options
from pinfold_service.dispatch import Dispatcher


async def _database(request: Request) -> Database:
    db: Database = request.app.state.db
    return db


async def _dispatcher(request: Request) -> Dispatcher:
    dispatcher: Dispatcher = request.app.state.dispatcher
    return dispatcher


Db = Annotated[Database, Depends(_database)]
Queue = Annotated[Dispatcher, Depends(_dispatcher)]


def _network(db: Db, network: str) -> StoredNetwork:
    return networks.get(db, network)


Stored = Annotated[StoredNetwork, Depends(_network)]
Index = Annotated[int, Field(ge=0, lt=2**53)]

_CURSOR = "The `next` of the page before."


class Paging(Options):
    """An unknown parameter is refused: a misspelt filter must not pass for no filter."""

    model_config = ConfigDict(defer_build=False)  # FastAPI warns of a deferred query model

    limit: int = Field(1000, ge=1, le=10_000, description="The most items on a page.")
    cursor: str | None = Field(None, pattern="^[0-9a-f]{24}$", description=_CURSOR)

    @property
    def filters(self) -> dict[str, object]:
        return self.model_dump(exclude={"limit", "cursor"}, exclude_none=True)


class NumberedPaging(Paging):
    cursor: str | None = Field(None, pattern="^[0-9]{1,15}$", description=_CURSOR)

    @property
    def after(self) -> int:
        return -1 if self.cursor is None else int(self.cursor)
