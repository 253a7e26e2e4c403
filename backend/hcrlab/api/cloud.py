"""The cloud of rules behind the trade-off plot."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import FuturesChoice, TheStore, TheVisitor, live_futures, read
from hcrlab.controls import Topic
from hcrlab.errors import unknown
from hcrlab.rules import families
from hcrlab.store import objectives

router = APIRouter(tags=["evaluate"])

# A cloud grows slowly in a busy room, so the pages that wait for it share one rate of asking.
ASKED_A_SECOND, SHORTEST_PAUSE, LONGEST_PAUSE = 15, 0.6, 7.0


class CloudRequest(FuturesChoice):
    family: str
    points: bool = Field(True, description="A page has no use for them, since `/evaluate` draws them")


class CloudPointInfo(BaseModel):
    parameters: dict[str, float] = Field(description="What to send as `set`")
    catch_mean: float
    meets: bool = Field(description="Every objective")


class CloudInfo(BaseModel):
    done: bool = Field(description="Until it is, ask again: a cloud that no one asks for stops")
    retry_after: float = Field(description="Seconds until it is worth asking again")
    rule: str = Field(description="The rule that each point changes")
    size: int = Field(description="How many points there are so far")
    points: list[CloudPointInfo] = Field(description="Once it is done")
    effects: dict[Topic, str] = Field(description="What each topic of the main controls mostly changes")


@router.post("/cloud")
async def cloud_of_rules(body: CloudRequest, store: TheStore, visitor: TheVisitor, request: Request) -> CloudInfo:
    """Rules that a family's main sliders can make, simulated in the background. `/evaluate` draws them."""
    visitor.require_fishery(body.fishery)
    futures = await live_futures(body, store)
    fishery = futures.fishery
    if body.family not in families():
        raise unknown("family", "family of rules", body.family, families())
    _, wanted = await read(store, (objectives.current, fishery.digest), lambda: objectives.current(store, fishery))
    cloud = request.app.state.clouds.wanted(futures, body.family, wanted)
    pause = round(request.app.state.executors.active_clients() / ASKED_A_SECOND)
    done = cloud.done
    return CloudInfo(
        done=done,
        retry_after=min(max(pause, SHORTEST_PAUSE), LONGEST_PAUSE),
        rule=cloud.centre.name,
        size=len(cloud.points),
        points=[
            CloudPointInfo(parameters=point.parameters, catch_mean=point.statistics["catch_mean"], meets=point.meets)
            for point in (cloud.points if done and body.points else [])
        ],
        effects=cloud.effects_in_words(),
    )
