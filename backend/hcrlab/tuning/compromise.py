"""Rules that meet the objectives and leave the worst-off sector best off, by the priorities that people gave.

A rule's worth to a sector is measured from the baseline, in the fishery's meaningful changes. So it does not depend on
which other rules are proposed or tried.
"""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from statistics import fmean
from typing import NamedTuple

from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery.definition import Objective
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import CLOSE, headline_risk, judge, period_keys
from hcrlab.performance.pairs import paired
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.tuning.cloud import Cloud, centre_of

Priorities = Mapping[str, float]  # weights, by statistic

MAX_OFFERS = 3
LONGEST = 15.0  # seconds


class CompromiseTrial(NamedTuple):
    rule: Rule
    scores: Scores  # of the measures that count, and no others
    meets: bool  # every objective that can be judged
    gains: dict[str, float]  # by sector


@dataclass(frozen=True)
class Compromises:
    offers: list[CompromiseTrial]  # the best first
    to_beat: Candidate | None  # the best on the board that meets the objectives
    tried: int
    meeting_objectives: int  # how many of those that were tried
    too_slow: list[Rule]  # one of each family that was not searched
    cut_short: bool


def sector_weights(people: Sequence[Priorities]) -> dict[str, float]:
    """They sum to 1, and each person who gave any counts alike. Empty if no one did."""
    shares = [
        {key: person[key] / total for key in person if person[key]}
        for person in people
        if (total := sum(person.values()))
    ]
    return {
        key: fmean(share.get(key, 0) for share in shares) for key in sorted({key for share in shares for key in share})
    }


def meaningful_change(scores: Scores, key: str) -> float:
    """The least change from these scores that counts. A measure with no size of its own takes the catch's share."""
    fishery = scores.futures.fishery
    about, sizes = statistic(fishery, key), fishery.definition.management.meaningful_change
    if about.is_risk:
        return sizes.risk
    if about.unit == "%" and (about.swings or about.headline == "mean"):
        return sizes.aav if about.swings else sizes.closure
    return sizes.catch * abs(scores[key].mean)


def _gain(scores: Scores, other: Scores, key: str) -> float:
    """In the statistic's unit. A gain must pass its noise too, but noise excuses no loss."""
    gap = paired(scores, other, key)
    gain, least = gap.difference * statistic(scores.futures.fishery, key).sign, meaningful_change(other, key)
    return gain if gain < -least or (gap.se is not None and gain > max(least, CLOSE * gap.se)) else 0.0


def _standing(gains: Mapping[str, float]) -> list[float]:
    """Greater is better: for the worst-off sector, then for the next, and so on (leximin)."""
    return sorted(round(gain, 9) for gain in gains.values())


def _best(trials: Sequence[CompromiseTrial]) -> CompromiseTrial:
    return max(trials, key=lambda trial: (trial.meets, _standing(trial.gains)))


@dataclass
class _Search:
    futures: SimulationSpec
    objectives: Sequence[Objective]
    weights: Mapping[str, Priorities]  # by sector
    baseline: Rule
    trials: dict[str, CompromiseTrial] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._wanted = sorted({key for weights in self.weights.values() for key in weights})
        self._keys = list({"catch_mean", "aav", headline_risk(self.futures.fishery, self.objectives), *self._wanted})
        self._origin = self._scores(self.baseline)
        # Where nothing is too small to count, a hundredth of the statistic's unit stands in.
        self._units = {key: meaningful_change(self._origin, key) or 0.01 for key in self._wanted}

    def _scores(self, rule: Rule) -> Scores:
        return Entry.of(Candidate("", "", rule), self.futures, extras=period_keys(self.objectives, self.futures)).scores

    def _gains(self, scores: Scores, other: Scores) -> dict[str, float]:
        each = {key: _gain(scores, other, key) / self._units[key] for key in self._wanted}
        return {sector: sum(weights[key] * each[key] for key in weights) for sector, weights in self.weights.items()}

    def trial(self, rule: Rule, scores: Scores | None = None) -> CompromiseTrial:
        scores = self._scores(rule) if scores is None else scores
        values = {key: scores.source(key).copy() for key in self._keys}
        kept = Scores(self.futures, scores.years, values.__getitem__, self._keys)
        meets = not rule.never_fishes and all(
            judge(objective, scores).met is not False for objective in self.objectives
        )
        return CompromiseTrial(rule, kept, meets, self._gains(kept, self._origin))

    def explore(self, start: CompromiseTrial, share: float) -> Iterator[None]:
        """A cloud round a family's best rule, and another round the best that this finds."""
        seen = [start]

        def watch(rule: Rule, scores: Scores) -> None:
            seen.append(trial := self.trial(rule, scores))
            self.trials[rule.family + rule.model_dump_json()] = trial

        def cloud(centre: Rule) -> Iterator[None]:
            return Cloud(self.futures, Candidate("", "", centre), self.objectives, share=share / 2, watch=watch).grow()

        yield from cloud(start.rule)
        best = _best(seen)
        again = best.rule if best.meets else centre_of(self.futures.fishery, start.rule.family).rule
        if again != start.rule:
            yield from cloud(again)

    def beats(self, trial: CompromiseTrial, other: CompromiseTrial) -> bool:
        """Also when the two are set side by side, where only what is meaningful between them counts."""
        between = self._gains(trial.scores, other.scores)
        direct = {sector: gain + between[sector] for sector, gain in other.gains.items()}
        return min(_standing(trial.gains), _standing(direct)) > _standing(other.gains)

    def suits_a_sector_more(self, trial: CompromiseTrial, other: CompromiseTrial) -> bool:
        between = self._gains(trial.scores, other.scores)
        return any(between[sector] > 0 and gain > other.gains[sector] for sector, gain in trial.gains.items())

    def differs(self, trial: CompromiseTrial, other: CompromiseTrial) -> bool:
        one, two = trial.scores, other.scores
        return any(_gain(one, two, key) > 0 or _gain(two, one, key) > 0 for key in self._keys)


def find_compromises(
    futures: SimulationSpec,
    objectives: Sequence[Objective],
    baseline: Rule,
    board: Sequence[Candidate],
    weights: Mapping[str, Priorities],
    set_aside: Sequence[Rule] = (),
    pause: Callable[[], None] = lambda: None,
) -> Compromises:
    """`weights` are each sector's, from `sector_weights`. Nothing like a rule that is `set_aside` is offered.

    `pause` is called between simulations.
    """
    search, known = _Search(futures, objectives, weights, baseline), []
    for rule in (*(candidate.rule for candidate in board), *set_aside):
        pause()
        known.append(search.trial(rule))
    listed = known[: len(board)]
    fishing = [trial for trial in listed if not trial.rule.never_fishes]
    names = dict.fromkeys(trial.rule.family for trial in fishing)
    starts = [_best([trial for trial in fishing if trial.rule.family == name]) for name in names]
    quick, cut_short = [start for start in starts if not start.rule.slow], False
    until = time.monotonic() + LONGEST
    for _ in zip_longest(*(search.explore(start, 1 / len(quick)) for start in quick)):  # the families take turns
        pause()
        if cut_short := time.monotonic() > until:
            break

    bar = _best(listed) if any(trial.meets for trial in listed) else None
    fit = [kept for kept in search.trials.values() if kept.meets]
    offers: list[CompromiseTrial] = []
    for trial in sorted(fit, key=lambda kept: _standing(kept.gains), reverse=True):
        if (
            len(offers) < MAX_OFFERS
            and (bar is None or search.beats(trial, bar))
            and all(search.suits_a_sector_more(trial, offer) for offer in offers)
            and all(search.differs(trial, other) for other in (*known, *offers))
        ):
            offers.append(trial)
    return Compromises(
        offers=offers,
        to_beat=next((named for named, tried in zip(board, listed, strict=True) if tried is bar), None),
        tried=len(search.trials),
        meeting_objectives=len(fit),
        too_slow=[start.rule for start in starts if start.rule.slow],
        cut_short=cut_short,
    )
