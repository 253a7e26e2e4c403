"""The rules on a meeting's board, simulated on its futures. No vote changes any of this, so it is kept."""

import threading
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cachetools import LRUCache, cached

from hcrlab.controls import Value
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.figures import compare
from hcrlab.figures.style import Spec
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import ENGLISH, current_language, tr, tr_noop
from hcrlab.language_choice import in_language
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import Judgement, headline_risk, judge, period_keys
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.performance.verdict import Verdict, verdict
from hcrlab.rules import Rule, families
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.store.tables import LONGEST_NAME, Proposal

MAX_NAMED, MAX_NAMED_IF_NARROW = 11, 6
COMPROMISE = tr_noop("Compromise {number}")


class OptionResult(NamedTuple):
    scores: Scores
    paths: Paths
    verdicts: list[Judgement]


def entry_of(candidate: Candidate, futures: SimulationSpec, wanted: Sequence[Objective]) -> Entry:
    return Entry.of(candidate, futures, extras=period_keys(wanted, futures))


def _key(futures: SimulationSpec, wanted: Sequence[Objective], *rules: Candidate) -> Hashable:
    settings = tuple((candidate.rule.family, candidate.rule.model_dump_json()) for candidate in rules)
    return settings, futures.key, tuple(wanted), current_language()


# With a condition, a room full of phones waits for the first to work it out.
@cached(LRUCache(300), key=_key, condition=threading.Condition())
def _result(futures: SimulationSpec, wanted: Sequence[Objective], rule: Candidate) -> OptionResult:
    """Without each future's values, so that a whole meeting's proposals stay in memory."""
    entry = entry_of(rule, futures, wanted)
    return OptionResult(
        entry.scores.summarised(), entry.paths, [judge(objective, entry.scores) for objective in wanted]
    )


@cached(LRUCache(500), key=lambda *given: (_key(*given), given[-1].label), condition=threading.Condition())
def _verdicts(
    futures: SimulationSpec, wanted: Sequence[Objective], rule: Candidate, baseline: Candidate
) -> dict[str | None, Verdict]:
    """For the whole fishery and for every fleet, while each future's values are at hand."""
    scored, against = ((candidate, entry_of(candidate, futures, wanted).scores) for candidate in (rule, baseline))
    risk, judged = headline_risk(futures.fishery, wanted), _result(futures, wanted, rule).verdicts
    fleets = (None, *futures.fishery.definition.fleets)
    return {fleet: verdict(scored, against, risk, judged, fleet) for fleet in fleets}


def _chairs_name(name: str, rule: Rule, fishery: Fishery) -> str:
    """It is stored in English, and read in any language."""
    number = name.rpartition(" ")[2]
    if number.isdigit() and name == COMPROMISE.format(number=number):
        return tr(COMPROMISE, number=number)
    with in_language(ENGLISH):
        origin = _changed_from(name, rule, fishery)
    return fishery.candidate(*origin).label if origin else fishery.definition.translated(name)


def _changed_from(name: str, rule: Rule, fishery: Fishery) -> tuple[str, dict[str, Value]] | None:
    """The preset or family, and the changes to it, of which this is the label."""
    for key in (*fishery.presets, *families()) if "(" in name else ():
        with suppress(InputError):
            base = fishery.candidate(key)
            if name.startswith(f"{base.label} (") and base.rule.family == rule.family:
                changes = dict(rule.flat().items() - base.rule.flat().items())
                if base.changed(changes, fishery.context).label[:LONGEST_NAME] == name:
                    return key, changes
    return None


@dataclass(frozen=True, eq=False)
class MeetingOptions:
    futures: SimulationSpec
    objectives: Sequence[Objective]
    proposals: Sequence[Proposal]
    baseline_id: int | None  # none in a meeting that 0.1 began, until its chair moves a step

    @cached_property
    def rules(self) -> dict[int, Candidate]:
        """By the proposal's id. Each keeps its colour, whatever is hidden."""
        fishery, rules = self.futures.fishery, {}
        for place, proposal in enumerate(self.proposals, 1):
            rule = RuleFile.model_validate(proposal.document).build(fishery.context)
            name = proposal.name if proposal.participant_id else _chairs_name(proposal.name, rule, fishery)
            rules[proposal.id] = Candidate(f"proposal:{proposal.id}", name, rule, "saved", place)
        return rules

    @cached_property
    def shown(self) -> list[int]:
        return [proposal.id for proposal in self.proposals if not proposal.hidden]

    @cached_property
    def baseline(self) -> Candidate:
        return self.futures.fishery.candidate() if self.baseline_id is None else self.rules[self.baseline_id]

    @cached_property
    def risk(self) -> str:
        return headline_risk(self.futures.fishery, self.objectives)

    def result(self, rule: Candidate) -> OptionResult:
        return _result(self.futures, self.objectives, rule)

    @cached_property
    def results(self) -> dict[int, OptionResult]:
        return {number: self.result(rule) for number, rule in self.rules.items()}

    def verdict(self, proposal: int, fleet: str | None = None) -> Verdict:
        return _verdicts(self.futures, self.objectives, self.rules[proposal], self.baseline)[fleet]

    def by_sector(self, proposal: int) -> str:
        """Who gains and who loses, unless all fare alike: the whole fishery's catch hides a change of shares."""
        definition = self.futures.fishery.definition
        catches = [
            (definition.translated(fleet.label), self.verdict(proposal, key).changes["catch_mean"])
            for key, fleet in definition.fleets.items()
        ]
        if len({change.direction for _, change in catches}) < 2:
            return ""
        changes = "; ".join(f"{label}, {change.words}" for label, change in catches)
        return tr("Catch by sector: {changes}.", changes=changes)

    def missed(self, proposal: int) -> list[str]:
        """The objectives' labels, as the fishery writes them."""
        judged = zip(self.objectives, self.results[proposal].verdicts, strict=True)
        return [objective.label for objective, judgement in judged if judgement.met is False]


@cached(LRUCache(16), condition=threading.Condition())
def tradeoff(options: MeetingOptions, narrow: bool) -> Spec:
    """The shortlist and the newest proposals are named; the rest are dots. `meta.rules` holds places in `shown`."""
    rules = [*(options.rules[number] for number in options.shown), options.futures.fishery.candidate("current-tac")]
    results = list(map(options.result, rules))
    scores = [result.scores for result in results]
    comparison = Comparison(options.futures, rules, scores, lambda n: results[n].paths, risk=options.risk)
    listed = sum(proposal.participant_id is None and not proposal.hidden for proposal in options.proposals)
    places = range(len(rules))
    most = MAX_NAMED_IF_NARROW if narrow else MAX_NAMED
    named = list(dict.fromkeys([*places[: min(listed, (most - 1) // 2)], *reversed(places)]))[:most]
    figure = compare.draw("tradeoff", compare.ComparisonBoard(comparison, sorted(named), narrow=narrow))
    if narrow:  # the colour bar would lie over the names, so it takes the place of the front's line and legend
        figure["data"] = [trace for trace in figure["data"] if trace["mode"] != "lines"]
        figure["layout"]["showlegend"] = False
        figure["layout"]["coloraxis"]["colorbar"] |= {"x": 0.95, "y": 1, "len": 150}
    return figure
