"""The performance table of the saved rules."""

from fastapi import APIRouter, Request, Response
from pydantic import Field

from hcrlab.api.common import FuturesChoice, RuleChoice, TheStore, as_download, in_bulk_lane, live_futures
from hcrlab.exports import FORMATS, PerformanceTable, format_for
from hcrlab.performance.entry import Entry
from hcrlab.store import saved_rules

router = APIRouter(tags=["saved rules"])

TABLE_RESPONSE = {"description": "The table", "content": {found.media_type: {} for found in FORMATS.values()}}


class TableRequest(FuturesChoice):
    rules: list[RuleChoice] | None = Field(None, max_length=200, description="By default, every saved rule")
    period: tuple[int, int] | None = None


@router.post("/table.{ending}", response_class=Response, responses={200: TABLE_RESPONSE})
async def performance_table(ending: str, body: TableRequest, store: TheStore, request: Request) -> Response:
    """The rules, then the reference rules, on the same futures. The ending chooses the format."""
    chosen, futures = format_for(ending, "ending"), await live_futures(body, store)
    fishery = futures.fishery

    def work() -> bytes:
        if body.rules is None:
            rules = saved_rules.listed(store, fishery)
        else:
            rules = [choice.candidate(store, fishery) for choice in body.rules]
        rules += [reference for reference in fishery.reference_rules() if reference not in rules]
        scored = [(rule, Entry.of(rule, futures, body.period).scores) for rule in rules]
        return chosen.write(PerformanceTable(futures, scored))

    content = await in_bulk_lane(request, work)
    return as_download(content, chosen.media_type, f"{fishery.name}-performance", ending.lower())
