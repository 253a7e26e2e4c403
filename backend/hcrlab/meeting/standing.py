"""How the vote stands, in words that claim only what the votes show."""

from collections.abc import Iterator
from typing import NamedTuple

from hcrlab.language import listed, tr, tr_plural
from hcrlab.meeting.board import Board
from hcrlab.meeting.tally import Stance, Tally


class Standing(NamedTuple):
    heading: str
    agreed: bool  # some rule has every sector that is present
    notes: list[str]


def standing_of(board: Board) -> Standing:
    tally = board.tally
    absent = [name for name in board.row.sectors if name not in [sector.sector for sector in tally.sectors]]
    away = [tr("No one is here from: {sectors}.", sectors=listed(absent))] if absent and tally.sectors else []
    if not any(sector.voters for sector in tally.sectors):
        return Standing(tr("No one has voted yet"), False, away)
    if not tally.best:
        against = [sector.sector for sector in tally.sectors if sector.voters]
        only = tr("There are only rejections so far, from: {sectors}.", sectors=listed(against))
        return Standing(tr("No one accepts any rule yet"), False, [only, *away])
    agreed = all(support.stance == "accepts" for rule in tally.best for support in tally.on(rule).values())
    if not agreed:
        notes = [_nearest(board, rule) for rule in tally.best]
        return Standing(_disagreement(tally), False, [*notes, *_misses(board), *away])
    heading = _agreement(board)
    if len(tally.best) == 1 and (missed := len(board.options.missed(tally.best[0]))):
        heading = tr_plural(
            "{finding}, but it misses one objective",
            "{finding}, but it misses {count} objectives",
            missed,
            finding=heading,
        )
    return Standing(heading, True, [*_misses(board), *away])


def _agreement(board: Board) -> str:
    tally = board.tally
    rules = listed(tr("“{rule}”", rule=board.rules[rule].label) for rule in tally.best)
    given = [support for rule in tally.best for support in tally.on(rule).values()]
    if not any(support.rejections or support.unanswered for support in given):
        return tr("Everyone here accepts {rules}", rules=rules)
    if all(support.approvals > support.rejections + support.unanswered for support in given):
        return tr("In every sector here, most people accept {rules}", rules=rules)
    return tr("In every sector here, most of those who answered accept {rules}", rules=rules)


def _disagreement(tally: Tally) -> str:
    """While a rule lacks only answers, it may still have every sector."""
    if any({support.stance for support in tally.on(rule).values()} <= {"accepts", "silent"} for rule in tally.best):
        return tr("No rule has every sector yet")
    return tr("No rule has every sector")


def _nearest(board: Board, rule: int) -> str:
    def sectors(*stances: Stance) -> str:
        return listed(name for name, support in board.tally.on(rule).items() if support.stance in stances)

    name, tied = board.rules[rule].label, len(board.tally.best)
    said = [tr("The nearest is “{rule}”.", rule=name)]
    if tied > 1:
        said = [tr("“{rule}” is one of {count} that are nearest.", rule=name, count=tied)]
    if names := sectors("against", "rejects"):
        said.append(tr("Against it: {sectors}.", sectors=names))
    if names := sectors("divided"):
        said.append(tr("Evenly divided: {sectors}.", sectors=names))
    if (names := sectors("silent")) and board.row.began_with_ticks:
        said.append(tr("Not ticked by: {sectors}.", sectors=names))
    elif names:
        said.append(tr("No answer from: {sectors}.", sectors=names))
    return " ".join(said)


def _misses(board: Board) -> Iterator[str]:
    translated = board.futures.fishery.definition.translated
    for rule in board.tally.best:
        for label in board.options.missed(rule):
            name = board.rules[rule].label
            yield tr("“{rule}” misses an objective: {objective}.", rule=name, objective=translated(label))
