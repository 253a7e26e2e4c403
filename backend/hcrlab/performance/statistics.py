"""Every performance statistic: its label, unit, meaning, formula and good direction."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hcrlab.arrays import Bools, Floats, mean_rows, ratio, sum_rows
from hcrlab.engine.series import series_of
from hcrlab.errors import unknown
from hcrlab.fishery import Fishery
from hcrlab.language import cached_by_language, tr
from hcrlab.performance.msy_statistics import against_msy, kobe, uses_b_msy
from hcrlab.performance.own_statistics import each_stock, effort, fishing_effort, sectors
from hcrlab.performance.period import Period
from hcrlab.performance.statistic import Compute, Statistic, final, first_decided, mean_of
from hcrlab.performance.status import AMOUNT, OF_LIMIT, OF_UNFISHED, Level, StockStatus
from hcrlab.rules.constraints import CAP, CHANGE_LIMIT, EXCEPTION, FAILED, FLOOR, HELD, INCOMPLETE, WAITING

__all__ = ["WORST_YEAR", "Statistic", "statistic", "statistics_of"]

WORST_YEAR = "risk_limit_worst_year"
SHORT_TERM, LONG_TERM = 5, 10  # years


def statistic(fishery: Fishery, key: str, field: str = "statistic") -> Statistic:
    known = statistics_of(fishery)
    if key not in known:
        raise unknown(field, "statistic", key, known)
    return known[key]


@cached_by_language(64)
def statistics_of(fishery: Fishery) -> dict[str, Statistic]:
    groups = (
        _catch(),
        _of_the_worst(fishery, _stock(fishery)),
        _of_the_worst(fishery, _risks(fishery)),
        each_stock(fishery),
        sectors(fishery),
        fishing_effort(fishery),
        effort(fishery),
        _of_the_worst(fishery, kobe(fishery)),
        _of_the_worst(fishery, against_msy(fishery)),
        _data(),
    )
    return {about.key: about for group in groups for about in group}


def _of_the_worst(fishery: Fishery, group: Iterator[Statistic]) -> Iterator[Statistic]:
    note = tr("Biomass and fishing are those of whichever species is worst off by this measure; catch is that of all.")
    several = len(fishery.definition.population.stocks) > 1
    return (replace(about, sentence=f"{about.sentence} {note}") for about in group) if several else group


def _ever(happened: Bools) -> Floats:
    return np.asarray(happened.any(axis=0), np.float64)


def _changes(period: Period) -> Floats:
    catch = period.series("catch", earlier=1)
    changes = catch[1:] - catch[:-1]
    return np.abs(changes, out=changes)


def _aav(period: Period) -> Floats:
    """With no catch at all, it is 1 if fishing stopped as the period began, and otherwise 0."""
    change, catch = sum_rows(_changes(period)), sum_rows(period.series("catch"))
    return ratio(change, np.where(catch > 0, catch, change))


def _relative_change(period: Period) -> Floats:
    before = period.series("catch", earlier=1)[:-1]
    return ratio(sum_rows(ratio(_changes(period), before)), sum_rows(before > 0))


def _catch() -> Iterator[Statistic]:
    yield Statistic(
        "catch_mean", tr("Average catch"), "t", "higher",
        tr("The catch of all sectors in an average year."), "mean of C(y)", mean_of("catch"),
    )  # fmt: skip
    yield Statistic(
        "catch_short_term", tr("Catch in the first five years"), "t", "higher",
        tr("The average catch in the short term."), "mean of C(y) over the first five years",
        lambda period: mean_rows(period.series("catch")[:SHORT_TERM]),
    )  # fmt: skip
    yield Statistic(
        "catch_long_term", tr("Catch in the last ten years"), "t", "higher",
        tr("The average catch in the long term."), "mean of C(y) over the last ten years",
        lambda period: mean_rows(period.series("catch")[-LONG_TERM:]),
    )  # fmt: skip
    yield Statistic(
        "catch_lowest", tr("Lowest catch"), "t", "higher",
        tr("The catch in the worst year."), "least C(y)", lambda period: period.series("catch").min(axis=0),
    )  # fmt: skip
    yield Statistic(
        "tac_first", tr("First TAC that the rule sets"), "t", "higher",
        tr("The TAC after those that are already agreed. Under a rule with no TAC, it is that year's catch."),
        "TAC(first year of advice), whatever the period",
        first_decided("tac"),
    )  # fmt: skip
    yield Statistic(
        "aav", tr("Catch swings (AAV)"), "%", "lower",
        tr("How much the catch changes from one year to the next, counting the step into the first year."),
        "Σ |C(y) − C(y−1)| / Σ C(y)", _aav, swings=True,
    )  # fmt: skip
    yield Statistic(
        "aav_relative", tr("Average change on the year before"), "%", "lower",
        tr("Each year's change as a share of the year before. Years that follow a zero catch are left out."),
        "mean of |C(y) − C(y−1)| / C(y−1)", _relative_change, swings=True,
    )  # fmt: skip
    yield Statistic(
        "catch_change_mean", tr("Catch swings in tonnes"), "t", "lower",
        tr("The average rise or fall in catch from one year to the next."), "mean of |C(y) − C(y−1)|",
        lambda period: mean_rows(_changes(period)), swings=True,
    )  # fmt: skip
    yield Statistic(
        "tac_minus_catch", tr("TAC minus catch"), "t", "neither",
        tr("The TAC left uncaught in an average year (implementation error). Below zero is over-catch."),
        "mean of TAC(y) − C(y)", mean_of("tac_minus_catch"),
    )  # fmt: skip
    yield Statistic(
        "limit_binding_years", tr("TACs held by a limit"), "%", "neither",
        tr("The share of the rule's decisions in which the floor, the cap or a limit on change set the TAC."),
        "share of decisions", _share_of_decisions(CHANGE_LIMIT | FLOOR | CAP), "mean",
    )  # fmt: skip
    yield Statistic(
        "closure_years", tr("Years closed"), "%", "lower",
        tr("The share of years in which the TAC is zero."), "share of years with TAC(y) = 0",
        lambda period: mean_rows(period.series("tac") == 0), "mean",
    )  # fmt: skip
    yield Statistic(
        "closure_ever", tr("Ever closed"), "%", "lower",
        tr("The chance that the TAC is zero in at least one year."), "1 if any TAC(y) = 0",
        lambda period: _ever(period.series("tac") == 0), "mean",
    )  # fmt: skip


def _stock(fishery: Fishery) -> Iterator[Statistic]:
    year = fishery.definition.management.reference_year
    several = len(fishery.definition.population.stocks) > 1
    stock = tr("Final worst-off stock") if several else tr("Final stock")
    status = StockStatus(fishery)
    if status.scale is AMOUNT:
        yield Statistic(
            AMOUNT.final, tr("Final spawning stock"), status.unit, "higher",
            tr("The spawning stock at the start of the last year."), "B(last)", final(AMOUNT.series),
        )  # fmt: skip
    if status.scale is OF_LIMIT:
        yield Statistic(
            OF_LIMIT.final, tr("{stock} against its limit", stock=stock), "%", "higher",
            tr("The spawning stock at the start of the last year, as a share of its limit."), "B(last) / B_limit",
            final(OF_LIMIT.series),
        )  # fmt: skip
    yield Statistic(
        "ssb_final_over_k", tr("{stock} against unfished", stock=stock), "%", "higher",
        tr("Spawning biomass at the start of the last year, as a share of its unfished level."), "B(last) / K",
        final("depletion"), suits=status.basis is OF_UNFISHED,
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_start", tr("{stock} against {year}", stock=stock, year=year), "%", "higher",
        tr("Spawning biomass at the start of the last year, as a share of its level in {year}.", year=year),
        f"B(last) / B({year})", final("ssb_over_start"),
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_unfished", tr("{stock} against no more fishing", stock=stock), "%", "higher",
        tr("Final spawning biomass, as a share of what the same future would hold had all fishing stopped."),
        "B(last) / B(last, no fishing)", final("ssb_over_unfished"),
    )  # fmt: skip
    yield Statistic(
        "ssb_final_over_msy", tr("{stock} against its MSY level", stock=stock), "%", "higher",
        tr("Final spawning biomass, as a share of the level that gives the maximum sustainable yield."),
        "B(last) / B_MSY", final("ssb_over_msy"), suits=uses_b_msy(fishery),
    )  # fmt: skip
    yield Statistic(
        "harvest_rate_mean",
        tr("Average harvest rate of the hardest-fished stock") if several else tr("Average harvest rate"), "%", "lower",
        tr("The share of the exploitable stock that is caught in an average year."),
        "mean of C(y) / exploitable biomass(y)", mean_of("harvest_rate"),
    )  # fmt: skip
    if fbar := series_of(fishery).get("fbar"):
        yield Statistic(
            "fbar_mean", tr("{effort}, on average", effort=fbar.label), fbar.unit, "lower",
            tr("The fishing mortality of those ages in an average year, with the dead discards (Fbar)."),
            "mean of Fbar(y)", mean_of("fbar"),
        )  # fmt: skip


def _risks(fishery: Fishery) -> Iterator[Statistic]:
    status = StockStatus(fishery)
    limit = status.limit
    yield from _below("limit", tr("the limit"), limit)
    # It gives every year's outcome, since the worst year is known only once all the futures are together.
    yield Statistic(
        WORST_YEAR, tr("Risk in the worst year"), "%", "lower",
        tr("The chance of being below the limit in the year in which that chance is highest (ICES risk 3)."),
        f"1 if {limit.formula('(y)')} in the y where most futures are",
        lambda period: (period.series(limit.series) < limit.value).astype(np.float64), "mean",
    )  # fmt: skip
    if threshold := status.levels.get("threshold"):
        yield from _below("threshold", tr("the threshold"), threshold)
    fifth = Level(OF_UNFISHED.series, 0.2, OF_UNFISHED.divisor, tr("a fifth of unfished"))
    yield from (replace(risk, suits=status.basis is OF_UNFISHED) for risk in _below("020", fifth.words, fifth))

    def triggered(period: Period) -> Bools:
        low = period.series(limit.series, earlier=2) < limit.value
        low = np.pad(low, ((len(period.years) + 2 - len(low), 0), (0, 0))).astype(np.uint8)
        result: Bools = low[2:] + low[1:-1] + low[:-2] >= 2
        return result

    test = f"{limit.formula()} in two of the three years to y"
    yield Statistic(
        "risk_closure", tr("Ever below the limit in two years of three"), "%", "lower",
        tr(
            "The chance that the true stock is ever below the limit in two years out of three, whether or not the "
            "rule closes the fishery."
        ),
        f"1 if, for any y, {test}", lambda period: _ever(triggered(period)), "mean",
    )  # fmt: skip
    yield Statistic(
        "risk_closure_years", tr("Years with two of the last three below the limit"), "%", "lower",
        tr("The share of years in which the stock has been below the limit in two of the latest three."),
        f"share of years with {test}", lambda period: mean_rows(triggered(period)), "mean",
    )  # fmt: skip


def _below(key: str, words: str, level: Level) -> Iterator[Statistic]:
    def low(period: Period) -> Bools:
        return period.series(level.series) < level.value

    point = words if key == "020" else f"{words}, {level.words}"

    def ices(risk: int) -> str:
        return tr("{level} (ICES risk {risk})", level=point, risk=risk) if key == "limit" else point

    yield Statistic(
        f"risk_{key}_final", tr("Risk of ending below {level}", level=words), "%", "lower",
        tr("The chance that the spawning stock ends below {level}.", level=point), f"1 if {level.formula('(last)')}",
        lambda period: low(period)[-1] * 1.0, "mean",
    )  # fmt: skip
    yield Statistic(
        f"risk_{key}_ever", tr("Risk of ever falling below {level}", level=words), "%", "lower",
        tr("The chance that the spawning stock is at least once below {level}.", level=ices(2)),
        f"1 if any {level.formula('(y)')}", lambda period: _ever(low(period)), "mean",
    )  # fmt: skip
    yield Statistic(
        f"risk_{key}_years", tr("Years below {level}", level=words), "%", "lower",
        tr("The share of years in which the spawning stock is below {level}.", level=ices(1)),
        f"share of years with {level.formula('(y)')}", lambda period: mean_rows(low(period)), "mean",
    )  # fmt: skip


def _share_of_decisions(events: int) -> Compute:
    def compute(period: Period) -> Floats:
        decisions = period.decisions
        made = decisions[decisions[:, 0] != WAITING]  # every future waits in the same years
        return mean_rows(made & events > 0) if len(made) else np.zeros(decisions.shape[1])

    return compute


def _data() -> Iterator[Statistic]:
    yield Statistic(
        "missing_data_years", tr("TACs set with data missing"), "%", "lower",
        tr("The share of the rule's decisions in which a value that it uses was missing or unusable."),
        "share of decisions", _share_of_decisions(INCOMPLETE), "mean",
    )  # fmt: skip
    yield Statistic(
        "tac_held_years", tr("TACs kept for lack of data"), "%", "lower",
        tr("The share of the rule's decisions in which too little was known, so that the last TAC was kept."),
        "share of decisions", _share_of_decisions(HELD), "mean",
    )  # fmt: skip
    yield Statistic(
        "failed_fit_years", tr("TACs whose model failed to fit"), "%", "lower",
        tr("The share of the rule's decisions in which a model that it fits could not be fitted."),
        "share of decisions", _share_of_decisions(FAILED), "mean",
    )  # fmt: skip
    yield Statistic(
        "exception_years", tr("TACs set as exceptions"), "%", "neither",
        tr("The share of the rule's decisions in which it responded to exceptional circumstances."),
        "share of decisions", _share_of_decisions(EXCEPTION), "mean",
    )  # fmt: skip
    yield Statistic(
        "shortfall_years", tr("Years with too few to catch"), "%", "lower",
        tr("The share of years in which the stock could not supply the catch that the fleets set out to take."),
        "share of years with C(y) below the intended catch", lambda period: mean_rows(period.series("shortfall") > 0),
        "mean",
    )  # fmt: skip
    yield Statistic(
        "past_shortfall", tr("Futures whose past missed the real catches"), "%", "lower",
        tr(
            "The share of futures whose simulated past had too few animals for a real catch or, with drawn "
            "parameters, took a tenth more or less than was caught in the last 25 years."
        ),
        "1 if the past catches were missed", lambda period: period.projection.scenario.fell_short, "mean",
    )  # fmt: skip
