"""What a meeting decided, with all that is needed to find the same rule and the same numbers again."""

from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel, Field

from hcrlab.errors import ConflictError, InputError, checked_text
from hcrlab.exports import PerformanceTable
from hcrlab.language import tr, tr_noop
from hcrlab.meeting.board import Board, board_of, entry_of
from hcrlab.rules.description import describe
from hcrlab.rules.files import RuleFile
from hcrlab.store import Store, meetings, saved_rules
from hcrlab.store.tables import Meeting
from hcrlab.version import __version__

UNNAMED_CHAIR = tr_noop("the chair")  # on a server without accounts


class Decision(BaseModel):
    proposal: int
    name: str
    description: str
    rule: RuleFile
    saved_as: str | None = Field(None, description="The saved rule that holds it, as `saved:ID`")
    reasons: str
    support: list[str]
    statistics: dict[str, Any] = Field(description="As they stood on the screen")
    provenance: dict[str, str | int] = Field(description="The fishery's version and digest, the futures and the seed")
    by: str
    at: datetime


def fix_objectives(row: Meeting, board: Board) -> None:
    if row.objectives is None:
        row.objectives = [objective.model_dump(mode="json") for objective in board.objectives]


def _support(board: Board, proposal: int) -> list[str]:
    found = [(sector, next(own for own in sector.ranking if own.rule == proposal)) for sector in board.tally.sectors]
    return [
        f"{sector.sector}: "
        + (f"{own.approvals} of the {sector.voters} who answered" if sector.voters else "no answer")
        for sector, own in found
    ]


def record(
    store: Store, meeting: int, proposal: int, reasons: str, earlier: int, by: str, owner: str | None
) -> Decision:
    """`earlier` is how many decisions the chair has seen. An amended one is kept beside the first."""
    reasons = checked_text(reasons, "reasons")
    board = board_of(store, meeting)
    board.results  # noqa: B018 (simulated before the meeting is locked)
    with meetings.changing(store, meeting, deliberating=False) as (session, row):
        board = board.as_locked(session, row)  # nothing can change now, so these are the approvals that stand
        if len(row.decisions) != earlier:
            raise ConflictError("earlier", tr("someone else has recorded a decision meanwhile. Read theirs first"))
        if proposal not in board.shown:
            raise InputError("proposal", tr("choose one of the rules on the board"))
        rule, scores = board.rules[proposal], board.results[proposal].scores
        decision = Decision(
            proposal=proposal,
            name=rule.label,
            description=describe(rule.rule, board.futures.fishery.context),
            rule=RuleFile.of(rule.rule, rule.label),
            saved_as=saved_rules.adopt(session, board.futures.fishery, rule.label, rule.rule, owner),
            reasons=reasons,
            support=_support(board, proposal),
            statistics=scores.plain()["statistics"],
            provenance=PerformanceTable(board.futures, []).provenance(),
            by=by,
            at=datetime.now(UTC),
        )
        row.decisions = [*row.decisions, decision.model_dump(mode="json")]
        fix_objectives(row, board)
    return decision


def terms_of(board: Board) -> list[tuple[str, str]]:
    row = board.row
    present = ", ".join(f"{sector.sector} {sector.people}" for sector in board.tally.sectors) or "no one joined"
    terms = [
        ("Meeting", f"{row.title}, chaired by {row.chair}, started on {row.created_at:%Y-%m-%d}"),
        ("Present", present),
    ]
    if board.decision is None:
        return [*terms, ("Decision", "None has been recorded.")]
    *before, decision = map(Decision.model_validate, row.decisions)
    made = decision.provenance
    version = made.get("fishery_version", "as bundled")
    terms += [
        ("Adopted", f"{decision.name}. {decision.description}"),
        ("Reasons", decision.reasons),
        ("Who could accept it", "; ".join(decision.support) or "No one was asked."),
        ("Tested on", f"{made['fishery']}, version {version} (digest {made['fishery_digest']}), seed {made['seed']}"),
        ("Recorded", f"By {decision.by} at {decision.at:%Y-%m-%d %H:%M} UTC, with hcrlab {made['hcrlab_version']}"),
        ("The exact rule", decision.rule.model_dump_json()),
    ]
    if made["hcrlab_version"] != __version__:
        terms.append(("Note", f"The figures here were simulated again with hcrlab {__version__}, and may differ."))
    return terms + [
        ("Replaced", f"{own.name}, recorded at {own.at:%Y-%m-%d %H:%M} UTC: {own.reasons}") for own in before
    ]


def table_of(board: Board) -> PerformanceTable:
    """The adopted rule first, then the others on the board, then the reference rules."""
    adopted = board.decision and board.decision["proposal"]
    rules = [
        board.rules[n] for n in sorted(board.shown, key=lambda n: n != adopted)
    ] + board.futures.fishery.reference_rules()
    scored = [(rule, entry_of(rule, board.futures, board.objectives).scores) for rule in rules]
    return PerformanceTable(board.futures, scored, objectives=board.objectives, decision=terms_of(board))
