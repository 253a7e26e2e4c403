"""Which rule a room can live with: votes and priorities, by sector."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

Merits = Mapping[int, Mapping[str, float]]  # by rule, then statistic; more is better
Stance = Literal["accepts", "divided", "against", "rejects", "silent"]


class Voice(NamedTuple):
    sector: str
    approved: Collection[int]
    priorities: Mapping[str, float]  # by statistic
    rejected: Collection[int] = ()


class Support(BaseModel):
    rule: int
    approvals: int
    rejections: int
    unanswered: int
    stance: Stance = Field(description="Of those who answered on this rule: most accept, half, fewer, or none")
    share: float | None = Field(description="Who accept it, of those in the sector who voted on any rule")
    score: float | None = Field(description="From 0 to 1, by the priorities of those who gave any")


class SectorTally(BaseModel):
    sector: str
    people: int
    voters: int
    ranking: list[Support] = Field(description="The best first: by approvals, then by fewest rejections, then by score")


class Tally(BaseModel):
    sectors: list[SectorTally]
    order: list[int] = Field(description="Every rule, the nearest to agreement first")
    best: list[int] = Field(description="The nearest to agreement; several if they tie. A sector may be against it")
    lowest_share: float | None = Field(description="Its share in the sector that likes it least")

    def on(self, rule: int) -> dict[str, Support]:
        """By sector."""
        return {
            sector.sector: next(support for support in sector.ranking if support.rule == rule)
            for sector in self.sectors
        }

    def rejected_by(self, rule: int) -> list[str]:
        """The sectors in which everyone who answered rejects it."""
        return [sector for sector, support in self.on(rule).items() if support.stance == "rejects"]


def scores(merits: Merits, priorities: Mapping[str, float]) -> dict[int, float]:
    """The weighted mean of each rule's merits, each scaled from 0 at the worst rule to 1 at the best."""
    return _weighted(_scaled(merits), priorities)


def _scaled(merits: Merits) -> Merits:
    scaled: dict[int, dict[str, float]] = {rule: {} for rule in merits}
    for key in next(iter(merits.values()), ()):
        low, high = (end(values[key] for values in merits.values()) for end in (min, max))
        for rule, values in merits.items():
            scaled[rule][key] = (values[key] - low) / (high - low) if high > low else 1
    return scaled


def _weighted(scaled: Merits, priorities: Mapping[str, float]) -> dict[int, float]:
    total = sum(priorities.values())
    if not total:
        return {}
    sums = dict.fromkeys(scaled, 0.0)
    for key, weight in priorities.items():
        for rule, values in scaled.items():
            sums[rule] += weight / total * values[key]
    return sums


def _stance(approvals: int, rejections: int) -> Stance:
    if not approvals:
        return "rejects" if rejections else "silent"
    return "accepts" if approvals > rejections else "divided" if approvals == rejections else "against"


def _sector(name: str, voices: Sequence[Voice], scaled: Merits) -> SectorTally:
    voters = sum(any(rule in scaled for rule in (*voice.approved, *voice.rejected)) for voice in voices)
    scored = [by_rule for voice in voices if (by_rule := _weighted(scaled, voice.priorities))]
    approvals = Counter(rule for voice in voices for rule in voice.approved)
    rejections = Counter(rule for voice in voices for rule in voice.rejected)
    ranking = [
        Support(
            rule=rule,
            approvals=approvals[rule],
            rejections=rejections[rule],
            unanswered=len(voices) - approvals[rule] - rejections[rule],
            stance=_stance(approvals[rule], rejections[rule]),
            share=approvals[rule] / voters if voters else None,
            score=fmean([by_rule[rule] for by_rule in scored]) if scored else None,
        )
        for rule in scaled
    ]
    ranking.sort(key=lambda support: (-support.approvals, support.rejections, -(support.score or 0)))
    return SectorTally(sector=name, people=len(voices), voters=voters, ranking=ranking)


class _Nearness(NamedTuple):
    """To agreement. More is nearer, and each settles a tie in those before it."""

    accepted_by_anyone: bool
    sectors_accepting: int
    sectors_not_opposed: int
    shares: list[float]  # the lowest first, as in the next two
    shares_not_rejecting: list[float]
    scores: list[float]

    @classmethod
    def of(cls, given: Sequence[tuple[SectorTally, Support]]) -> "_Nearness":
        return cls(
            any(support.approvals for _, support in given),
            sum(support.stance == "accepts" for _, support in given),
            sum(support.stance in ("accepts", "silent") for _, support in given),
            sorted(support.share for _, support in given if support.share is not None),
            sorted(1 - support.rejections / sector.voters for sector, support in given if sector.voters),
            sorted(round(support.score, 9) for _, support in given if support.score is not None),
        )


def tally(sectors: Sequence[str], voices: Sequence[Voice], merits: Merits) -> Tally:
    """The best rule has the most sectors, then the highest share where it is liked least, and so on (leximin).

    So every sector counts alike, however many came from it. Priorities settle a tie in the same way.
    """
    scaled = _scaled(merits)
    by_sector = {name: [voice for voice in voices if voice.sector == name] for name in sectors}
    present = [_sector(name, members, scaled) for name, members in by_sector.items() if members]
    given = [(sector, support) for sector in present for support in sector.ranking]
    nearness = {rule: _Nearness.of([pair for pair in given if pair[1].rule == rule]) for rule in merits}
    order = sorted(merits, key=nearness.__getitem__, reverse=True)
    best = [rule for rule in order if nearness[rule] == nearness[order[0]] and nearness[rule].accepted_by_anyone]
    return Tally(sectors=present, order=order, best=best, lowest_share=nearness[best[0]].shares[0] if best else None)
