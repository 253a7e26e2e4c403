"""The statistics that depend on what a fishery has: several stocks, sectors, or a measure of effort."""

from collections.abc import Iterator

import numpy as np

from hcrlab.arrays import Floats, mean_rows
from hcrlab.engine.series import series_of
from hcrlab.fishery import Fishery
from hcrlab.performance.msy_statistics import uses_msy
from hcrlab.performance.period import Period
from hcrlab.performance.statistic import Statistic, bad_year, final, final_over, mean_of


def each_stock(fishery: Fishery) -> Iterator[Statistic]:
    model = fishery.definition
    year, stocks = model.management.reference_year, model.population.stocks
    for stock in stocks if len(stocks) > 1 else []:
        label = model.label(stock)
        rows = (
            ("ssb_final_over_k", "against unfished", "B(last) / K", final(f"depletion_{stock}")),
            ("ssb_final_over_start", f"against {year}", f"B(last) / B({year})", final_over(f"ssb_{stock}", year)),
            ("ssb_final_over_msy", "against its MSY level", "B(last) / B_MSY", final(f"ssb_over_msy_{stock}")),
            ("ssb_final_over_unfished", "against no more fishing", "B(last) / B(last, no fishing)",
             final(f"ssb_over_unfished_{stock}")),
        )  # fmt: skip
        for key, words, formula, compute in rows:
            sentence = f"The spawning biomass of {label} in the last year, {words}."
            suits = key != "ssb_final_over_msy" or uses_msy(fishery)
            yield Statistic(
                f"{key}_{stock}", f"Final {label} {words}", "%", "higher", sentence, formula, compute, suits=suits
            )
        yield Statistic(
            f"recruits_mean_{stock}", f"Average {label} recruitment", "%", "higher",
            f"The recruits of {label} in an average year, against those expected in {fishery.first_projection_year}.",
            "mean of R(y) / expected R(first)", mean_of(f"recruits_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"catch_mean_{stock}", f"Average {label} catch", "t", "higher",
            f"The catch of {label} in an average year.", "mean of the stock's C(y)", mean_of(f"catch_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"harvest_rate_mean_{stock}", f"Average {label} harvest rate", "%", "lower",
            f"The share of the exploitable stock of {label} that is caught in an average year.",
            "mean of the stock's C(y) / exploitable biomass(y)", mean_of(f"harvest_rate_{stock}"),
        )  # fmt: skip
    for stock, sex in model.spawning_sexes:
        who = f"{model.label(stock)} {model.label(sex)}"
        yield Statistic(
            f"ssb_final_over_start_{stock}_{sex}", f"Final {who} spawners against {year}", "%", "higher",
            f"The {who} spawning biomass in the last year, against {year}. Where the model gives both sexes the same "
            "growth, mortality and selectivity, it only repeats the figure for both together.",
            f"B(last) / B({year}), for one sex", final_over(f"ssb_{stock}_{sex}", year),
            suits=any(own.sexes_differ for own in fishery.models.values()),  # or else it only repeats the stock's
        )  # fmt: skip


def effort(fishery: Fishery) -> Iterator[Statistic]:
    """Those of Rademeyer and Butterworth (2010)."""
    management, series = fishery.definition.management, series_of(fishery)
    if "effort" in series:
        low = management.low_cpue
        yield Statistic(
            "effort_final_over_start", f"Final e{series['effort'].label[1:]}", "%", "lower",
            "The fishing effort that the last year's TAC needs, against that of the first year.",
            "E(last) / E(first), with E = TAC / exploitable biomass", final("effort"),
        )  # fmt: skip
        yield Statistic(
            "cpue_final_over_base", f"Final c{series['relative_cpue'].label[1:]}", "%", "higher",
            "The effort fleets' catch rate in the last year, against the base years.",
            "exploitable biomass(last) / its mean in the base years", final("relative_cpue"),
        )  # fmt: skip
        yield Statistic(
            "risk_low_cpue", "Years with a low catch rate", "%", "lower",
            f"The share of years in which the catch rate is below {low:g} times that of the base years.",
            f"share of years with CPUE(y) < {low:g} × base",
            lambda period: mean_rows(period.series("relative_cpue") < low), "mean",
        )  # fmt: skip
        yield Statistic(
            "economic_performance_mean", "Average economic performance (no CPUE correction)", "t", "higher",
            "The catch that is left once effort is paid for, at a cost that left nothing in the worst recent year. "
            "That cost is not corrected for the gap between real and modelled catch rates: the ratio in equations "
            "I.4 and I.5 of Rademeyer and Butterworth (2010) is taken as 1.",
            "mean of C(y) − (c/p) E(y)", mean_of("economic_performance"),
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


def sectors(fishery: Fishery) -> Iterator[Statistic]:
    series, model = series_of(fishery), fishery.definition
    several = list(model.fleets.items()) if len(model.fleets) > 1 else []
    for name, fleet in several:
        yield Statistic(
            f"catch_mean_{name}", f"Average {fleet.label} catch", "t", "higher",
            f"The catch of {fleet.label} in an average year.", "mean of the sector's C(y)", mean_of(f"catch_{name}"),
        )  # fmt: skip
        yield Statistic(
            f"catch_bad_year_{name}", f"{fleet.label} catch in a bad year (1 in 10)", "t", "higher",
            f"The catch of {fleet.label} that one year in ten falls below.", "10th percentile of the sector's C(y)",
            bad_year(f"catch_{name}"),
        )  # fmt: skip
    if "value" in series:
        for suffix, label in [("", "landed"), *((f"_{name}", fleet.label) for name, fleet in several)]:
            yield Statistic(
                f"value_mean{suffix}", f"Average {label} value", series["value"].unit, "higher",
                f"What the {label} catch is worth in an average year, at a fixed price and before costs.",
                "mean of price × C(y)", mean_of(f"value{suffix}"),
            )  # fmt: skip
    for name, index in fishery.indices.items():
        if index.fleet:
            yield Statistic(
                f"{name}_mean", f"Average {index.label}", "index", "higher",
                f"The {index.label} in an average year, without observation error.",
                "mean of q × exploitable biomass(y) ^ hyperstability", mean_of(f"expected_{name}"),
            )  # fmt: skip
