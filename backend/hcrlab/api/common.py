"""What several routers share: dependencies, parts of requests, and kinds of response."""

import re
from collections.abc import Callable, Hashable
from typing import Annotated, Any, TypeVar

import orjson
from fastapi import Depends, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, StrictInt
from starlette.concurrency import run_in_threadpool

from hcrlab.access.visitors import Visitor
from hcrlab.engine.memory import refuse_beyond_memory
from hcrlab.engine.spec import LIVE_REPLICATE_YEARS, SimulationSpec
from hcrlab.errors import InputError, NotFoundError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.jobs.runner import Runner
from hcrlab.language import tr
from hcrlab.rules.candidate import Candidate
from hcrlab.store import Store, library, saved_rules

UPLOAD_BYTES = 40_000_000  # of a request that carries files, which base64 makes a third larger
LIVE_REPLICATES = 2000
LIVE_YEARS = 100
LIVE_MEGABYTES = 640

Answer = TypeVar("Answer")


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _runner(request: Request) -> Runner:
    runner: Runner = request.app.state.runner
    return runner


async def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


def _fishery_in_path(name: str, request: Request) -> Fishery:
    try:
        return library.load(request.app.state.store, name)
    except InputError as error:
        raise NotFoundError(error.field, error.problem, error.brief) from None


TheStore = Annotated[Store, Depends(_store)]
TheVisitor = Annotated[Visitor, Depends(_visitor)]
TheRunner = Annotated[Runner, Depends(_runner)]
FisheryInPath = Annotated[Fishery, Depends(_fishery_in_path)]
Seen = Annotated[
    int | None, Query(description="The meeting's revision as last read. If this was set since, the answer is 409")
]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class RuleChoice(Body):
    rule: str | None = Field(None, description="A preset, a family or `saved:ID`; by default the fishery's own")
    set: dict[str, Any] = Field({}, description="Parameters to change, such as `weights.preseason1`")

    def candidate(self, store: Store, fishery: Fishery, viewer: str | None = None) -> Candidate:
        """A guest's saved rule is found only for that guest, as `viewer`."""
        return saved_rules.resolve(store, fishery, self.rule, self.set, viewer)


class BaselineChoice(RuleChoice):
    rule: str | None = Field(None, description="As for any rule; by default the adopted one, or else the fishery's own")

    def candidate(self, store: Store, fishery: Fishery, viewer: str | None = None) -> Candidate:
        with plain_errors("against."):
            if self.rule is None:
                return saved_rules.baseline(store, fishery).changed(self.set, fishery.context)
            return super().candidate(store, fishery, viewer)


class FuturesChoice(Body):
    fishery: str = Field(description="A name, or NAME@VERSION for an earlier version of your own")
    oms: list[str] | None = Field(None, description="Operating models; by default the reference set")
    replicates: StrictInt | None = Field(None, description="For each operating model")
    years: StrictInt | None = None
    seed: StrictInt = 1
    assumptions: dict[str, Any] = Field(
        {}, description="Changes to the world, such as `survey_error`, or `what_if` with a what-if's key"
    )

    def futures(self, store: Store) -> SimulationSpec:
        return SimulationSpec.of(
            library.load(store, self.fishery),
            oms=self.oms,
            replicates=self.replicates,
            years=self.years,
            seed=self.seed,
            assumptions=self.assumptions,
        )

    def live_futures(self, store: Store) -> SimulationSpec:
        """The futures, if they are few enough to answer at once."""
        for field, asked, most in (
            ("replicates", self.replicates, LIVE_REPLICATES),
            ("years", self.years, LIVE_YEARS),
        ):
            if asked is not None and asked > most:
                raise InputError(field, tr("the limit for a live request is {most}. Submit a job for more", most=most))
        futures = self.futures(store)
        futures.refuse_beyond(LIVE_REPLICATE_YEARS, tr("a live request"))
        refuse_beyond_memory(futures, LIVE_MEGABYTES, tr("a live request"))
        return futures


async def read(store: Store, key: Hashable, query: Callable[[], Answer]) -> Answer:
    """What a query of the database gives. While nothing has been written, the last answer saves it and its thread."""
    kept = store.cache.entries()
    if key not in kept:
        kept[key] = await run_in_threadpool(query)
    answer: Answer = kept[key]
    return answer


async def live_futures(choice: FuturesChoice, store: Store) -> SimulationSpec:
    """A bundled fishery needs no database, and so no thread."""
    if choice.fishery in library.BUNDLED:
        return choice.live_futures(store)
    return await run_in_threadpool(choice.live_futures, store)


async def live_candidate(choice: RuleChoice, store: Store, fishery: Fishery, viewer: str | None) -> Candidate:
    """Only a saved rule needs the database, and so a thread."""
    if (choice.rule or "").startswith(saved_rules.PREFIX) or (
        choice.rule is None and isinstance(choice, BaselineChoice)
    ):
        return await run_in_threadpool(choice.candidate, store, fishery, viewer)
    return choice.candidate(store, fishery)


def as_json(content: object) -> Response:
    """Skips FastAPI's validation of the response, which is too slow for the live path. Tests do it instead."""
    return Response(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), media_type="application/json")


def as_download(content: bytes, media_type: str, stem: str, ending: str) -> Response:
    safe = re.sub(r"[^A-Za-z0-9]+", "-", stem).strip("-") or "hcrlab"
    return Response(
        content,
        media_type=media_type,
        headers={"Content-Disposition": f'attachment; filename="{safe}.{ending}"'},
    )
