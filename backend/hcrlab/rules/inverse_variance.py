"""The last TAC, moved by a trend that trusts the steadier indices more. The South Coast rock lobster's OMP 2008."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Floats, kernel, ratio, sum_rows
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import PERCENT_A_YEAR, Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average, slope, windowed
from hcrlab.rules.trending import Trending
from hcrlab.rules.weighted import Weights, check_years

LEVEL: dict[str, list[str]] = {"deepest_cut": []}


class InverseVariance(Trending):
    """TAC' = TAC (1 + α (s - δ)) h(r), where s = Σ (s_i / σ_i²) / Σ (1 / σ_i²) over the indices' log slopes.

    r is the weighted indices' recent mean over their mean in the base years, and h(r) is r, held between
    1 - `deepest_cut` and 1. Johnston and Butterworth (2009), Appendix 1, equations 1 to 7.
    """

    family = "inverse-variance"
    title = tr_noop("Trend weighted by steadiness")

    weights: Weights = control(
        ..., "{}", "Its share of the level. The trends weigh themselves.", kind="share", each="index", percent=True
    )
    alpha: float = control(
        1.0, "Response to the trend", "At 3, a trend of +1% a year adds 3% to the TAC (alpha).",
        unit="×", slider=(0, 6, 0.1), ge=0, le=100, topic="reaction",
    )  # fmt: skip
    delta: float = control(
        0.0, "Trend needed for a rise", "Higher rebuilds the stock faster (delta).",
        percent=True, slider=(-0.05, 0.05, 0.001), ge=-1, le=1, topic="amount",
    )  # fmt: skip
    slope_years: int = control(
        5, "Years in each trend", "More years give a steadier but slower rule.",
        unit="years", group="details", slider=(3, 10, 1), ge=3, le=50,
    )  # fmt: skip
    error: Literal["residual", "slope"] = control(
        "residual", "Steadiness measured by", "The published 2009 TAC follows from the scatter.",
        group="details", choices={"residual": "The scatter about the line", "slope": "The standard error of the slope"},
    )  # fmt: skip
    least_error: float = control(
        0.15, "Least error", "No index counts as steadier than this, so that none takes all the weight.",
        group="details", slider=(0.01, 0.5, 0.01), ge=1e-6, le=10,
    )  # fmt: skip
    deepest_cut: float | None = control(
        None, "Cut when catch rates are low", "The TAC also falls with the indices' level, by this much at most.",
        group="details", percent=True, slider=(0, 0.5, 0.01), when_on=0.2, ge=0, le=1,
    )  # fmt: skip
    level_years: int = control(
        3, "Years in the recent level", "The level is the mean of the weighted indices over these years.",
        unit="years", group="details", slider=(1, 10, 1), needs=LEVEL, ge=1, le=50,
    )  # fmt: skip
    index_from: int = control(
        ..., "Base level from", "The first year of the level that the recent one is set against.",
        group="details", scale="past year", needs=LEVEL,
    )  # fmt: skip
    index_to: int = control(
        ..., "Base level to", "The last year of that level.", group="details", scale="past year", needs=LEVEL
    )

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        base = {"index_from": max(context.last_year - 2, context.first_year), "index_to": context.last_year}
        return super().defaults(context) | base | {"deepest_cut": 0.2}

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "index_from", "index_to", context)

    def builds_up(self) -> tuple[str, ...]:
        return "multiplier", "delta"

    def needs(self, context: Context) -> Iterator[Need]:
        yield Need("tac", 1)
        for trend in self.trend_needs(context):
            yield trend
            if self.deepest_cut is not None:
                name = trend.series
                yield from (Need(name, self.level_years), Need(name, range(self.index_from, self.index_to + 1)))

    def advise(self, seen: Observations) -> Advice:
        shares, incomplete = self.shares(seen.context), np.zeros(seen.replicates, np.bool_)
        logs = [(seen.log_indices[name], self.by_values(name)) for name in shares]
        slopes = np.array([slope(series, self.slope_years, incomplete, by_values) for series, by_values in logs])
        # OMP 2008 weights areas by the regression's residual error, not the slope's: only that gives the 2009 TAC.
        windows = (windowed(series, self.slope_years, by_values) for series, by_values in logs)
        errors = np.array(
            [_error(*window, rate, self.error == "slope") for window, rate in zip(windows, slopes, strict=True)]
        )
        errors = np.maximum(errors, self.least_error)
        precision = np.nan_to_num(errors**-2)
        weights = ratio(precision, sum_rows(precision), otherwise=np.nan)
        trend = sum_rows(weights * np.nan_to_num(slopes))
        level = self._level(seen, shares)
        factor = np.clip(np.nan_to_num(level, nan=1.0), 1 - (self.deepest_cut or 0), 1)

        def working() -> Iterator[Step]:
            for name, rate, error, weight in zip(shares, slopes, errors, weights, strict=True):
                label = seen.context.indices[name]
                yield Step(tr("Trend in the {index}", index=label), 100 * rate, PERCENT_A_YEAR)
                yield Step(tr("Error of the {index}", index=label), error)
                yield Step(tr("Weight of the {index} in the trend", index=label), weight)
            yield Step(tr("Combined trend"), 100 * trend, PERCENT_A_YEAR)
            if self.deepest_cut is not None:
                yield Step(
                    tr("Recent level over that of {first}–{last}", first=self.index_from, last=self.index_to), level
                )
                yield Step(tr("Factor for that level"), factor)
            yield Step(tr("Last TAC"), seen.last_open_tac(), "t")

        tac = self.multiplier * seen.last_open_tac() * (1 + self.alpha * (trend - self.delta)) * factor
        return Advice(tac, incomplete | np.isnan(level), working=working)

    def _level(self, seen: Observations, shares: dict[str, float]) -> Floats:
        """Over the indices that have values in both periods; NaN if none has."""
        if self.deepest_cut is None:
            return np.ones(seen.replicates)
        recent, base = np.zeros(seen.replicates), np.zeros(seen.replicates)
        for name, share in shares.items():
            series = seen.indices[name]
            now, then = (
                average(series[-self.level_years :]),
                average(seen.between(series, self.index_from, self.index_to)),
            )
            known = np.isfinite(now + then)
            recent += np.where(known, share * now, 0)
            base += np.where(known, share * then, 0)
        return ratio(recent, base, otherwise=np.nan)

    def in_words(self, context: Context) -> str:
        trend = tr(
            "Take the last TAC. Find the {years}-year trend in the indices, trusting the steadier ones more. Move the "
            "TAC by {gain:g}% for each 1% that the trend is above or below {needed:.3g}% a year.",
            years=self.slope_years,
            gain=self.alpha,
            needed=100 * self.delta,
        )
        level = ""
        if self.deepest_cut is not None:
            level = tr(
                "If the level of {indices} over the last {years} years is below that of {first}–{last}, cut in "
                "proportion, by {percent:g}% at most.",
                indices=self.shares_in_words(context),
                years=self.level_years,
                first=self.index_from,
                last=self.index_to,
                percent=100 * self.deepest_cut,
            )
        return sentences(trend, self.windows_in_words(context), level, self.yearly_multiplier_in_words())


@kernel
def _error(years: Floats, window: Floats, slopes: Floats, of_slope: bool) -> Floats:
    """sqrt(Σ residual² / (n - 2)), over sqrt(Σ (x - x̄)²) for the slope's. NaN with fewer than three values."""
    sums = np.zeros((5, len(slopes)))
    n, sum_x, sum_xx, total, squares = sums[0], sums[1], sums[2], sums[3], sums[4]
    for place in range(len(window)):
        x, values = years[place], window[place]
        for r in range(len(slopes)):
            known = 1.0 if abs(values[r]) < np.inf else 0.0
            n[r], sum_x[r], sum_xx[r] = n[r] + known, sum_x[r] + known * x[r], sum_xx[r] + known * x[r] * x[r]
        for r in range(len(slopes)):
            detrended = values[r] - slopes[r] * x[r] if abs(values[r]) < np.inf else 0.0
            total[r], squares[r] = total[r] + detrended, squares[r] + detrended**2
    errors = np.empty(len(slopes))
    for r in range(len(slopes)):
        variance = max(squares[r] - total[r] ** 2 / n[r], 0.0) / (n[r] - 2)
        spread = sum_xx[r] - sum_x[r] ** 2 / n[r] if of_slope else 1.0
        errors[r] = np.sqrt(variance / spread) if n[r] >= 3 else np.nan
    return errors
