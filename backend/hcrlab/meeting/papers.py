"""A meeting as its downloads have it."""

from dataclasses import replace

from hcrlab.exports import PerformanceTable
from hcrlab.exports.minutes import AdoptionMinute, Minutes, VoteCount
from hcrlab.language import sentences, tr
from hcrlab.meeting.board import Board
from hcrlab.meeting.decision import Decision, exceptions_of, terms_of, votes_in_words, votes_of
from hcrlab.meeting.options import entry_of
from hcrlab.performance.comparison import place_of
from hcrlab.version import __version__


def table_of(board: Board, with_finding: bool) -> PerformanceTable:
    """The adopted rule first, then the others on the board, then the reference rules.

    The finding is against the meeting's own baseline, and not the rule that it has since adopted.
    """
    decision = Decision.model_validate(board.decision) if board.decision else None
    order = sorted(board.shown, key=lambda proposal: not decision or proposal != decision.proposal)
    rules = [board.rules[proposal] for proposal in order] + board.futures.fishery.reference_rules()
    baseline = board.options.baseline
    rules += [baseline] * (with_finding and place_of(baseline, rules) is None)
    entries = [entry_of(rule, board.futures, board.objectives) for rule in rules]
    table = PerformanceTable(
        board.futures,
        [(entry.candidate, entry.scores) for entry in entries],
        objectives=board.objectives,
        decision=terms_of(board),
        paths=lambda number: entries[number].paths,
        minutes=_minutes(board, decision, order),
    )
    if not with_finding:
        return table
    again = tr("The figures here were simulated again with hcrlab {version}, and may differ.", version=__version__)
    notes = [again] if decision and decision.provenance["hcrlab_version"] != __version__ else []
    return table.against(replace(table.comparison(None), baseline=place_of(baseline, rules)), notes)


def _minutes(board: Board, decision: Decision | None, order: list[int]) -> Minutes:
    """After a decision, the votes are those that stood when it was recorded."""
    votes = {
        order.index(option.proposal): {sector: VoteCount(**dict(count)) for sector, count in option.sectors.items()}
        for option in (decision.votes if decision else votes_of(board))
        if option.proposal in order
    }
    adoption = None
    if decision:
        exceptions = exceptions_of(board, decision.missed, ()), exceptions_of(board, (), decision.rejected_by)
        adoption = AdoptionMinute(
            rule=order.index(decision.proposal),
            on=decision.at.date(),
            reasons=decision.reasons,
            exceptions=[sentences(*said) for said in exceptions if said],
            support="" if decision.votes else ": ".join(votes_in_words(board, decision)),
            file=decision.rule.model_dump_json(),
        )
    return Minutes(board.row.title, board.question, votes, adoption, board.row.began_with_ticks)
