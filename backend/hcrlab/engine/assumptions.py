"""What a user may vary about the world, without editing the fishery."""

from typing import Annotated

from pydantic import Field

from hcrlab.controls import Context, Tunable, Value, control
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.language import tr

Scale = Annotated[float, Field(ge=0, le=5)]


class Assumptions(Tunable):
    """The defaults leave every operating model as it is defined."""

    recruitment_variation: float = control(
        1.0, "Ups and downs in recruitment", "Scales how much the number of young varies from year to year.",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    parameter_uncertainty: float = control(
        0.0, "Uncertainty in the fit", "At 100%, each future draws its own parameters from the fit's covariance.",
        group="assumptions", percent=True, slider=(0, 1, 0.25), ge=0, le=2,
    )  # fmt: skip
    survey_error: float = control(
        1.0, "Survey error", "Scales the noise in the surveys. Zero is a perfect survey.",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    cpue_error: float = control(
        1.0, "Catch-rate error", "Scales the noise in the catch rates (CPUE).",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    index_error: dict[str, Scale] = control(
        {}, "{} error", "Scales the noise in this one index.",
        unit="×", group="assumptions", each="index", slider=(0, 3, 0.05),
    )  # fmt: skip
    missed_survey_chance: float = control(
        0.0, "Chance of missing a survey", "In each future year, each survey may not take place.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    missed_survey_year: int | None = control(
        None, "Miss the surveys of one year", "No survey takes place in this year, in any future.",
        group="assumptions", scale="future year", slider=(1, 20, 1), when_on=3, le=9999,
    )  # fmt: skip
    assessment_bias: float = control(
        0.0, "Assessment bias", "For rules on a simulated assessment: how far it overstates the stock. Assumed.",
        group="assumptions", percent=True, slider=(-0.5, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    assessment_error: float = control(
        0.2, "Assessment error", "For those rules: the standard deviation of its logarithm. Assumed.",
        group="assumptions", slider=(0, 0.6, 0.05), ge=0, le=2,
    )  # fmt: skip
    assessment_autocorrelation: float = control(
        0.7, "Assessment errors persist", "For those rules: each year's correlation with the next. Assumed.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    implementation_error: dict[str, Scale] = control(
        {}, "{} over- and under-catch", "Scales how far {} lands from its share of the TAC.",
        unit="×", group="assumptions", each="fleet", slider=(0, 3, 0.05),
    )  # fmt: skip
    sector_correlation: float | None = control(
        None, "Sectors miss together", "At 100% all go over, or under, their shares in the same years.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    price: dict[str, Annotated[float, Field(ge=0, le=1e6)]] = control(
        {}, "{} price", "What {} is paid. It changes only the value of the catch.",
        unit="per kg", group="assumptions", each="fleet", slider=(0, 150, 1),
    )  # fmt: skip

    def check(self, context: Context) -> None:
        super().check(context)
        if self.missed_survey_year is not None and self.missed_survey_year <= context.last_year:
            problem = tr("must be after {year}, the last past year", year=context.last_year)
            raise InputError("missed_survey_year", problem)

    def changes(self) -> dict[str, Value]:
        usual = Assumptions().flat()
        return {key: value for key, value in self.flat().items() if value != usual.get(key)}

    def in_words(self) -> str:
        return ", ".join(f"{key}={value:g}" for key, value in self.changes().items())

    def shown(self, fishery: Fishery) -> dict[str, Value]:
        """The value of each control that applies to the fishery, with its own values filled in."""
        model, context = fishery.definition, fishery.context
        own: dict[str, Value] = {"sector_correlation": model.fishing.implementation_correlation}
        own |= {f"index_error.{name}": 1.0 for name in context.indices}
        for name, fleet in model.fleets.items():
            own[f"implementation_error.{name}"] = 1.0
            if fleet.price is not None:
                own[f"price.{name}"] = fleet.price
        idle = set()
        if all(fit.recruitment_only for fit in fishery.fits.values()):
            idle.add("parameter_uncertainty")
        if not context.surveys:
            idle |= {"survey_error", "missed_survey_chance", "missed_survey_year"}
        if len(context.surveys) == len(context.indices):
            idle.add("cpue_error")
        erring = [name for name, fleet in model.fleets.items() if fleet.implementation_sigma]
        idle |= {f"implementation_error.{name}" for name in model.fleets if name not in erring}
        if len(erring) < 2:
            idle.add("sector_correlation")
        given = {key: value for key, value in self.flat().items() if value is not None or key not in own}
        return {key: value for key, value in (own | given).items() if key not in idle}
