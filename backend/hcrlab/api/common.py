"""What several routers share: dependencies, parts of requests, and kinds of response."""

import asyncio
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Any, TypeVar

import orjson
from fastapi import Depends, Request, Response
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from hcrlab.engine.futures import Futures
from hcrlab.errors import InputError, NotFoundError
from hcrlab.fishery import Fishery
from hcrlab.jobs.runner import Runner
from hcrlab.loading import load_bundled
from hcrlab.rules.candidate import Candidate
from hcrlab.store import Store, saved_rules

LIVE_REPLICATES = 2000
LIVE_YEARS = 100
LIVE_REPLICATE_YEARS = 160_000
LARGE_REPLICATE_YEARS = 40_000

Answer = TypeVar("Answer")


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _runner(request: Request) -> Runner:
    runner: Runner = request.app.state.runner
    return runner


async def _fishery_in_path(name: str) -> Fishery:
    try:
        return load_bundled(name)
    except InputError as error:
        raise NotFoundError(error.field, error.problem) from None


TheStore = Annotated[Store, Depends(_store)]
TheRunner = Annotated[Runner, Depends(_runner)]
FisheryInPath = Annotated[Fishery, Depends(_fishery_in_path)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class RuleChoice(Body):
    rule: str | None = Field(None, description="A preset, a family or `saved:ID`; by default the fishery's own")
    set: dict[str, Any] = Field({}, description="Parameters to change, such as `weights.preseason1`")

    def candidate(self, store: Store, fishery: Fishery) -> Candidate:
        return saved_rules.resolve(store, fishery, self.rule, self.set)


class FuturesChoice(Body):
    fishery: str
    oms: list[str] | None = Field(None, description="Operating models; by default the reference set")
    replicates: StrictInt | None = Field(None, description="For each operating model")
    years: StrictInt | None = None
    seed: StrictInt = 1
    assumptions: dict[str, Any] = Field({}, description="Changes to the world, such as `survey_error`")

    def futures(self) -> Futures:
        return Futures.of(
            load_bundled(self.fishery),
            oms=self.oms,
            replicates=self.replicates,
            years=self.years,
            seed=self.seed,
            assumptions=self.assumptions,
        )

    def live_futures(self) -> Futures:
        """The futures, if they are few enough to answer at once."""
        for field, asked, most in (
            ("replicates", self.replicates, LIVE_REPLICATES),
            ("years", self.years, LIVE_YEARS),
        ):
            if asked is not None and asked > most:
                raise InputError(field, f"the limit for a live request is {most}. Submit a job for more")
        futures = self.futures()
        futures.refuse_beyond(LIVE_REPLICATE_YEARS, "a live request")
        return futures


class Lanes:
    """The threads that simulate. Large requests take turns in a lane of their own, which bounds the memory
    that they hold and keeps them out of the way of a slider."""

    def __init__(self) -> None:
        self.small, self.large = ThreadPoolExecutor(2, "small"), ThreadPoolExecutor(1, "large")

    def close(self) -> None:
        for lane in (self.small, self.large):
            lane.shutdown(cancel_futures=True)


async def simulate(request: Request, work: Callable[[], Answer], replicate_years: int) -> Answer:
    lanes: Lanes = request.app.state.lanes
    lane = lanes.large if replicate_years > LARGE_REPLICATE_YEARS else lanes.small
    return await asyncio.wrap_future(lane.submit(work))


async def in_bulk_lane(request: Request, work: Callable[[], Answer]) -> Answer:
    return await simulate(request, work, LIVE_REPLICATE_YEARS)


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
