"""Every performance statistic: its label, unit, meaning, formula and good direction."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hcrlab.arrays import Bools, Floats, mean_rows, ratio, sum_rows
from hcrlab.engine.series import series_of
from hcrlab.errors import unknown
from hcrlab.fishery import Fishery
from hcrlab.performance.period import Period
from hcrlab.rules.constraints import HELD, INCOMPLETE

Better = Literal["higher", "lower", "neither"]
Compute = Callable[[Period], Floats]


@dataclass(frozen=True)
class Statistic:
    key: str
    label: str
    unit: str  # "%" marks a fraction
    better: Better
    sentence: str
    formula: str
    compute: Compute  # one value for each future
    headline: Literal["median", "mean"] = "median"  # a risk is read from its mean


def statistic(fishery: Fishery, key: str, field: str = "statistic") -> Statistic:
    known = statistics_of(fishery)
    if key not in known:
        raise unknown(field, "statistic", key, known)
    return known[key]


@functools.lru_cache(maxsize=32)
def statistics_of(fishery: Fishery) -> dict[str, Statistic]:
    groups = (
        _catch(),
        _stock(fishery),
        _risks(fishery),
        _each_stock(fishery),
        _sectors(fishery),
        _effort(fishery),
        _data(),
    )
    return {found.key: found for group in groups for found in group}


def _mean(name: str) -> Compute:
    return lambda period: mean_rows(period.series(name))


def _final(name: str) -> Compute:
    return lambda period: period.series(name)[-1]


def _final_over(name: str, year: int) -> Compute:
    return lambda period: ratio(period.series(name)[-1], period.in_year(name, year))


def _ever(happened: Bools) -> Floats:
    return np.asarray(happened.any(axis=0), np.float64)


def _changes(period: Period) -> Floats:
    changes: Floats = np.abs(np.diff(period.series("catch", earlier=1), axis=0))
    return changes


def _aav(period: Period) -> Floats:
    """With no catch at all, it is 1 if fishing stopped as the period began, and otherwise 0."""
    change, catch = sum_rows(_changes(period)), sum_rows(period.series("catch"))
    return ratio(change, np.where(catch > 0, catch, change))


def _relative_change(period: Period) -> Floats:
    before = period.series("catch", earlier=1)[:-1]
    return ratio(sum_rows(ratio(_changes(period), before)), sum_rows(before > 0))


def _catch() -> Iterator[Statistic]:
    yield Statistic(
        "catch_mean", "Average catch", "t", "higher",
        "The catch of all sectors in an average year.", "mean of C(y)", _mean("catch"),
    )  # fmt: skip
    yield Statistic(
        "aav", "Catch swings (AAV)", "%", "lower",
        "How much the catch changes from one year to the next, counting the step into the first year.",
        "Σ |C(y) − C(y−1)| / Σ C(y)", _aav,
    )  # fmt: skip
    yield Statistic(
        "aav_relative", "Average change on the year before", "%", "lower",
        "Each year's change as a share of the year before. Years that follow a zero catch are left out.",
        "mean of |C(y) − C(y−1)| / C(y−1)", _relative_change,
    )  # fmt: skip
    yield Statistic(
        "catch_change_mean", "Catch swings in tonnes", "t", "lower",
        "The average rise or fall in catch from one year to the next.",
        "mean of |C(y) − C(y−1)|", lambda period: mean_rows(_changes(period)),
    )  # fmt: skip
    yield Statistic(
        "tac_minus_catch", "TAC minus catch", "t", "neither",
        "The TAC left uncaught in an average year (implementation error). Below zero is over-catch.",
        "mean of TAC(y) − C(y)", _mean("tac_minus_catch"),
    )  # fmt: skip
    yield Statistic(
        "closure_years", "Years closed", "%", "lower",
        "The share of years in which the TAC is zero.",
        "share of years with TAC(y) = 0", lambda period: mean_rows(period.series("tac") == 0), "mean",
    )  # fmt: skip


def _stock(fishery: Fishery) -> Iterator[Statistic]:
    year = fishery.definition.management.reference_year
    yield Statistic(
        "ssb_final_over_k", "Final stock against unfished", "%", "higher",
        "Spawning biomass at the start of the last year, as a share of its unfished level.",
        "B(last) / K", _final("depletion"),
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_start", f"Final stock against {year}", "%", "higher",
        f"Spawning biomass at the start of the last year, as a share of its level in {year}.",
        f"B(last) / B({year})", _final_over("ssb", year),
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_unfished", "Final stock against no more fishing", "%", "higher",
        "Final spawning biomass, as a share of what the same future would hold had all fishing stopped.",
        "B(last) / B(last, no fishing)", _final("ssb_over_unfished"),
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_msy", "Final stock against its MSY level", "%", "higher",
        "Final spawning biomass, as a share of the level that gives the maximum sustainable yield.",
        "B(last) / B_MSY", _final("ssb_over_msy"),
    )  # fmt: skip
    yield Statistic(
        "harvest_rate_mean", "Average harvest rate", "%", "lower",
        "The share of the exploitable stock that is caught in an average year.",
        "mean of C(y) / exploitable biomass(y)", _mean("harvest_rate"),
    )  # fmt: skip


def _risks(fishery: Fishery) -> Iterator[Statistic]:
    points = fishery.definition.reference_points
    yield from _below("limit", "the limit", points.limit)
    if points.threshold is not None:
        yield from _below("threshold", "the threshold", points.threshold)
    yield from _below("020", "a fifth of unfished", 0.2)

    def triggered(period: Period) -> Bools:
        low = period.series("depletion", earlier=2) < points.limit
        low = np.pad(low, ((len(period.years) + 2 - len(low), 0), (0, 0))).astype(np.uint8)
        result: Bools = low[2:] + low[1:-1] + low[:-2] >= 2
        return result

    test = f"B/K < {points.limit:g} in two of the three years to y"
    yield Statistic(
        "risk_closure", "Risk of closure", "%", "lower",
        "The chance that the stock is ever below the limit in two years out of three. The simulation counts "
        "this, but does not close the fishery for it.",
        f"1 if, for any y, {test}", lambda period: _ever(triggered(period)), "mean",
    )  # fmt: skip
    yield Statistic(
        "risk_closure_years", "Years that call for closure", "%", "lower",
        "The share of years in which the stock has been below the limit in two of the latest three.",
        f"share of years with {test}", lambda period: mean_rows(triggered(period)), "mean",
    )  # fmt: skip


def _below(key: str, words: str, level: float) -> Iterator[Statistic]:
    def low(period: Period) -> Bools:
        return period.series("depletion") < level

    point = words if key == "020" else f"{words}, {100 * level:g}% of unfished"
    yield Statistic(
        f"risk_{key}_final", f"Risk of ending below {words}", "%", "lower",
        f"The chance that the spawning stock ends below {point}.",
        f"1 if B(last)/K < {level:g}", lambda period: low(period)[-1] * 1.0, "mean",
    )  # fmt: skip
    yield Statistic(
        f"risk_{key}_ever", f"Risk of ever falling below {words}", "%", "lower",
        f"The chance that the spawning stock is at least once below {point}.",
        f"1 if any B(y)/K < {level:g}", lambda period: _ever(low(period)), "mean",
    )  # fmt: skip
    yield Statistic(
        f"risk_{key}_years", f"Years below {words}", "%", "lower",
        f"The share of years in which the spawning stock is below {point}.",
        f"share of years with B(y)/K < {level:g}", lambda period: mean_rows(low(period)), "mean",
    )  # fmt: skip


def _each_stock(fishery: Fishery) -> Iterator[Statistic]:
    model = fishery.definition
    year, stocks = model.management.reference_year, model.population.stocks
    for stock in stocks if len(stocks) > 1 else []:
        label = model.label(stock)
        rows = (
            ("ssb_final_over_k", "against unfished", "B(last) / K", _final(f"depletion_{stock}")),
            ("ssb_final_over_start", f"against {year}", f"B(last) / B({year})", _final_over(f"ssb_{stock}", year)),
            ("ssb_final_over_msy", "against its MSY level", "B(last) / B_MSY", _final(f"ssb_over_msy_{stock}")),
        )
        for key, words, formula, compute in rows:
            sentence = f"The spawning biomass of {label} in the last year, {words}."
            yield Statistic(f"{key}_{stock}", f"Final {label} {words}", "%", "higher", sentence, formula, compute)
        yield Statistic(
            f"recruits_mean_{stock}", f"Average {label} recruitment", "%", "higher",
            f"The recruits of {label} in an average year, against those expected in {fishery.first_projection_year}.",
            "mean of R(y) / expected R(first)", _mean(f"recruits_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"catch_mean_{stock}", f"Average {label} catch", "t", "higher",
            f"The catch of {label} in an average year.", "mean of the stock's C(y)", _mean(f"catch_{stock}"),
        )  # fmt: skip
    for stock, sex in model.spawning_sexes:
        who = f"{model.label(stock)} {model.label(sex)}"
        yield Statistic(
            f"ssb_final_over_start_{stock}_{sex}", f"Final {who} spawners against {year}", "%", "higher",
            f"The {who} spawning biomass in the last year, against {year}.",
            f"B(last) / B({year}), for one sex", _final_over(f"ssb_{stock}_{sex}", year),
        )  # fmt: skip


def _effort(fishery: Fishery) -> Iterator[Statistic]:
    """Those of Rademeyer and Butterworth (2010)."""
    management, series = fishery.definition.management, series_of(fishery)
    if "effort" in series:
        low = management.low_cpue
        yield Statistic(
            "effort_final_over_start", f"Final e{series['effort'].label[1:]}", "%", "lower",
            "The fishing effort that the last year's TAC needs, against that of the first year.",
            "E(last) / E(first), with E = TAC / exploitable biomass", _final("effort"),
        )  # fmt: skip
        yield Statistic(
            "cpue_final_over_base", f"Final c{series['relative_cpue'].label[1:]}", "%", "higher",
            "The effort fleets' catch rate in the last year, against the base years.",
            "exploitable biomass(last) / its mean in the base years", _final("relative_cpue"),
        )  # fmt: skip
        yield Statistic(
            "risk_low_cpue", "Years with a low catch rate", "%", "lower",
            f"The share of years in which the catch rate is below {low:g} times that of the base years.",
            f"share of years with CPUE(y) < {low:g} × base",
            lambda period: mean_rows(period.series("relative_cpue") < low), "mean",
        )  # fmt: skip
        yield Statistic(
            "economic_performance_mean", "Average economic performance", "t", "higher",
            "The catch that is left once effort is paid for, at a cost that left nothing in the worst recent year.",
            "mean of C(y) − (c/p) E(y)", _mean("economic_performance"),
        )  # fmt: skip
    if most := management.most_indices:
        yield Statistic(
            "tac_against_indices", "TAC moves against the indices", "%", "lower",
            f"How often the TAC falls though {most} or more indices have just risen, or the reverse.",
            "share of decisions", lambda period: _against_the_indices(period, most), "mean",
        )  # fmt: skip


def _against_the_indices(period: Period, most: int) -> Floats:
    decided, projection = len(period.decisions), period.projection
    if not decided:
        return np.zeros(projection.futures.count)
    move = np.sign(np.diff(period.series("tac", earlier=1)[-decided - 1 :], axis=0))
    opposed = np.zeros_like(move)
    for number, index in enumerate(projection.futures.fishery.indices.values()):
        # Row k holds the change into the latest year that was known when the TAC of year k was set.
        logs = np.pad(projection.record.log_indices[number], ((2 + index.lag, 0), (0, 0)), constant_values=np.nan)
        end = period.years.stop - projection.futures.fishery.context.first_year
        with np.errstate(invalid="ignore"):
            opposed += move * np.diff(logs[end - decided : end + 1], axis=0) < 0
    return mean_rows(opposed >= most)


def _sectors(fishery: Fishery) -> Iterator[Statistic]:
    series, model = series_of(fishery), fishery.definition
    several = list(model.fleets.items()) if len(model.fleets) > 1 else []
    for name, fleet in several:
        yield Statistic(
            f"catch_mean_{name}", f"Average {fleet.label} catch", "t", "higher",
            f"The catch of {fleet.label} in an average year.", "mean of the sector's C(y)", _mean(f"catch_{name}"),
        )  # fmt: skip
    if "value" in series:
        for suffix, label in [("", "landed"), *((f"_{name}", fleet.label) for name, fleet in several)]:
            yield Statistic(
                f"value_mean{suffix}", f"Average {label} value", series["value"].unit, "higher",
                f"What the {label} catch is worth in an average year, at a fixed price and before costs.",
                "mean of price × C(y)", _mean(f"value{suffix}"),
            )  # fmt: skip
    for name, index in fishery.indices.items():
        if index.fleet:
            yield Statistic(
                f"{name}_mean", f"Average {index.label}", "index", "higher",
                f"The {index.label} in an average year, without observation error.",
                "mean of q × exploitable biomass(y) ^ hyperstability", _mean(f"expected_{name}"),
            )  # fmt: skip


def _share_of_decisions(events: int) -> Compute:
    def compute(period: Period) -> Floats:
        decisions = period.decisions
        return mean_rows(decisions & events > 0) if len(decisions) else np.zeros(decisions.shape[1])

    return compute


def _data() -> Iterator[Statistic]:
    yield Statistic(
        "missing_data_years", "TACs set with data missing", "%", "lower",
        "The share of the rule's decisions in which a value that it uses was missing or unusable.",
        "share of decisions", _share_of_decisions(INCOMPLETE), "mean",
    )  # fmt: skip
    yield Statistic(
        "tac_held_years", "TACs kept for lack of data", "%", "lower",
        "The share of the rule's decisions in which too little was known, so that the last TAC was kept.",
        "share of decisions", _share_of_decisions(HELD), "mean",
    )  # fmt: skip
    yield Statistic(
        "shortfall_years", "Years with too few to catch", "%", "lower",
        "The share of years in which the stock could not supply the catch that the fleets set out to take.",
        "share of years with C(y) below the intended catch", lambda period: mean_rows(period.series("shortfall") > 0),
        "mean",
    )  # fmt: skip
    yield Statistic(
        "past_shortfall", "Futures whose past missed the real catches", "%", "lower",
        "The share of futures whose simulated past had too few animals for a real catch or, with drawn parameters, "
        "took a tenth more or less than was caught in the last 25 years.",
        "1 if the past catches were missed",
        lambda period: period.projection.scenario.fell_short, "mean",
    )  # fmt: skip
