"""What a simulation of reference points is asked to do."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.limits import MAX_OMS
from hcrlab.fishery.values import Section

Shape = Literal["segmented", "ricker", "beverton-holt"]
Spawners = Annotated[float, Field(ge=1e-9, le=1e18)]
Year = Annotated[int, Field(ge=0, le=9999)]
Span = tuple[Year, Year]

KEPT_YEARS = 50  # the last of each future, which are pooled
USUAL_F_MAX = 2.0


class EqSimSettings(Section):
    """Amounts of spawners are in the fishery's spawning unit."""

    limit: Spawners = Field(description="Blim")
    trigger: Spawners | None = Field(None, description="MSY Btrigger, below which the advice rule lowers F")
    oms: list[str] | None = Field(None, max_length=MAX_OMS, description="By default the reference set, by its weights")
    recent_years: int | None = Field(
        None, ge=1, le=50, description="The last years of the history, whose biology and selectivity are resampled"
    )
    biology_years: Span | None = Field(None, description="In place of the recent years")
    selectivity_years: Span | None = Field(None, description="In place of the recent years")
    recruitment: list[Shape | Literal["own"]] | None = Field(
        None, min_length=1, max_length=3, description="Curves to fit to each resample, or the model's own as it stands"
    )
    break_at: Spawners | None = Field(None, description="Holds the segmented curve's break point")
    spawning_years: Span | None = Field(None, description="Those whose spawners, and their recruits, are fitted")
    autocorrelation: bool = Field(True, description="Of the recruits' deviations")
    f_cv: float = Field(0.212, ge=0, le=1, description="The standard deviation of the yearly innovation in ln F")
    f_phi: float = Field(0.423, ge=-0.95, le=0.95, description="The autocorrelation of the error in ln F")
    ssb_cv: float = Field(0.0, ge=0, le=1, description="The error in the ln SSB that is set against the trigger")
    maximise: Literal["landings", "catch"] = Field("landings", description="The catch includes the dead discards")
    f_max: float | None = Field(
        None, ge=0.01, le=3, description="Spaces F evenly up to this. By default it goes to 2, closer together near 0"
    )
    f_count: int = Field(40, ge=5, le=200)
    replicates: int = Field(1000, ge=10, le=10_000, description="Of all the operating models together")
    years: int = Field(200, ge=2 * KEPT_YEARS, le=500)
    seed: int = Field(1, ge=0, lt=2**31)

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.trigger is not None and self.trigger < self.limit:
            raise InputError("trigger", f"must be at least the limit, {self.limit:,.10g}")
        for name in ("biology_years", "selectivity_years", "spawning_years"):
            if (span := getattr(self, name)) and span[0] > span[1]:
                raise InputError(name, "give the first year, and then the last")
        if self.recruitment and "own" in self.recruitment and len(self.recruitment) > 1:
            raise InputError("recruitment", "the model's own curve cannot be mixed with those that are fitted")
        if self.recruitment and self.break_at is not None and "segmented" not in self.recruitment:
            raise InputError("break_at", "only a segmented curve that is fitted here has a break point to hold")
        return self

    @property
    def f_values(self) -> list[float]:
        even = np.linspace(0, 1, self.f_count)
        values: list[float] = (USUAL_F_MAX * even**2 if self.f_max is None else self.f_max * even).tolist()
        return values
