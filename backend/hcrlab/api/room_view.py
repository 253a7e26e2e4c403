"""What one person is shown of a meeting. Only the chair sees how the others stand."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, Field

from hcrlab.api.evaluate import HEADLINES, SummaryInfo, VerdictInfo
from hcrlab.building.cautions import warnings_of
from hcrlab.controls import Value
from hcrlab.figures.style import colour_of
from hcrlab.language import tr
from hcrlab.meeting.board import Board
from hcrlab.meeting.decision import UNNAMED_CHAIR, Decision
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.statistics import statistic
from hcrlab.performance.tally import Tally, scores
from hcrlab.performance.verdict import NONE
from hcrlab.rules.description import describe


class MeasureInfo(BaseModel):
    statistic: str
    label: str
    value: str = Field(description="The median over futures, or for a risk the mean, to the digits that they support")
    unit: str


class ProposalInfo(BaseModel):
    id: int
    name: str
    by: str | None = Field(description="Null on the chair's shortlist")
    hidden: bool
    colour: str
    description: str
    family: str
    parameters: dict[str, Value]
    statistics: dict[str, SummaryInfo]
    measures: list[MeasureInfo]
    objectives: list[VerdictInfo]
    warnings: list[str]


class PersonInfo(BaseModel):
    id: int
    name: str
    sector: str
    removed: bool
    may_rejoin: bool
    answered: bool


class OwnSeat(BaseModel):
    name: str
    sector: str
    approved: list[int]
    priorities: dict[str, float]
    scores: dict[str, float] = Field(description="From 0 to 1 by those priorities, for each proposal's id")


class Room(BaseModel):
    id: int
    revision: int
    title: str
    chair: str
    code: str
    open: bool
    sectors: list[str]
    caption: str
    futures: dict[str, str] = Field(description="The part of a dashboard address that gives the meeting's futures")
    screen: dict[str, str] = Field(description="The address that the chair is showing")
    objectives: list[str]
    risk: str = Field(description="The key of the headline risk")
    proposals: list[ProposalInfo]
    tradeoff: dict[str, Any]
    present: int
    me: OwnSeat | None
    people: list[PersonInfo] | None
    tally: Tally | None
    decisions: list[Decision] = Field(description="The last one stands")


def _address(board: Board) -> dict[str, str]:
    futures, fishery = board.futures, board.futures.fishery
    address = {
        "fishery": fishery.name + (f"@{fishery.version}" if fishery.version else ""),
        "oms": ",".join(futures.oms),
        "replicates": len(futures.replicates),
        "years": futures.horizon,
        "seed": futures.seed,
    }
    assumed = {f"assume.{key}": value for key, value in futures.assumptions.changes().items()}
    return {key: str(value) for key, value in (address | assumed).items()}


def _measures(board: Board, proposal: int) -> Iterator[dict[str, str]]:
    """In the words that Tune uses."""
    fishery = board.futures.fishery
    for key in ("catch_mean", "aav", board.risk):
        about, summary = statistic(fishery, key), board.results[proposal].scores[key]
        reading = reading_of(about, fishery, summary.se or 0, summary.mean)
        stopped = key == "aav" and board.rules[proposal].rule.never_fishes
        yield {
            "statistic": key,
            "label": tr("Catch in a typical year") if key == "catch_mean" else reading.label,
            "value": NONE if stopped else reading.number(getattr(summary, about.headline)),
            "unit": reading.unit,
        }


def _named(chair: str) -> str:
    return tr(chair) if chair == UNNAMED_CHAIR else chair


def room_of(board: Board, participant: int | None, chairing: bool, narrow: bool) -> dict[str, Any]:
    row, people = board.row, {person.id: person for person in board.people}
    proposals = []
    for own in board.proposals:
        if not own.hidden or chairing or own.participant_id == participant:
            rule, result, author = board.rules[own.id], board.results[own.id], people.get(own.participant_id or 0)
            proposals.append(
                {
                    "id": own.id,
                    "name": own.name,
                    "by": author and f"{author.name} ({author.sector})",
                    "hidden": own.hidden,
                    "colour": colour_of(rule),
                    "description": describe(rule.rule, board.futures.fishery.context),
                    "family": rule.rule.family,
                    "parameters": rule.rule.flat(),
                    "statistics": {key: result.scores[key]._asdict() for key in (*HEADLINES, board.risk)},
                    "measures": list(_measures(board, own.id)),
                    "objectives": [verdict._asdict() for verdict in result.verdicts],
                    "warnings": warnings_of(rule.rule, result.scores),
                }
            )
    me = people.get(participant or 0)
    seats = [
        {"id": own.id, "name": own.name, "sector": own.sector, "removed": own.removed}
        | {"may_rejoin": own.device is None, "answered": bool(set(own.approved) & set(board.shown))}
        for own in board.people
    ]
    return {
        **{name: getattr(row, name) for name in ("id", "revision", "title", "code", "open", "sectors", "screen")},
        "caption": board.futures.in_words(),
        "futures": _address(board),
        "objectives": [board.futures.fishery.definition.translated(own.label) for own in board.objectives],
        "risk": board.risk,
        "decisions": [own | {"by": _named(own["by"])} for own in row.decisions],
        "chair": _named(row.chair),
        "proposals": proposals,
        "tradeoff": board.tradeoff(narrow),
        "present": sum(not person.removed for person in board.people),
        "me": me
        and {"name": me.name, "sector": me.sector, "approved": me.approved, "priorities": me.priorities}
        | {"scores": {str(number): score for number, score in scores(board.merits, me.priorities).items()}},
        "people": seats if chairing else None,
        "tally": board.tally.model_dump() if chairing else None,
    }
