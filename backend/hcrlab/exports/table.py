"""The performance table, before it takes a format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from hcrlab.cautions import warnings_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.exports.finding import Finding
from hcrlab.exports.minutes import AdoptionMinute, Minutes
from hcrlab.exports.wording import applies, key_statistics
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import tr
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import USUAL_RISK, Judgement, headline_risk, period_keys
from hcrlab.performance.paths import Paths
from hcrlab.performance.scorecard import USUALLY_DRAWN
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistics_of
from hcrlab.rules.candidate import Candidate
from hcrlab.summary import Summary
from hcrlab.version import __version__

POOLED, WORST = "pooled", "worst"
MAX_DRAWN = 12


@dataclass(frozen=True)
class CompareView:
    """What Compare is showing."""

    columns: Sequence[str] = ()  # statistics added to the key ones
    om: str | None = None  # one operating model, or WORST; by default they are pooled
    chosen: Sequence[int] | None = None  # the rules to draw in full, by number
    across: str | None = None  # by default the headline risk
    up: str = "catch_mean"
    draw: int = 0
    sector: str | None = None  # a fleet's key, for whose catch the finding is

    def key_columns(self, fishery: Fishery, risk: str) -> list[str]:
        return list(dict.fromkeys([*key_statistics(fishery, risk), *self.columns]))


@dataclass(frozen=True)
class PerformanceTable:
    """Rules on the same futures."""

    futures: SimulationSpec
    rules: Sequence[tuple[Candidate, Scores | str]]  # a text in place of scores is why the rule failed
    version: str = __version__
    objectives: Sequence[Objective] = ()
    decision: Sequence[tuple[str, str]] = ()  # of a meeting: terms with their texts
    view: CompareView = field(default_factory=CompareView)
    paths: Callable[[int], Paths] | None = None  # by a rule's number; without it they are simulated
    folder: str | None = None  # the name of the folder or zip that the fishery was read from
    finding: Finding | None = None
    minutes: Minutes | None = None

    def against(self, comparison: Comparison, notes: Sequence[str] = (), every: bool = False) -> "PerformanceTable":
        """With its finding. `comparison` is of these rules, and then of the baseline if it is not among them."""
        return replace(
            self,
            rules=list(zip(comparison.rules, comparison.outcomes, strict=True)),
            view=replace(self.view, sector=comparison.sector),
            paths=comparison.paths,
            finding=Finding.of(comparison, notes, every, self.adoption.rule if self.adoption else None),
        )

    @property
    def adoption(self) -> AdoptionMinute | None:
        return self.minutes.adoption if self.minutes else None

    @property
    def annex(self) -> list[tuple[str, str]]:
        """What is for programs, and so goes last."""
        return [(tr("The exact rule"), self.adoption.file)] if self.adoption else []

    @property
    def risk(self) -> str:
        """The headline risk, unless a stored job lacks it."""
        risk = headline_risk(self.futures.fishery, self.objectives)
        return risk if all(risk in scores for _, scores in self.scored) else USUAL_RISK

    @property
    def scored(self) -> list[tuple[Candidate, Scores]]:
        return [(candidate, scores) for candidate, scores in self.rules if isinstance(scores, Scores)]

    @property
    def statistics(self) -> list[Statistic]:
        """Those that the rules have: a stored job lacks any that were added after it ran."""
        every = statistics_of(self.futures.fishery)
        return [every[key] for key in (self.scored[0][1] if self.scored else every)]

    @property
    def suited(self) -> list[Statistic]:
        """Those that people are shown unasked. Files for programs have them all."""
        return [about for about in self.statistics if about.suits or about.key in self.view.columns]

    @property
    def columns(self) -> list[Statistic]:
        """Those on screen."""
        comparison = self.comparison(None)
        return [comparison.statistic(key, "columns") for key in self.view.key_columns(self.futures.fishery, self.risk)]

    @property
    def drawn(self) -> list[int]:
        """The numbers of the rules that are drawn in full."""
        scored = self.comparison(None).scored
        if self.view.chosen is not None:
            return [number for number in dict.fromkeys(self.view.chosen) if number in scored][:MAX_DRAWN]
        if self.finding:
            return [number for number in self.finding.drawn if number in scored]
        return ([n for n in scored if not self.rules[n][0].rule.never_fishes] or list(scored))[:USUALLY_DRAWN]

    @property
    def can_simulate(self) -> bool:
        """Another version's results are not ours to make again."""
        return self.version == __version__

    def comparison(self, om: str | None) -> Comparison:
        """Pooled, on one model, or on the WORST."""

        def simulated(number: int) -> Paths:
            period = None if self.years == self.futures.years else (self.years[0], self.years[-1])
            extras = period_keys(self.objectives, self.futures)
            return Entry.of(self.rules[number][0], self.futures, period, extras).paths

        rules, outcomes = [rule for rule, _ in self.rules], [outcome for _, outcome in self.rules]
        alone = None if om == WORST else om
        place = self.finding.baseline if self.finding else None
        return Comparison(
            self.futures, rules, outcomes, self.paths or simulated, alone, om == WORST, self.objectives, self.risk,
            place if place in range(len(rules)) else None, self.view.sector if self.finding else None,
        )  # fmt: skip

    @property
    def groups(self) -> list[str | None]:
        """Each `om` for which there is a table, with that on screen first."""
        oms = self.futures.oms
        return list(dict.fromkeys([self.view.om, None, *oms])) if len(oms) > 1 else [None]

    @property
    def years(self) -> range:
        return self.scored[0][1].years if self.scored else self.futures.years

    def warnings(self) -> list[tuple[str, str]]:
        """Each rule's label with each of its warnings, or with why it failed."""
        return [
            (candidate.label, said)
            for candidate, scores in self.rules
            for said in (
                [tr("It failed: {reason}", reason=scores)]
                if isinstance(scores, str)
                else warnings_of(candidate.rule, scores)
            )
        ]

    def rows(self) -> Iterator[tuple[Candidate, str, Statistic, Summary]]:
        """Every rule, pooled and then by operating model, and every statistic."""
        statistics = self.statistics
        for candidate, scores in self.scored:
            for om, table in ({POOLED: scores.pooled} | scores.by_om).items():
                for about in statistics:
                    yield candidate, om, about, table[about.key]

    def provenance(self) -> dict[str, str | int]:
        """All that is needed to make the table again."""
        futures, years = self.futures, self.years
        definition, changes = futures.fishery.definition, futures.assumptions.changes()
        return {
            "fishery": definition.name,
            **({"fishery_version": futures.fishery.version} if futures.fishery.version else {}),
            "fishery_digest": futures.fishery.digest[:12],
            "oms": " ".join(futures.oms),
            "pooled_oms": " ".join(futures.pooled_oms),
            "replicates_per_om": len(futures.replicates),
            "first_year": years[0],
            "last_year": years[-1],
            "seed": futures.seed,
            "assumptions": ", ".join(f"{key}={value:g}" for key, value in changes.items()) or "as defined",
            **({"what_if": futures.assumptions.in_words(futures.fishery.context)} if changes else {}),
            "hcrlab_version": self.version,
        }


def judgements(comparison: Comparison, number: int) -> list[Judgement]:
    """As Compare's, but a rule that never fishes is not judged on its swings."""
    known, rule = statistics_of(comparison.futures.fishery), comparison.rules[number].rule
    return [
        judged
        if judged.met is None or applies(known[judged.statistic], rule)
        else Judgement(judged.label, judged.statistic, None)
        for judged in comparison.judged(number)
    ]
