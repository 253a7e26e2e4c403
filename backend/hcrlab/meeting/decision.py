"""What a meeting decided, with all that is needed to find the same rule and the same numbers again."""

from collections.abc import Collection, Iterator
from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel, Field

from hcrlab.errors import ConflictError, InputError, checked_text
from hcrlab.exports import PerformanceTable
from hcrlab.language import listed, long_date, sentences, tr, tr_noop
from hcrlab.meeting.board import Board, board_of
from hcrlab.rules.description import describe
from hcrlab.rules.files import RuleFile
from hcrlab.store import Store, meetings, saved_rules
from hcrlab.store.tables import Meeting
from hcrlab.version import __version__

UNNAMED_CHAIR = tr_noop("the chair")  # on a server without accounts


class Votes(BaseModel):
    accept: int
    reject: int
    no_answer: int


class OptionVotes(BaseModel):
    proposal: int
    name: str
    sectors: dict[str, Votes] = Field(description="For each sector that was present")


class Decision(BaseModel):
    proposal: int
    name: str
    description: str
    rule: RuleFile
    saved_as: str | None = Field(None, description="The saved rule that holds it, as `saved:ID`")
    reasons: str
    support: list[str] = Field(description="In English, as 0.1 wrote it. `votes` has more")
    votes: list[OptionVotes] = Field([], description="On every option. Empty in a decision that 0.1 recorded")
    missed: list[str] = Field([], description="The objectives that the rule misses, as the fishery labels them")
    rejected_by: list[str] = Field([], description="The sectors in which everyone who answered rejects the rule")
    statistics: dict[str, Any] = Field(description="As they stood on the screen")
    provenance: dict[str, str | int] = Field(description="The fishery's version and digest, the futures and the seed")
    by: str
    at: datetime


def fix_objectives(row: Meeting, board: Board) -> None:
    if row.objectives is None:
        row.objectives = [objective.model_dump(mode="json") for objective in board.objectives]


def votes_of(board: Board) -> list[OptionVotes]:
    """The nearest to agreement first."""
    return [
        OptionVotes(
            proposal=rule,
            name=board.rules[rule].label,
            sectors={
                sector: Votes(accept=support.approvals, reject=support.rejections, no_answer=support.unanswered)
                for sector, support in board.tally.on(rule).items()
            },
        )
        for rule in board.tally.order
    ]


def exceptions_of(board: Board, missed: Collection[str], rejected_by: Collection[str]) -> list[str]:
    """What stands against adopting a rule, in the reader's language."""
    translated = board.futures.fishery.definition.translated
    said = [tr("This rule misses an objective: {objective}.", objective=translated(label)) for label in missed]
    if rejected_by:
        said.append(tr("It is rejected by everyone who answered from: {sectors}.", sectors=listed(rejected_by)))
    return said


def _support(board: Board, proposal: int) -> Iterator[str]:
    for sector, support in board.tally.on(proposal).items():
        answered = support.approvals + support.rejections
        yield f"{sector}: " + (f"{support.approvals} of the {answered} who answered" if answered else "no answer")


def record(
    store: Store,
    meeting: int,
    proposal: int,
    reasons: str,
    earlier: int,
    by: str,
    owner: str | None,
    warned_of: Collection[str] | None = None,
) -> Decision:
    """`earlier` is how many decisions the chair has seen. An amended one is kept beside the first.

    `warned_of` is the sectors that the chair knew to reject the rule, when the reasons were written.
    """
    board = board_of(store, meeting)
    board.results  # noqa: B018 (simulated before the meeting is locked)
    with meetings.changing(store, meeting, deliberating=False) as (session, row):
        board = board.as_locked(session, row)  # nothing can change now, so these are the votes that stand
        if len(row.decisions) != earlier:
            raise ConflictError("earlier", tr("someone else has recorded a decision meanwhile. Read theirs first"))
        if proposal not in board.shown:
            raise InputError("proposal", tr("choose one of the rules on the board"))
        missed, rejected_by = board.options.missed(proposal), board.tally.rejected_by(proposal)
        if not reasons.strip() and (exceptions := exceptions_of(board, missed, rejected_by)):
            raise InputError("reasons", sentences(tr("say why it is adopted all the same."), *exceptions))
        if warned_of is not None and (new := [sector for sector in rejected_by if sector not in warned_of]):
            problem = tr("the votes have changed, and it is now rejected by: {sectors}", sectors=listed(new))
            raise ConflictError("proposal", problem)
        reasons = checked_text(reasons, "reasons")
        rule, scores = board.rules[proposal], board.results[proposal].scores
        decision = Decision(
            proposal=proposal,
            name=rule.label,
            description=describe(rule.rule, board.futures.fishery.context),
            rule=RuleFile.of(rule.rule, rule.label),
            saved_as=saved_rules.adopt(session, board.futures.fishery, rule.label, rule.rule, owner),
            reasons=reasons,
            support=list(_support(board, proposal)),
            votes=votes_of(board),
            missed=missed,
            rejected_by=rejected_by,
            statistics=scores.plain()["statistics"],
            provenance=PerformanceTable(board.futures, []).provenance(),
            by=by,
            at=datetime.now(UTC),
        )
        row.decisions = [*row.decisions, decision.model_dump(mode="json")]
        row.step, row.screen = "decision", {}
        fix_objectives(row, board)
    return decision


def named(chair: str) -> str:
    return tr(chair) if chair == UNNAMED_CHAIR else chair


def votes_in_words(board: Board, decision: Decision) -> tuple[str, str]:
    if not decision.votes:
        unticked = tr("A rule could only be ticked then, so one that was not ticked was not rejected.")
        return tr("Who could accept it"), f"{'; '.join(decision.support)}. {unticked}" if decision.support else tr(
            "No one was asked."
        )
    wording = (
        tr_noop("{sector}: {accept} for, {reject} against, {no_answer} not ticked")
        if board.row.began_with_ticks
        else tr_noop("{sector}: {accept} for, {reject} against, {no_answer} with no answer")
    )
    sectors = next(option.sectors for option in decision.votes if option.proposal == decision.proposal)
    said = [tr(wording, sector=sector, **dict(votes)) for sector, votes in sectors.items()]
    return tr("The votes on it"), "; ".join(said) or tr("No one was asked.")


def _moment(at: datetime) -> str:
    return f"{long_date(at)}, {at:%H:%M} UTC"


def terms_of(board: Board) -> list[tuple[str, str]]:
    """The record of a meeting. What stands against its decision comes straight after the rule's name."""
    row, started = board.row, long_date(board.row.created_at)
    present = ", ".join(f"{sector.sector} {sector.people}" for sector in board.tally.sectors) or tr("no one joined")
    chaired = tr(
        "{title}, chaired by {chair}, started on {date}", title=row.title, chair=named(row.chair), date=started
    )
    terms = [(tr("Meeting"), chaired), (tr("The question"), board.question), (tr("Present"), present)]
    if board.decision is None:
        return [*terms, (tr("Decision"), tr("None has been recorded."))]
    *before, decision = map(Decision.model_validate, row.decisions)
    made, rule = decision.provenance, board.rules[decision.proposal]
    description = describe(rule.rule, board.futures.fishery.context) if decision.votes else decision.description
    terms.append((tr("Adopted"), f"{rule.label}. {description}"))
    if exceptions := exceptions_of(board, decision.missed, decision.rejected_by):
        terms.append((tr("Adopted as an exception"), sentences(*exceptions)))
    tested = tr(
        "{fishery}, version {version} (digest {digest}), seed {seed}",
        fishery=made["fishery"],
        version=str(made.get("fishery_version", tr("as bundled"))),
        digest=made["fishery_digest"],
        seed=str(made["seed"]),
    )
    recorded = {"name": named(decision.by), "when": _moment(decision.at), "version": made["hcrlab_version"]}
    terms += [
        (tr("Reasons"), decision.reasons),
        votes_in_words(board, decision),
        (tr("Tested on"), tested),
        (tr("Recorded"), tr("By {name} on {when}, with hcrlab {version}", **recorded)),
    ]
    if made["hcrlab_version"] != __version__:
        again = tr("The figures here were simulated again with hcrlab {version}, and may differ.", version=__version__)
        terms.append((tr("Note"), again))
    for replaced in before:
        earlier = tr(
            "{rule}, recorded on {when}: {reasons}",
            rule=replaced.name,
            when=_moment(replaced.at),
            reasons=replaced.reasons,
        )
        terms.append((tr("Replaced"), earlier))
    return terms
