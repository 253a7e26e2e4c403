"""Whether a rule is better than a baseline, in words, for the whole fishery or for one sector.

A change is better or worse only if the mean of the paired differences passes both two standard errors and the
fishery's meaningful change. Anything less is about the same.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from typing import Literal, NamedTuple

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import unknown
from hcrlab.language import capital, listed, number, tr, tr_noop, tr_plural
from hcrlab.performance.objectives import CLOSE, Judgement
from hcrlab.performance.pairs import paired
from hcrlab.performance.plain_words import Reading, reading_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic, statistics_of
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

Direction = Literal["better", "worse", "same"]
Overall = Literal["better", "worse", "mixed", "same", "baseline"]
Kind = Literal["catch", "aav", "risk", "closure"]
Scored = tuple[Candidate, Scores]

NONE = "–"


@dataclass(frozen=True)
class Change:
    """One measure of a rule against the baseline's."""

    statistic: str
    """The statistic's key: for a sector, its own; for a bad year, the series."""
    direction: Direction
    """"better", "worse" or "same"."""
    difference: float
    """The mean over paired futures of the rule's value less the baseline's."""
    se: float | None
    """The Monte Carlo error of that mean."""
    meaningful: float
    """The least difference that counts."""
    label: str
    """The measure's name on screens."""
    value: str
    """The rule's median over futures, or for a risk its mean, to the digits that they support."""
    baseline: str
    """The baseline's, likewise."""
    unit: str
    """The unit of those two."""
    words: str
    """The difference in words, such as "54 t more"."""
    on_average: bool = False
    """Whether it is a change of catch that the two figures do not show."""


@dataclass(frozen=True)
class Verdict:
    """How a rule differs from the baseline, on the same futures."""

    headline: str
    """The verdict in words, with any objectives that are missed."""
    finding: str
    """The same without the objectives."""
    overall: Overall
    """"better", "worse", "mixed", "same", or "baseline" for the baseline itself."""
    risk: str
    """The key of the headline risk."""
    sector: str | None
    """The fleet whose catch is judged, if not the whole fishery's."""
    against: str
    """The baseline's label."""
    changes: dict[str, Change]
    """Each measure that was compared."""
    missed: list[str]
    """The labels of the objectives that the rule does not meet."""
    method: str
    """How the comparison was made, in words."""


class _Measure(NamedTuple):
    name: str
    kind: Kind
    about: Statistic
    label: str | None = None
    sector: str | None = None  # whose share of the TAC is meant


# For a measure that is better, and for one that is worse.
_CLAUSES = {
    "catch_mean": (tr_noop("more catch"), tr_noop("less catch")),
    "aav": (tr_noop("steadier"), tr_noop("bigger swings")),
    "risk": (tr_noop("less risk"), tr_noop("more risk")),
    "closure_ever": (tr_noop("fewer closures"), tr_noop("more closures")),
}


def verdict(
    rule: Scored,
    baseline: Scored,
    risk: str,
    objectives: Sequence[Judgement],
    sector: str | None = None,
    om: str | None = None,
) -> Verdict:
    """Both were run on the same futures. `objectives` are as judged for `rule`. `om` picks one model alone."""
    futures = rule[1].futures
    held = (
        measure
        for measure in _measures(futures, risk, sector)
        if measure.about.key in rule[1]
        and measure.about.key in baseline[1]
        and _applies(measure, rule[0].rule, baseline[0].rule)
    )
    changes = {measure.name: _change(measure, rule, baseline, om) for measure in held}
    if om is None and (bad := bad_year_change(rule[1], baseline[1], sector)):
        changes = {"catch_mean": changes.pop("catch_mean"), "catch_bad_year": bad, **changes}
    missed = [judged for judged in objectives if judged.met is False]
    overall, finding = _finding(changes, risk, rule[0], baseline[0], bool(missed))
    return Verdict(
        headline=". ".join(filter(None, [finding, _standing(objectives, missed)])),
        finding=finding,
        overall=overall,
        risk=risk,
        sector=sector,
        against=baseline[0].label,
        changes=changes,
        missed=[judged.label for judged in missed],
        method=method(futures),
    )


def method(futures: SimulationSpec) -> str:
    sizes = futures.fishery.definition.management.meaningful_change
    return tr(
        "Both rules meet the same futures. A change counts only if it is more than twice its sampling error, and at "
        "least {catch:.3g}% of the catch, {aav:.3g} in the percentage change from year to year, {risk:.3g} in 100 of "
        "risk, or {closure:.3g} in 100 in the chance of a closure. Anything less is about the same.",
        **{name: 100 * size for name, size in sizes},
    )


def has_real_price(futures: SimulationSpec, fleet: str) -> bool:
    """One that the user gave, or that the fishery states and does not mark as assumed."""
    definition = futures.fishery.definition
    assumed = (key for entry in definition.inputs if entry.status == "assumed" for key in entry.keys)
    stated = not any(fnmatch(f"fleets.{fleet}.price", key) for key in assumed)
    return definition.fleets[fleet].price is not None and (stated or fleet in futures.assumptions.price)


def sector_key(futures: SimulationSpec, key: str, sector: str | None) -> str:
    """A statistic's or a series' key for one sector. A fishery of one fleet has only those of the whole."""
    fleets = futures.fishery.definition.fleets
    if sector is not None and sector not in fleets:
        raise unknown("sector", "sector", sector, fleets)
    return f"{key}_{sector}" if sector and len(fleets) > 1 else key


def deciding(futures: SimulationSpec, risk: str, sector: str | None) -> list[tuple[Statistic, Kind]]:
    """The measures on which a rule is called better or worse as a whole."""
    return [
        (measure.about, measure.kind)
        for measure in _measures(futures, risk, sector)
        if measure.name in (*_CLAUSES, risk)
    ]


def paired_keys(futures: SimulationSpec, risk: str, sector: str | None) -> list[str]:
    """The statistics that a verdict needs in every future."""
    return [measure.about.key for measure in _measures(futures, risk, sector)]


def _measures(futures: SimulationSpec, risk: str, sector: str | None) -> Iterator[_Measure]:
    fishery = futures.fishery
    fleets = fishery.definition.fleets

    def of_sector(key: str) -> Statistic:
        return statistic(fishery, sector_key(futures, key, sector))

    yield _Measure("catch_mean", "catch", of_sector("catch_mean"), tr("Catch in a typical year"))
    among_others = sector is not None and len(fleets) > 1  # the swings are never a sector's own
    yield _Measure("aav", "aav", statistic(fishery, "aav"), tr("Yearly change, all sectors") if among_others else None)
    yield _Measure(risk, "risk", statistic(fishery, risk))
    yield _Measure("closure_ever", "closure", statistic(fishery, "closure_ever"))
    if (year := fishery.context.first_advice_year) in futures.years:
        label = tr("Share of the {year} TAC", year=year) if sector else tr("The {year} TAC", year=year)
        yield _Measure("tac_first", "catch", statistic(fishery, "tac_first"), label, sector)
        if sector_key(futures, "effort_first", sector) in statistics_of(fishery):
            label = tr("Effort in {year}, against {base}", year=year, base=fishery.context.last_year)
            label = tr("Effort in {year}", year=year) if fishery.context.efforts else label
            yield _Measure("effort_first", "catch", of_sector("effort_first"), label)
    priced = all(fleet.price is not None for fleet in fleets.values())
    if priced and all(has_real_price(futures, name) for name in ([sector] if sector else fleets)):
        yield _Measure("value_mean", "catch", of_sector("value_mean"), tr("Value in a typical year"))


def _applies(measure: _Measure, *rules: Rule) -> bool:
    """A TAC is compared only if both rules have one, and effort only if either limits it."""
    if measure.name == "tac_first":
        return all(rule.has_tac and measure.sector not in rule.effort_only for rule in rules)
    return measure.name != "effort_first" or any(rule.limits_effort for rule in rules)


def _change(measure: _Measure, rule: Scored, baseline: Scored, om: str | None) -> Change:
    about, fishery = measure.about, rule[1].futures.fishery
    share, was = (
        candidate.rule.shared_out(fishery.context.shares)[measure.sector] if measure.sector else 1
        for candidate, _ in (rule, baseline)
    )
    now, before = ((scores.by_om[om] if om else scores)[about.key] for _, scores in (rule, baseline))
    gap = paired(rule[1], baseline[1], about.key, om, (share, was))
    meaningful: float = getattr(fishery.definition.management.meaningful_change, measure.kind)
    meaningful *= abs(was * before.mean) if measure.kind == "catch" else 1
    stopped = [measure.kind == "aav" and candidate.rule.never_fishes for candidate, _ in (rule, baseline)]
    direction: Direction = "same" if any(stopped) else _direction(gap.difference * about.sign, gap.se, meaningful)
    reading = reading_of(about, fishery, max(share * (now.se or 0), was * (before.se or 0)), was * before.mean)
    values = [share * getattr(now, about.headline), was * getattr(before, about.headline)]
    value, baseline_value = (
        NONE if gone else reading.number(figure) for figure, gone in zip(values, stopped, strict=True)
    )
    shown = reading.rounded(values[0]), reading.rounded(values[1])
    return Change(
        about.key, direction, gap.difference, gap.se, meaningful,
        measure.label or reading.label, value, baseline_value, reading.unit,
        tr("no fishing") if any(stopped) else _words(measure.kind, direction, shown, meaningful, reading),
        measure.kind == "catch" and _is_hidden(direction, shown, meaningful),
    )  # fmt: skip


def bad_year_change(scores: Scores, baseline: Scores, sector: str | None) -> Change | None:
    if not (scores.bad_year and baseline.bad_year):
        return None
    fishery, series = scores.futures.fishery, sector_key(scores.futures, "catch", sector)
    now, before = scores.bad_year(series), baseline.bad_year(series)
    gap, meaningful = now - before, fishery.definition.management.meaningful_change.catch * before.value
    direction = _direction(gap.value, gap.se, meaningful)
    reading = reading_of(statistic(fishery, "catch_mean"), fishery, max(now.se or 0, before.se or 0), before.value)
    shown = reading.rounded(now.value), reading.rounded(before.value)
    words = _words("catch", direction, shown, meaningful, reading)
    return Change(
        series, direction, gap.value, gap.se, meaningful, tr("A bad year (1 in 10)"),
        reading.number(now.value), reading.number(before.value), reading.unit, words,
        _is_hidden(direction, shown, meaningful),
    )  # fmt: skip


def _direction(gain: float, se: float | None, meaningful: float) -> Direction:
    if se is None or abs(gain) <= max(CLOSE * se, meaningful):
        return "same"
    return "better" if gain > 0 else "worse"


def _is_hidden(direction: Direction, shown: tuple[float, float], meaningful: float) -> bool:
    """Whether the medians hide what some futures do to the mean."""
    gap = shown[0] - shown[1]
    return direction != "same" and (abs(gap) <= meaningful / 2 or (gap > 0) != (direction == "better"))


def _words(kind: Kind, direction: Direction, shown: tuple[float, float], meaningful: float, reading: Reading) -> str:
    """An amount is the gap between the two figures on screen, so that the three agree."""
    better, (now, before) = direction == "better", shown
    if direction == "same":
        return tr("about the same")
    if kind == "aav":
        return tr("steadier") if better else tr("bigger swings")
    if kind != "catch":
        if not better and 0 < 2 * before <= now:
            return tr("{times:.0f} times as often", times=now / before)
        return tr("less often") if better else tr("more often")
    if _is_hidden(direction, shown, meaningful):
        return tr("more on average") if better else tr("less on average")
    amount = f"{number(abs(now - before), reading.spec)} {tr('points') if reading.unit == '%' else reading.unit}"
    return tr("{amount} more", amount=amount) if better else tr("{amount} less", amount=amount)


def _finding(
    changes: dict[str, Change], risk: str, rule: Candidate, baseline: Candidate, misses: bool
) -> tuple[Overall, str]:
    if rule.rule == baseline.rule:
        return "baseline", tr("This is the baseline")
    if rule.rule.never_fishes:
        return "mixed", tr("No catch at all: this is only for scale")
    moved = {name: changes[key].direction for name in _CLAUSES if (key := risk if name == "risk" else name) in changes}
    gains = [tr(_CLAUSES[name][0]) for name, direction in moved.items() if direction == "better"]
    losses = [tr(_CLAUSES[name][1]) for name, direction in moved.items() if direction == "worse"]
    if gains and losses:
        return "mixed", capital(tr("{gains}, but {losses}", gains=listed(gains), losses=listed(losses)))
    if losses:
        return "worse", tr("Worse: {losses}", losses=listed(losses))
    if gains:  # a rule that misses an objective is never simply called better
        return ("mixed", capital(listed(gains))) if misses else ("better", tr("Better: {gains}", gains=listed(gains)))
    return "same", tr("About the same as the baseline")


def _standing(objectives: Sequence[Judgement], missed: list[Judgement]) -> str:
    if missed and all(judged.close for judged in missed):
        return tr_plural("Just misses one objective", "Just misses {count} objectives", len(missed))
    if missed:
        return tr_plural("Misses one objective", "Misses {count} objectives", len(missed))
    if unjudged := sum(judged.met is None for judged in objectives):
        return tr_plural("One objective is not judged", "{count} objectives are not judged", unjudged)
    return tr("Meets every objective") if objectives else ""
