"""What the New fishery form asks. A number that a table gives is left out here."""

from typing import Literal

from pydantic import Field

from hcrlab.fishery.definition import Status
from hcrlab.fishery.values import Section

Topic = Literal["mortality", "mass", "maturity", "selectivity", "recruitment"]
Growth = Literal["unknown", "very-slow", "slow", "medium", "fast", "no-prior"]
State = Literal["unknown", "unfished", "high", "medium", "low", "very-low"]
Shape = Literal["schaefer", "fox", "pella-tomlinson"]
# What only one kind of model reads.
OF_PRODUCTION = {"growth", "first_state", "present_state", "shape", "process_sigma"}
AGES = ("maturity_50", "maturity_95", "selectivity_50", "selectivity_95", "survey_50", "survey_95")
BIOLOGY = {"natural_mortality", "asymptotic_length", "growth_rate", "mass_coefficient", *AGES}


class Form(Section):
    title: str
    source: str = Field("", max_length=2000, description="Where the data and the biology come from")
    standing: dict[Topic, Status] = Field({}, description="By default, assumed")
    simulated: bool = Field(False, description="The data are not real")
    first_year: int | None = Field(None, description="Earlier rows are left out")
    last_year: int | None = None
    goes_on: dict[str, bool] = Field(
        {},
        max_length=500,
        description="Whether an index will be measured again, by heading. By default, unless overdue",
    )

    model: Literal["production", "age-structured"] | None = Field(
        None, description="By default, surplus production if neither the form nor a table gives any biology"
    )
    growth: Growth = Field("unknown", description="How fast the stock rebuilds")
    first_state: State = Field(
        "unknown", description="How the stock stood in the first year, unless start_depletion says"
    )
    present_state: State = Field("unknown", description="How it stands now, unless status says")
    shape: Shape = "schaefer"
    process_sigma: float | None = Field(None, ge=0, le=0.5, description="Its prior's median. By default, by the growth")

    first_age: int = Field(0, ge=0, le=20)
    last_age: int | None = Field(None, ge=1, le=200)
    plus_group: bool = True
    natural_mortality: float | None = Field(None, gt=0, le=5)
    asymptotic_length: float | None = Field(None, gt=0, le=1e4)
    growth_rate: float | None = Field(None, gt=0, le=10)
    age_at_zero_length: float = Field(0, ge=-20, le=20)
    mass_coefficient: float | None = Field(None, ge=1e-12, le=1e3, description="Grams = a x length^b")
    mass_exponent: float = Field(3, ge=1, le=5)
    maturity_50: float | None = Field(None, ge=0, le=200)
    maturity_95: float | None = Field(None, ge=0, le=200)
    selectivity_50: float | None = Field(None, ge=0, le=200)
    selectivity_95: float | None = Field(None, ge=0, le=200)
    survey_50: float | None = Field(None, ge=0, le=200, description="By default a survey selects as the fishery does")
    survey_95: float | None = Field(None, ge=0, le=200)
    survey_timing: float = Field(0.5, ge=0, lt=1)
    spawning_time: float = Field(0, ge=0, le=1, description="Of an assessment, as a share of the year")
    catch_timing: Literal["mid_year", "continuous"] = "mid_year"

    steepness: float = Field(0.75, gt=0.2, le=1, description="Left out, an assessment gets a segmented curve")
    recruitment_sigma: float = Field(0.4, ge=0, le=3)
    estimate_recruitment: bool = False
    start_depletion: float = Field(1, gt=0, le=1)
    status: float | None = Field(None, gt=0, le=1, description="Spawners now against unfished, if that is known")

    current_tac: float | None = Field(None, ge=0, le=1e9, description="By default the last TAC, or else catch")
    limit: float = Field(0.2, gt=0, lt=1)
    target: float = Field(0.4, gt=0, lt=1)
