"""The statistics that depend on what a fishery has: several stocks, sectors, or a measure of effort."""

from collections.abc import Iterator

import numpy as np

from hcrlab.arrays import Floats, mean_rows
from hcrlab.engine.series import INDEX, cpue_base, series_of
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.performance.msy_statistics import uses_b_msy
from hcrlab.performance.period import Period
from hcrlab.performance.statistic import Statistic, final, final_over, first_decided, mean_of
from hcrlab.performance.status import AMOUNT, OF_UNFISHED, StockStatus


def each_stock(fishery: Fishery) -> Iterator[Statistic]:
    model = fishery.definition
    year, stocks = model.management.reference_year, model.population.stocks
    basis = StockStatus(fishery).basis
    for stock in stocks if len(stocks) > 1 else []:
        label, first = model.label(stock), fishery.first_projection_year
        if basis is AMOUNT:
            yield Statistic(
                f"ssb_final_{stock}", tr("Final {stock} spawning stock", stock=label), model.ssb_unit, "higher",
                tr("The spawning stock of {stock} at the start of the last year.", stock=label), "B(last)",
                final(f"ssb_{stock}"),
            )  # fmt: skip
        yield Statistic(
            f"ssb_final_over_k_{stock}", tr("Final {stock} against unfished", stock=label), "%", "higher",
            tr("The spawning biomass of {stock} in the last year, against unfished.", stock=label), "B(last) / K",
            final(f"depletion_{stock}"), suits=basis is OF_UNFISHED,
        )  # fmt: skip
        yield Statistic(
            f"ssb_final_over_start_{stock}", tr("Final {stock} against {year}", stock=label, year=year), "%", "higher",
            tr("The spawning biomass of {stock} in the last year, against {year}.", stock=label, year=year),
            f"B(last) / B({year})", final_over(f"ssb_{stock}", year),
        )  # fmt: skip
        yield Statistic(
            f"ssb_final_over_msy_{stock}", tr("Final {stock} against its MSY level", stock=label), "%", "higher",
            tr("The spawning biomass of {stock} in the last year, against its MSY level.", stock=label),
            "B(last) / B_MSY", final(f"ssb_over_msy_{stock}"), suits=uses_b_msy(fishery),
        )  # fmt: skip
        yield Statistic(
            f"ssb_final_over_unfished_{stock}", tr("Final {stock} against no more fishing", stock=label), "%", "higher",
            tr("The spawning biomass of {stock} in the last year, against no more fishing.", stock=label),
            "B(last) / B(last, no fishing)", final(f"ssb_over_unfished_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"recruits_mean_{stock}", tr("Average {stock} recruitment", stock=label), "%", "higher",
            tr(
                "The recruits of {stock} in an average year, against those expected in {year}.",
                stock=label, year=first,
            ),
            "mean of R(y) / expected R(first)", mean_of(f"recruits_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"catch_mean_{stock}", tr("Average {stock} catch", stock=label), "t", "higher",
            tr("The catch of {stock} in an average year.", stock=label), "mean of the stock's C(y)",
            mean_of(f"catch_{stock}"),
        )  # fmt: skip
        yield Statistic(
            f"harvest_rate_mean_{stock}", tr("Average {stock} harvest rate", stock=label), "%", "lower",
            tr("The share of the exploitable stock of {stock} that is caught in an average year.", stock=label),
            "mean of the stock's C(y) / exploitable biomass(y)", mean_of(f"harvest_rate_{stock}"),
        )  # fmt: skip
    for stock, sex in fishery.spawning_sexes:
        who = {"stock": model.label(stock), "sex": model.label(sex), "year": year}
        yield Statistic(
            f"ssb_final_over_start_{stock}_{sex}", tr("Final {stock} {sex} spawners against {year}", **who), "%",
            "higher",
            tr(
                "The {stock} {sex} spawning biomass in the last year, against {year}. Where the model gives both "
                "sexes the same growth, mortality and selectivity, it only repeats the figure for both together.",
                **who,
            ),
            f"B(last) / B({year}), for one sex", final_over(f"ssb_{stock}_{sex}", year),
            suits=any(om.sexes_differ for om in fishery.models.values()),
        )  # fmt: skip


def effort(fishery: Fishery) -> Iterator[Statistic]:
    """Those of Rademeyer and Butterworth (2010)."""
    management, series = fishery.definition.management, series_of(fishery)
    if "effort" in series:
        low, (first, last) = management.low_cpue, cpue_base(fishery)
        yield Statistic(
            "effort_final_over_start", tr("Final effort against {year}", year=fishery.first_projection_year), "%",
            "lower",
            tr("The fishing effort that the last year's TAC needs, against that of the first year."),
            "E(last) / E(first), with E = TAC / exploitable biomass", final("effort"),
        )  # fmt: skip
        yield Statistic(
            "cpue_final_over_base", tr("Final catch rate against {first}–{last}", first=first, last=last), "%",
            "higher",
            tr("The effort fleets' catch rate in the last year, against the base years."),
            "exploitable biomass(last) / its mean in the base years", final("relative_cpue"),
        )  # fmt: skip
        yield Statistic(
            "risk_low_cpue", tr("Years with a low catch rate"), "%", "lower",
            tr("The share of years in which the catch rate is below {low:g} times that of the base years.", low=low),
            f"share of years with CPUE(y) < {low:g} × base",
            lambda period: mean_rows(period.series("relative_cpue") < low), "mean",
        )  # fmt: skip
        yield Statistic(
            "economic_performance_mean", tr("Average economic performance (no CPUE correction)"), "t", "higher",
            tr(
                "The catch that is left once effort is paid for, at a cost that left nothing in the worst recent "
                "year. That cost is not corrected for the gap between real and modelled catch rates: the ratio in "
                "equations I.4 and I.5 of Rademeyer and Butterworth (2010) is taken as 1."
            ),
            "mean of C(y) − (c/p) E(y)", mean_of("economic_performance"),
        )  # fmt: skip
    if most := management.most_indices:
        yield Statistic(
            "tac_against_indices", tr("TAC moves against the indices"), "%", "lower",
            tr("How often the TAC falls though {most} or more indices have just risen, or the reverse.", most=most),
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
    series, context = series_of(fishery), fishery.context
    several = context.fleets if len(context.fleets) > 1 else {}
    for name, label in several.items():
        yield Statistic(
            f"catch_mean_{name}", tr("Average {sector} catch", sector=label), "t", "higher",
            tr("The catch of {sector} in an average year.", sector=label), "mean of the sector's C(y)",
            mean_of(f"catch_{name}"),
        )  # fmt: skip
    if "discards" in series:
        yield Statistic(
            "discards_mean", tr("Average dead discards"), "t", "lower",
            tr("What is put back and dies, in an average year."), "mean of dead discards(y)", mean_of("discards"),
        )  # fmt: skip
    if "value" in series:
        yield Statistic(
            "value_mean", tr("Average landed value"), series["value"].unit, "higher",
            tr("What the landed catch is worth in an average year, at a fixed price and before costs."),
            "mean of price × C(y)", mean_of("value"),
        )  # fmt: skip
        for name, label in several.items():
            yield Statistic(
                f"value_mean_{name}", tr("Average {sector} value", sector=label), series["value"].unit, "higher",
                tr(
                    "What the {sector} catch is worth in an average year, at a fixed price and before costs.",
                    sector=label,
                ),
                "mean of price × C(y)", mean_of(f"value_{name}"),
            )  # fmt: skip
    for name, index in fishery.indices.items():
        if index.fleet:
            yield Statistic(
                f"{name}_mean", tr("Average {index}", index=context.indices[name]), INDEX, "higher",
                tr("The {index} in an average year, without observation error.", index=context.indices[name]),
                "mean of q × exploitable biomass(y) ^ hyperstability", mean_of(f"expected_{name}"),
            )  # fmt: skip


def fishing_effort(fishery: Fishery) -> Iterator[Statistic]:
    series, context = series_of(fishery), fishery.context
    if "fishing_effort" not in series:
        return
    whole, formula = series["fishing_effort"], "fishing mortality(y) / catchability(y)"
    yield Statistic(
        "effort_mean", tr("{effort}, on average", effort=whole.label), whole.unit, "neither",
        tr("The fishing effort of all sectors in an average year."), f"mean of {formula}", mean_of("fishing_effort"),
    )  # fmt: skip
    for suffix in ("", *(f"_{name}" for name in context.fleets if len(context.fleets) > 1)):
        if effort := series.get(f"fishing_effort{suffix}"):
            yield Statistic(
                f"effort_first{suffix}", tr("{effort}, in {year}", effort=effort.label, year=context.first_advice_year),
                effort.unit, "higher", tr("The fishing effort in the first year under the rule."),
                f"{formula} in the first year of advice, whatever the period", first_decided(f"fishing_effort{suffix}"),
            )  # fmt: skip
