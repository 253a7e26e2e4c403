"""The rules that a family's main sliders can make, and what each group of those sliders mostly changes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Control, Topic, Value
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import Scenario, scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import listed, tr, tr_noop
from hcrlab.performance.objectives import headline_risk, judge
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistics_of
from hcrlab.performance.status import StockStatus
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.tuning.plan import Varied
from hcrlab.tuning.space import Parameters, Space

MAX_POINTS, FEWEST_POINTS, POINTS_ON_A_LINE = 240, 24, 40
WORK = 30_000_000  # replicate-years of a small model
# A slider's far end often ruins the fishery, and would squeeze all else into a corner. So each is taken only as far
# as keeps the catch and the risk within these bounds.
CATCH_REACH, RISK_REACH = (0.7, 1.3), 0.25
MAX_RETREATS, RETREAT = 9, 0.7
NEARLY, LARGE = 0.8, 10  # an outcome is named if it moves nearly the most, or by so many meaningful changes
OUTCOMES = {"catch": tr_noop("catch"), "aav": tr_noop("steadiness"), "risk": tr_noop("risk")}


class CloudPoint(NamedTuple):
    parameters: Parameters
    statistics: dict[str, float]  # the median, or for a risk the mean
    meets: bool  # every objective that can be judged


def centre_of(fishery: Fishery, family: str) -> Candidate:
    """The rule whose other settings the whole cloud shares: the fishery's first of that family."""
    presets = (*fishery.featured_rules(), *map(fishery.candidate, fishery.definition.presets))
    return next((rule for rule in presets if rule.rule.family == family), None) or fishery.candidate(family)


def plotted_keys(fishery: Fishery) -> list[str]:
    """The statistics that the trade-off's axes and colours can take."""
    catches = ["catch_mean", *(f"catch_mean_{fleet}" for fleet in fishery.definition.fleets)]
    stock = StockStatus(fishery).scale.final
    return [
        key
        for key, about in statistics_of(fishery).items()
        if key in (*catches, "aav", stock) or about.is_risk or key.startswith("closure_")
    ]


@dataclass(eq=False)
class Cloud:
    """It fills as `grow` is stepped, and may be read from another thread meanwhile."""

    futures: SimulationSpec
    centre: Candidate
    objectives: Sequence[Objective]
    points: list[CloudPoint] = field(default_factory=list)
    # By topic and then outcome: the range that its sliders cover, in meaningful changes.
    effects: dict[Topic, dict[str, float]] = field(default_factory=dict)
    done: bool = False
    share: float = 1.0  # of the usual work
    watch: Callable[[Rule, Scores], None] | None = None  # is shown every rule that is simulated

    def grow(self) -> Iterator[None]:
        """Simulates one rule at each step."""
        scenario, context = scenario_for(self.futures), self.futures.fishery.context
        middle = self._trial(scenario, {})
        assert middle
        values = self.centre.rule.flat()
        main = [
            setting for setting in self.centre.rule.controls(context) if setting.group == "main" and not setting.choices
        ]
        main = [setting for setting in main if setting.kind != "switch" and values.get(setting.key) is not None]
        weights = [setting.key for setting in main if setting.kind == "share"]
        vary = [Varied(key="weights")] * (len(weights) > 1)
        moved: dict[Topic, list[CloudPoint | None]] = {}
        for alone in weights * len(vary):
            yield
            moved.setdefault("weights", []).append(
                self._trial(scenario, {key: 1.0 * (key == alone) for key in weights})
            )
        for control in (setting for setting in main if setting.kind == "number"):
            ends = []
            for end in (control.low, control.high):
                for point in self._towards(scenario, control, end, middle):  # noqa: B007 (the last is kept)
                    yield
                moved.setdefault(control.topic, []).append(point)
                ends.append(float((point.parameters if point else values)[control.key] or 0))
            if ends[0] < ends[1]:
                vary.append(Varied(key=control.key, low=ends[0], high=ends[1]))
        self.effects = {topic: self._ranges(middle, [*filter(None, points)]) for topic, points in moved.items()}
        if vary:
            space = Space(self.centre.rule, vary, context)
            for place in space.spread(0, self._size(space)):
                yield
                if point := self._trial(scenario, _tidied(space.at(place) | _around(values, vary, place), main)):
                    self.points.append(point)
        self.done = True

    def effects_in_words(self) -> dict[Topic, str]:
        def words(ranges: dict[str, float]) -> str:
            least = max(min(NEARLY * max(ranges.values()), LARGE), 1)
            named = sorted(
                (outcome for outcome in ranges if ranges[outcome] >= least), key=lambda outcome: -ranges[outcome]
            )
            if not named:
                return tr("Changes little here.")
            return tr("Mostly changes {outcomes}.", outcomes=listed(tr(OUTCOMES[outcome]) for outcome in named))

        return {topic: words(ranges) for topic, ranges in self.effects.items()}

    def _size(self, space: Space) -> int:
        affordable = 0 if self.centre.rule.slow else int(self.share * WORK / (self.futures.size * self.futures.bulk))
        return min(max(affordable, FEWEST_POINTS), MAX_POINTS if space.size > 1 else POINTS_ON_A_LINE)

    def _trial(self, scenario: Scenario, parameters: Parameters) -> CloudPoint | None:
        """None for a combination that the rule refuses."""
        fishery = self.futures.fishery
        try:
            rule = self.centre.rule.changed(parameters, fishery.context)
        except InputError:
            return None
        scores = Scores.of(project(scenario, rule))
        if self.watch:
            self.watch(rule, scores)
        meets = all(judge(objective, scores).met is not False for objective in self.objectives)
        return CloudPoint(parameters, {key: scores.headline(key) for key in plotted_keys(fishery)}, meets)

    def _towards(
        self, scenario: Scenario, control: Control, end: float, middle: CloudPoint
    ) -> Iterator[CloudPoint | None]:
        """One end of a slider, and then ever nearer the centre, until a rule is within reach."""
        start, risk = float(self.centre.rule.flat()[control.key] or 0), self._risk
        low, high = (share * middle.statistics["catch_mean"] for share in CATCH_REACH)
        for retreats in range(MAX_RETREATS):
            point = self._trial(scenario, _tidied({control.key: start + (end - start) * RETREAT**retreats}, [control]))
            yield point
            safe = point and point.statistics[risk] <= middle.statistics[risk] + RISK_REACH
            if point and safe and low <= point.statistics["catch_mean"] <= high:
                return

    @property
    def _risk(self) -> str:
        return headline_risk(self.futures.fishery, self.objectives)

    def _ranges(self, middle: CloudPoint, points: list[CloudPoint]) -> dict[str, float]:
        sizes = self.futures.fishery.definition.management.meaningful_change
        measures = {
            "catch": ("catch_mean", sizes.catch * middle.statistics["catch_mean"]),
            "aav": ("aav", sizes.aav),
            "risk": (self._risk, sizes.risk),
        }
        every = {name: [point.statistics[key] for point in (middle, *points)] for name, (key, _) in measures.items()}
        return {name: (max(values) - min(values)) / (measures[name][1] or 1e-9) for name, values in every.items()}


def _around(centre: Mapping[str, Value], vary: Sequence[Varied], place: Floats) -> Parameters:
    """Half of the points lie on each side of the centre's own value, however lopsided the range."""
    numbers = (varied for varied in vary if varied.low is not None and varied.high is not None)
    return {
        varied.key: float(
            np.interp(share, [0, 0.5, 1], [varied.low or 0, float(centre[varied.key] or 0), varied.high or 0])
        )
        for varied, share in zip(numbers, place, strict=False)
    }


def _tidied(parameters: Parameters, controls: Sequence[Control]) -> Parameters:
    """To a tenth of a slider's step, or to whole steps where those are whole, so that a pressed point reads well."""
    steps = {setting.key: setting.step if setting.step % 1 == 0 else setting.step / 10 for setting in controls}
    return {key: round(round(value / steps[key]) * steps[key], 9) for key, value in parameters.items()}
