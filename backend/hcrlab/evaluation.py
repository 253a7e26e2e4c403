"""Evaluating one rule: the heart of the Python API."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hcrlab.arrays import Floats
from hcrlab.cautions import cautions, warnings_of
from hcrlab.cores import spread
from hcrlab.engine.loop import project
from hcrlab.engine.memory import refuse_beyond_memory, shares_of
from hcrlab.engine.projection import Projection
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures import View, draw
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.loading import load
from hcrlab.performance.bad_year import BadYear
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import headline_risk, judge
from hcrlab.performance.period import Period, years_of
from hcrlab.performance.scores import Scores, Table, side_by_side
from hcrlab.performance.verdict import Verdict, verdict
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.tuning.same_risk import SameRisk, level

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MAX_REPLICATE_YEARS = 10_000_000
MAX_MEGABYTES = 12_000  # every series is held in memory


class Result:
    """What one rule did, as `evaluate` gives it."""

    def __init__(
        self, futures: SimulationSpec, shares: Sequence[Projection], period: tuple[int, int] | None = None
    ) -> None:
        self._futures, self._shares, self._period = futures, shares, period
        self.statistics = Scores.joined(futures, [Scores.of(share, period) for share in shares])
        """Each statistic's `Summary` by key, such as "catch_mean", pooled over the operating models."""
        self.statistics.bad_year = lambda name: BadYear.of(futures, _by_year(futures, shares, name, period))
        self.oms = futures.oms
        """The names of the operating models, in the order of a series' first axis."""
        self.years = self.statistics.years
        """The years of the statistics, and of a series' last axis."""

    @property
    def by_om(self) -> dict[str, Table]:
        """For each operating model by name, each statistic's `Summary` by key."""
        return self.statistics.by_om

    @property
    def warnings(self) -> list[str]:
        """Doubts about the fishery's models, then about this run."""
        return cautions(self._futures.fishery) + warnings_of(self._shares[0].rule, self.statistics)

    def over(self, first: int, last: int) -> "Result":
        """The same futures, with the statistics and series cut to the years from `first` to `last`, both included."""
        return Result(self._futures, self._shares, (first, last))

    def against(
        self, baseline: Rule | str | None = None, *, sector: str | None = None, language: str | None = None
    ) -> Verdict:
        """Whether this rule is better than another on these same futures.

        - `baseline`: a rule, or the name of a preset or a family. By default the fishery's own.
        - `sector`: the name of the fleet whose catch is judged. By default the whole fishery's is.
        - `language`: the code of the verdict's language, such as "fr".
        """
        fishery, rule = self._futures.fishery, self._shares[0].rule
        with in_language(language):
            other = (
                Candidate("baseline", tr(baseline.title), baseline)
                if isinstance(baseline, Rule)
                else fishery.candidate(baseline)
            )
            other.rule.check(fishery.context)
            shares = spread(lambda share: project(share.scenario, other.rule), self._shares)
            theirs = Result(self._futures, shares, self._period).statistics
            judged = [judge(objective, self.statistics) for objective in fishery.definition.objectives]
            return verdict((Candidate("", "", rule), self.statistics), (other, theirs), self._risk, judged, sector)

    @property
    def _risk(self) -> str:
        return headline_risk(self._futures.fishery, self._futures.fishery.definition.objectives)

    def series(self, name: str) -> Floats:
        """The yearly values of the series `name`, such as "catch", "ssb" or "tac", as (om, replicate, year)."""
        values = _by_year(self._futures, self._shares, name, self._period)
        return values.T.reshape(len(self.oms), -1, len(self.years)).copy()

    def figure(self, name: str) -> "Figure":
        """The dashboard's figure called `name`, such as "worms" or "tradeoff", as a Plotly figure."""
        from plotly.graph_objects import Figure  # slow to import, and not needed to serve

        futures, (whole, *more) = self._futures, self._shares
        if more:
            whole = project(scenario_for(futures), whole.rule)
        references = [Entry.of(rule, futures, self._period) for rule in futures.fishery.reference_rules()]
        return Figure(draw(name, View(whole, self.statistics, self._risk, others=references, named=tr("This rule"))))


def _by_year(
    futures: SimulationSpec, shares: Sequence[Projection], name: str, period: tuple[int, int] | None
) -> Floats:
    return side_by_side(futures, [Period(share, years_of(futures, period)).series(name) for share in shares])


def evaluate(
    fishery: Fishery | str | Path,
    rule: Rule | str | None = None,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> Result:
    """Simulate one rule in closed loop, and give its statistics, series and figures.

    - `fishery`: a loaded fishery, or what `load` takes.
    - `rule`: a rule from `Fishery.rule`, or the name of a preset or a family. By default the fishery's own.
    - `replicates`: the futures to simulate for each operating model. By default `management.replicates`.
    - `years`: how far to project. By default `management.years`.
    - `seed`: fixes the random numbers. Rules that are run with one seed meet the same futures.
    - `oms`: operating models, by their names, a group's, "reference" or "robustness". By default the reference set.
    - `assumptions`: changes to the simulated world by key, such as `{"recruitment_change": -0.3}`. The key "what_if"
      names a standard robustness test.
    """
    fishery = fishery if isinstance(fishery, Fishery) else load(fishery)
    rule = rule if isinstance(rule, Rule) else fishery.rule(rule)
    rule.check(fishery.context)
    futures = SimulationSpec.of(
        fishery, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions
    )
    futures.refuse_beyond(MAX_REPLICATE_YEARS, "one evaluation")
    refuse_beyond_memory(futures, MAX_MEGABYTES, "one evaluation")
    return Result(futures, spread(lambda share: project(scenario_for(share), rule), shares_of(futures)))


def tune_to_same_risk(
    fishery: Fishery | str | Path,
    rules: Iterable[Rule | str] = (),
    *,
    risk: float | None = None,
    against: Rule | str | None = None,
    sector: str | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> SameRisk:
    """Retune the amount that each of some rules takes until all run one risk, so that their catches can be compared.

    - `rules`: rules, or names of presets or families. By default the fishery's featured rules and its current TAC.
    - `risk`: the value of the fishery's headline risk to tune to, as a fraction. By default the baseline's.
    - `against`: the baseline. By default the fishery's own rule.
    - `sector`: the name of the fleet whose catch is compared. By default the whole fishery's is.
    - `fishery`, `replicates`, `years`, `seed`, `oms` and `assumptions` are as in `evaluate`.
    """
    loaded = fishery if isinstance(fishery, Fishery) else load(fishery)
    futures = SimulationSpec.of(loaded, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions)
    chosen = [candidate_of(loaded, rule) for rule in ([rules] if isinstance(rules, str | Rule) else rules)]
    return level(futures, chosen, candidate_of(loaded, against), value=risk, sector=sector)


def candidate_of(fishery: Fishery, rule: Rule | str | None) -> Candidate:
    """A rule as a script gives it: itself, by name, or by default the fishery's own."""
    candidate = Candidate(rule.family, tr(rule.title), rule) if isinstance(rule, Rule) else fishery.candidate(rule)
    candidate.rule.check(fishery.context)
    return candidate
