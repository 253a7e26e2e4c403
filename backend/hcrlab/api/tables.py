"""The performance table of the saved rules."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import Field

from hcrlab.api.common import BaselineChoice, FuturesChoice, RuleChoice, TheStore, as_download, live_futures
from hcrlab.api.compared_rules import live_rules
from hcrlab.api.executors import in_bulk_lane
from hcrlab.exports import FORMATS, CompareView, PerformanceTable, format_for
from hcrlab.exports.table import MAX_DRAWN
from hcrlab.performance.comparison import place_of
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import period_keys
from hcrlab.performance.verdict import sector_key
from hcrlab.store import objectives

router = APIRouter(tags=["saved rules"])

TABLE_RESPONSE = {
    "description": "The table",
    "content": {file_format.media_type: {} for file_format in FORMATS.values()},
}


async def _view(
    columns: Annotated[list[str] | None, Query(max_length=100, description="Statistics beside the key ones")] = None,
    om: Annotated[str | None, Query(description="The operating model to put first, or `worst`")] = None,
    chosen: Annotated[list[int] | None, Query(max_length=MAX_DRAWN, description="Rules to draw, by number")] = None,
    across: str | None = CompareView.across,
    up: str = CompareView.up,
    draw: Annotated[int, Query(ge=0, le=10**9)] = 0,
    sector: Annotated[str | None, Query(description="A fleet's key, for whose catch the finding is")] = None,
) -> CompareView:
    return CompareView(columns or (), om, chosen, across, up, draw, sector)


TheView = Annotated[CompareView, Depends(_view)]


class TableRequest(FuturesChoice):
    rules: list[RuleChoice] | None = Field(None, max_length=200, description="By default, those of Compare")
    meeting: int | None = Field(None, description="The rules on its board, in place of those")
    against: BaselineChoice | None = Field(
        None, description="The baseline, which is added last if it is not among the rules. A report always has one"
    )
    period: tuple[int, int] | None = None


@router.post("/table.{ending}", response_class=Response, responses={200: TABLE_RESPONSE})
async def performance_table(
    ending: str, body: TableRequest, view: TheView, store: TheStore, request: Request
) -> Response:
    """The rules, then the reference rules, on the same futures. The ending chooses the format."""
    chosen, futures = format_for(ending, "ending"), await live_futures(body, store)
    fishery = futures.fishery
    if view.om in fishery.models and view.om not in futures.oms:  # a robustness test, which Compare runs alone
        fishery.require_fitted(view.om)
        futures = replace(futures, oms=(view.om,))

    sector_key(futures, "catch", view.sector)
    against = body.against or (BaselineChoice() if chosen.is_report else None)

    def work() -> bytes:
        baseline = against.candidate(store, fishery) if against else None
        if body.meeting is not None or body.rules is None:
            rules = live_rules(store, fishery, body.meeting, None, baseline)
        else:
            rules = [choice.candidate(store, fishery) for choice in body.rules]
            rules += [reference for reference in fishery.reference_rules() if reference not in rules]
            rules += [baseline] if baseline and place_of(baseline, rules) is None else []
        chosen.check_size(futures, len(rules), view)
        wanted = objectives.current(store, fishery)[1]
        entries = [Entry.of(rule, futures, body.period, period_keys(wanted, futures)) for rule in rules]
        scored = [(entry.candidate, entry.scores) for entry in entries]
        table = PerformanceTable(futures, scored, objectives=wanted, view=view, paths=lambda n: entries[n].paths)
        if baseline and (chosen.is_report or chosen is FORMATS["json"]):
            comparison = replace(table.comparison(view.om), baseline=place_of(baseline, rules), sector=view.sector)
            table = table.against(comparison, every=not chosen.is_report)
        return chosen.write(table)

    content = await in_bulk_lane(request, work)
    return as_download(content, chosen.media_type, f"{fishery.name}-performance", ending.lower())
