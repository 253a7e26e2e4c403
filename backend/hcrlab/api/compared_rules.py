"""Which rules Compare is about: those of a finished job, of a meeting, or the saved ones; and their baseline."""

from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from hcrlab.access.visitors import AccessLevel, Visitor
from hcrlab.api.common import BaselineChoice, FuturesChoice
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, RuleError
from hcrlab.exports.table import WORST
from hcrlab.fishery import Fishery
from hcrlab.jobs import results
from hcrlab.jobs.baseline import simulated
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.meeting.board import rules_on_board
from hcrlab.performance.comparison import Comparison, place_of
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import USUAL_RISK, headline_risk, period_keys
from hcrlab.performance.statistics import statistics_of
from hcrlab.performance.verdict import sector_key
from hcrlab.rules.candidate import Candidate
from hcrlab.store import Store, library, objectives, saved_rules


class Source(NamedTuple):
    comparison: Comparison
    notes: list[str]  # what a reader should know of how it was put together


def live_rules(
    store: Store, fishery: Fishery, meeting: int | None, viewer: str | None, baseline: Candidate | None = None
) -> list[Candidate]:
    """A meeting's or the saved ones, the reference rules, the featured ones if none is saved, and the baseline."""
    listed = saved_rules.listed(store, fishery, viewer) if meeting is None else rules_on_board(store, meeting, fishery)
    references = fishery.reference_rules()
    featured = [] if listed or meeting is not None else fishery.featured_rules()
    rules = [*listed, *references, *(rule for rule in featured if rule not in references)]
    return rules + ([baseline] if baseline and place_of(baseline, rules) is None else [])


class RulesChoice(FuturesChoice):
    job: int | None = Field(None, description="A finished job, with its own futures; by default the saved rules")
    meeting: int | None = Field(None, description="The rules on its board, in place of the saved ones")
    om: str | None = Field(None, description="One operating model, or `worst`; by default they are pooled")
    against: BaselineChoice | None = Field(None, description="The baseline. If it is not among the rules, it is last")
    sector: str | None = Field(None, description="A fleet's key, for whose catch the rules are judged")
    language: str | None = Field(None, description="Of the words; by default that of the Accept-Language header")

    def require_access(self, visitor: Visitor) -> None:
        visitor.require_fishery(self.fishery)
        if self.meeting is not None and visitor.level < AccessLevel.MANAGER:
            visitor.require_seat(self.meeting)

    def source(self, store: Store, viewer: str | None) -> Source:
        """With the fishery's objectives as they stand now."""
        fishery = library.load(store, self.fishery)
        wanted = objectives.current(store, fishery)[1]
        baseline = self.against.candidate(store, fishery, viewer) if self.against else None
        om, worst = (None, True) if self.om == WORST else (self.om, False)
        risk = headline_risk(fishery, wanted)
        if self.job is None:
            futures = self._live_futures(store)
            rules = live_rules(store, fishery, self.meeting, viewer, baseline)
            entries = [Entry.of(rule, futures, extras=period_keys(wanted, futures)) for rule in rules]
            scores, place = [entry.scores for entry in entries], place_of(baseline, rules) if baseline else None
            comparison = Comparison(futures, rules, scores, lambda n: entries[n].paths, om, worst, wanted, risk, place)
            return self._for_sector(Source(comparison, []))
        table = results.table_of(store, self.job)
        if table.futures.fishery.name != fishery.name:
            raise InputError("job", tr("job {job} is of another fishery", job=self.job))
        stored = replace(table.comparison(self.om), objectives=wanted)
        stored = replace(stored, risk=risk if stored.holds(risk) else USUAL_RISK)
        current = table.can_simulate and all(map(stored.holds, statistics_of(stored.futures.fishery)))
        return self._for_sector(_with_baseline(stored, baseline, current) if baseline else Source(stored, []))

    def _live_futures(self, store: Store) -> SimulationSpec:
        futures = self.live_futures(store)
        if self.om in futures.fishery.models and self.om not in futures.oms:
            futures.fishery.require_fitted(self.om)
            return replace(futures, oms=(self.om,))
        return futures

    def _for_sector(self, source: Source) -> Source:
        comparison, notes = source
        older = self.job is not None and self.sector not in (None, *comparison.futures.fishery.definition.fleets)
        if older or not comparison.holds(sector_key(comparison.futures, "catch_mean", self.sector)):
            return Source(
                comparison, [*notes, tr("This job has no catch for that sector, so this is for all of them.")]
            )
        return Source(replace(comparison, sector=self.sector), notes)


def _with_baseline(stored: Comparison, baseline: Candidate, current: bool) -> Source:
    """`current` says that the job's results are as this version would make them."""
    rules, last = list(stored.rules), len(stored.rules)
    if (place := place_of(baseline, rules)) in stored.scored:
        return Source(replace(stored, baseline=place), [])
    try:
        baseline.rule.check(stored.futures.fishery.context)
        scores, paths = simulated(JobSpec(stored.futures, [baseline], stored.known_objectives))
    except (InputError, RuleError) as error:
        return Source(stored, [tr("The baseline is missing: {reason}", reason=str(error))])
    comparison = replace(
        stored,
        rules=[*rules, baseline],
        outcomes=[*stored.outcomes, scores],
        paths=lambda number: paths if number == last else stored.paths(number),
        baseline=last,
    )
    older = tr(
        "An earlier version of hcrlab ran this job, and this version the baseline. Run the job again to be sure."
    )
    return Source(comparison, [] if current else [older])
