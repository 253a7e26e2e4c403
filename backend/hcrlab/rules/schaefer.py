"""A surplus-production model, fitted afresh at each decision."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import A_YEAR, MAX_TONNES, OF_UNFISHED, Advice, Need, Sketch, Step
from hcrlab.rules.hockey_stick import OnStatus
from hcrlab.rules.observations import Observations
from hcrlab.rules.schaefer_fit import Fit, fit_schaefer
from hcrlab.rules.weighted import Weighted, Weights, check_years


class Schaefer(OnStatus, Weighted):
    """TAC = multiplier x (r / 2) B h(B / K), from a fit of B' = B + r B (1 - B / K) - C to the catches and indices."""

    family = "schaefer"
    title = tr_noop("Schaefer model, refitted (slow)")
    slow = True

    weights: Weights = control(
        ..., "{}", "Its say in the fit. Steadier ones count more.",
        kind="share", each="index", percent=True,
    )  # fmt: skip
    multiplier: float = control(
        1.0, "Multiplier", "Scales the model's harvest rate at MSY. Below 1 is more cautious.",
        unit="×", slider=(0.25, 1.5, 0.01), ge=0, le=100, topic="amount",
    )  # fmt: skip
    data_from: int = control(
        ..., "Use data from", "The model's first year. It needs every catch since.", group="details", scale="past year"
    )
    start_level: float = control(
        0.8, "Stock in that year", "As a share of the unfished stock.",
        group="details", percent=True, slider=(0.05, 1, 0.05), ge=0.01, le=1.5,
    )  # fmt: skip
    start_spread: float | None = control(
        0.5, "Let the fit move that start", "The standard deviation of its logarithm. Off holds it fixed.",
        group="details", slider=(0.05, 2, 0.05), when_on=0.5, ge=0.01, le=100,
    )  # fmt: skip
    growth_prior: float | None = control(
        0.4, "Likely growth rate", "A prior on r, for data that say little. The harvest rate at MSY is half of r.",
        group="details", slider=(0.05, 1.5, 0.01), when_on=0.4, ge=0.01, le=1.9,
    )  # fmt: skip
    growth_spread: float = control(
        0.5, "Doubt about that growth", "The standard deviation of its logarithm.",
        group="details", slider=(0.05, 2, 0.05), needs={"growth_prior": []}, ge=0.01, le=100,
    )  # fmt: skip
    msy_prior: float | None = control(
        None, "Likely MSY", "A prior. Without it, indices that never fall suggest a stock without end.",
        unit="t", group="details", slider=(0.05, 3, 0.005), scale="catch", when_on=1, ge=1e-6, le=MAX_TONNES,
    )  # fmt: skip
    msy_spread: float = control(
        0.5, "Doubt about that MSY", "The standard deviation of its logarithm.",
        group="details", slider=(0.05, 2, 0.05), needs={"msy_prior": []}, ge=0.01, le=100,
    )  # fmt: skip
    least_error: float = control(
        0.1, "Least error", "No index counts as steadier than this, so that a short one cannot rule the fit.",
        group="details", slider=(0.01, 0.5, 0.01), ge=1e-3, le=10,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        scaled = {"data_from": context.first_year, "msy_prior": context.current_tac or context.catch_scale}
        return super().defaults(context) | scaled

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "data_from", "data_from", context)

    def needs(self, context: Context) -> list[Need]:
        return [Need.since(name, self.data_from, context) for name in ("catch", *self.shares(context))]

    def fit(self, seen: Observations) -> Fit:
        shares, catch = self.shares(seen.context), seen.since(seen.catch, self.data_from)
        if seen.first_year > self.data_from or not len(catch):
            catch = np.full((len(catch) + 1, seen.replicates), np.nan)  # a later start would be another model
        logs = np.full((len(shares), *catch.shape), np.nan)
        for row, name in zip(logs, shares, strict=True):
            reported = seen.since(seen.log_indices[name], self.data_from)
            row[: len(reported)] = reported
        priors = [
            (self.growth_prior or 1, self.growth_spread if self.growth_prior else np.inf),
            (self.msy_prior or 1, self.msy_spread if self.msy_prior else np.inf),
            (self.start_level, self.start_spread or 0),
        ]
        return fit_schaefer(catch, logs, np.array([*shares.values()]) / max(shares.values()), priors, self.least_error)

    def advise(self, seen: Observations) -> Advice:
        fit, names = self.fit(seen), self.shares(seen.context)
        share, incomplete = self.share_of_rate(fit.status), np.zeros(seen.replicates, np.bool_)
        for name in names:
            logs = seen.log_indices[name]
            incomplete |= ~np.isfinite(logs[-1]) if len(logs) else True

        def working() -> Iterator[Step]:
            yield Step(tr("Fitted growth rate, r"), fit.growth, A_YEAR)
            yield Step(tr("Fitted unfished biomass, K"), fit.unfished, "t")
            yield Step(tr("Stock in {year}", year=self.data_from), 100 * fit.start, OF_UNFISHED)
            for name, error, catchability in zip(names, fit.errors, fit.catchability, strict=True):
                yield Step(tr("Error of the {index}", index=seen.context.indices[name]), error)
                yield Step(
                    tr("Biomass for each unit of the {index}", index=seen.context.indices[name]), 1 / catchability, "t"
                )
            yield Step(tr("Fitted MSY"), fit.growth * fit.unfished / 4, "t")
            yield Step(tr("Biomass at the start of next year"), fit.status * fit.unfished, "t")
            yield Step(tr("Stock at the start of next year"), 100 * fit.status, OF_UNFISHED)
            yield Step(tr("Harvest rate at MSY"), 50 * fit.growth, "%")
            yield Step(tr("Share of the full harvest rate"), 100 * share, "%")

        tac = self._of_msy(fit.status) * fit.growth * fit.unfished / 4
        return Advice(tac, incomplete, fit.status < self.status_limit, np.isnan(tac), working)

    def _of_msy(self, status: Floats) -> Floats:
        return self.multiplier * 2 * status * self.share_of_rate(status)

    def sketch(self) -> Sketch:
        status = np.linspace(0, 1, 201)
        return Sketch(
            tr("Fitted stock (% of unfished)"), 100 * status, tr("% of the fitted MSY"), 100 * self._of_msy(status)
        )

    def in_words(self, context: Context) -> str:
        percent = 100 * self.start_level
        guesses = (
            tr("the stock began near {percent:.4g}% of unfished", percent=percent)
            if self.start_spread
            else tr("the stock began at {percent:.4g}% of unfished", percent=percent)
        )
        if self.growth_prior:
            guesses = tr(
                "{guesses}, and that its growth rate is near {rate:g}", guesses=guesses, rate=self.growth_prior
            )
        if self.msy_prior:
            guesses = tr(
                "{guesses}, and that its maximum sustainable yield is near {msy:,.6g} t",
                guesses=guesses,
                msy=self.msy_prior,
            )
        fit = tr(
            "Fit a Schaefer model to the catches since {year} and to {indices}, assuming that {guesses}.",
            year=self.data_from,
            indices=self.shares_in_words(context),
            guesses=guesses,
        )
        taken = (
            tr("The TAC takes the model's best harvest rate from the stock that it finds.")
            if self.multiplier == 1
            else tr(
                "The TAC takes {times:g} times the model's best harvest rate from the stock that it finds.",
                times=self.multiplier,
            )
        )
        return sentences(fit, taken, self.ramp_in_words(), tr("If the fit fails, the last TAC is kept."))
