"""Which rule a room can live with: approvals and priorities, by sector."""

from collections.abc import Collection, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from pydantic import BaseModel, Field

Merits = Mapping[int, Mapping[str, float]]  # by rule, then statistic; more is better


class Voice(NamedTuple):
    sector: str
    approved: Collection[int]
    priorities: Mapping[str, float]  # by statistic


class Support(BaseModel):
    rule: int
    approvals: int
    share: float | None = Field(description="Of those in the sector who approve any rule")
    score: float | None = Field(description="From 0 to 1, by the priorities of those who gave any")


class SectorTally(BaseModel):
    sector: str
    people: int
    voters: int
    ranking: list[Support] = Field(description="The best first: by approvals, then by score")


class Tally(BaseModel):
    sectors: list[SectorTally]
    best: list[int] = Field(description="The rule most acceptable to all; several if they tie")
    lowest_share: float | None = Field(description="Its share in the sector that likes it least")


def scores(merits: Merits, priorities: Mapping[str, float]) -> dict[int, float]:
    """The weighted mean of each rule's merits, each scaled from 0 at the worst rule to 1 at the best."""
    total = sum(priorities.values())
    if not total or not merits:
        return {}
    found = dict.fromkeys(merits, 0.0)
    for key, weight in priorities.items():
        low, high = (end(own[key] for own in merits.values()) for end in (min, max))
        for rule, own in merits.items():
            found[rule] += weight / total * ((own[key] - low) / (high - low) if high > low else 1)
    return found


def _sector(name: str, voices: Sequence[Voice], merits: Merits) -> SectorTally:
    voters = [voice for voice in voices if any(rule in merits for rule in voice.approved)]
    scored = [own for voice in voices if (own := scores(merits, voice.priorities))]
    ranking = []
    for rule in merits:
        approvals = sum(rule in voice.approved for voice in voters)
        share, score = (
            approvals / len(voters) if voters else None,
            fmean(own[rule] for own in scored) if scored else None,
        )
        ranking.append(Support(rule=rule, approvals=approvals, share=share, score=score))
    ranking.sort(key=lambda support: (-support.approvals, -(support.score or 0)))
    return SectorTally(sector=name, people=len(voices), voters=len(voters), ranking=ranking)


def tally(sectors: Sequence[str], voices: Sequence[Voice], merits: Merits) -> Tally:
    """The best rule has the highest share in the sector that likes it least, then in the next, and so on (leximin).

    So every sector counts alike, however many came from it. Priorities settle a tie in the same way.
    """
    present = [_sector(name, own, merits) for name in sectors if (own := [v for v in voices if v.sector == name])]
    standing = {}
    for rule in merits:
        given = [support for sector in present for support in sector.ranking if support.rule == rule]
        shares = sorted(support.share for support in given if support.share is not None)
        standing[rule] = shares, sorted(round(support.score, 9) for support in given if support.score is not None)
    top = max(standing.values(), default=([], []))
    best = [rule for rule in merits if standing[rule] == top] if top[0] else []
    return Tally(sectors=present, best=best, lowest_share=top[0][0] if best else None)
