"""Finding a compromise for a meeting."""

from collections.abc import Iterator
from itertools import count

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import TheStore, TheVisitor
from hcrlab.api.executors import in_bulk_lane
from hcrlab.language import listed, sentences, tr, tr_plural
from hcrlab.meeting.board import board_of
from hcrlab.meeting.options import COMPROMISE
from hcrlab.store import Store, meetings
from hcrlab.store.tables import Proposal, folded
from hcrlab.tuning.compromise import Compromises, find_compromises, sector_weights

router = APIRouter(prefix="/meetings", tags=["meetings"])


class Offered(BaseModel):
    added: list[int] = Field(description="The new proposals, the best first")
    message: str


@router.post("/{meeting}/compromise")
async def find_a_compromise(meeting: int, store: TheStore, visitor: TheVisitor, request: Request) -> Offered:
    """Adds up to three rules that meet the objectives and leave the worst-off sector best off. It takes seconds."""

    def work() -> Offered:
        board = board_of(store, meeting)
        meetings.require_deliberating(board.row)
        present = [person for person in board.people if not person.removed]
        every = {
            name: sector_weights([p.priorities for p in present if p.sector == name]) for name in board.row.sectors
        }
        weights = {name: shares for name, shares in every.items() if shares}
        if not weights:
            said = tr("No one has given priorities yet. Ask everyone to say what matters to them, and try again.")
            return Offered(added=[], message=said)
        search = find_compromises(
            board.futures,
            board.objectives,
            board.options.baseline.rule,
            [board.rules[number] for number in board.shown],
            weights,
            [candidate.rule for number, candidate in board.rules.items() if number not in board.shown],
            request.app.state.executors.yield_to_sliders,
        )
        added = _propose(store, meeting, search) if search.offers else []
        visitor.details.append(f"added {len(added)}")
        silent = [name for name in every if name not in weights]
        return Offered(added=added, message=sentences(*_outcome(search), *_left_out(search, silent)))

    return await in_bulk_lane(request, work)


def _propose(store: Store, meeting: int, search: Compromises) -> list[int]:
    with meetings.changing(store, meeting) as (session, _):
        taken = {folded(proposal.name) for proposal in meetings.every(session, Proposal, meeting)}
        names = (COMPROMISE.format(number=number) for number in count(1))
        free = (name for name in names if folded(name) not in taken)
        return [meetings.propose(session, meeting, None, next(free), offer.rule) for offer in search.offers]


def _outcome(search: Compromises) -> Iterator[str]:
    if not search.tried:
        yield tr("There is no rule on the board to search from.")
        return
    yield tr_plural("{count} rule was tried.", "{count:,} rules were tried.", search.tried)
    if search.offers:
        yield tr_plural(
            "One that meets the objectives was added to the board.",
            "{count} that meet the objectives were added to the board, the best first.",
            len(search.offers),
        )
        if losing := [sector for sector, gain in search.offers[0].gains.items() if gain < 0]:
            yield tr("Even the best leaves {sectors} worse off than the baseline does.", sectors=listed(losing))
    elif not search.meeting_objectives:
        yield tr("None of them meets the objectives.")
    elif search.to_beat:
        yield tr(
            "None does clearly better for the worst-off sector than those on the board. By the priorities given, the "
            "best compromise there that meets the objectives is {rule}.",
            rule=search.to_beat.label,
        )
    else:
        yield tr("Those that meet the objectives are about the same as rules that were already proposed.")


def _left_out(search: Compromises, silent: list[str]) -> Iterator[str]:
    if silent:
        yield tr("No priorities came from {sectors}, so the search does not speak for them.", sectors=listed(silent))
    if search.too_slow:
        families = listed(tr(rule.title) for rule in search.too_slow)
        yield tr("Rules of this kind are too slow to search here: {families}.", families=families)
    if search.cut_short:
        yield tr("The search ran out of time, so it may have missed a better rule.")
