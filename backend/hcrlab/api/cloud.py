"""The cloud of rules behind the trade-off plot."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import FuturesChoice, TheStore, TheVisitor
from hcrlab.controls import Topic
from hcrlab.errors import unknown
from hcrlab.rules import families
from hcrlab.store import objectives

router = APIRouter(tags=["evaluate"])


class CloudRequest(FuturesChoice):
    family: str
    points: bool = Field(True, description="A page has no use for them, since `/evaluate` draws them")


class CloudPointInfo(BaseModel):
    parameters: dict[str, float] = Field(description="What to send as `set`")
    catch_mean: float
    meets: bool = Field(description="Every objective")


class CloudInfo(BaseModel):
    done: bool = Field(description="Until it is, ask again every second or so: a cloud that no one asks for stops")
    rule: str = Field(description="The rule that each point changes")
    size: int = Field(description="How many points there are so far")
    points: list[CloudPointInfo] = Field(description="Once it is done")
    effects: dict[Topic, str] = Field(description="What each topic of the main controls mostly changes")


@router.post("/cloud")
def cloud_of_rules(body: CloudRequest, store: TheStore, visitor: TheVisitor, request: Request) -> CloudInfo:
    """Rules that a family's main sliders can make, simulated in the background. `/evaluate` draws them."""
    visitor.require_fishery(body.fishery)
    futures = body.live_futures(store)
    if body.family not in families():
        raise unknown("family", "family of rules", body.family, families())
    cloud = request.app.state.clouds.wanted(futures, body.family, objectives.current(store, futures.fishery)[1])
    done = cloud.done
    return CloudInfo(
        done=done,
        rule=cloud.centre.name,
        size=len(cloud.points),
        points=[
            CloudPointInfo(parameters=own.parameters, catch_mean=own.statistics["catch_mean"], meets=own.meets)
            for own in (cloud.points if done and body.points else [])
        ],
        effects=cloud.effects_in_words(),
    )
