"""What an import found and did. It is kept with the fishery, and no result is worked out from it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hcrlab.fishery.limits import MAX_OMS
from hcrlab.fishery.values import Name, Section

FILE = "import-report.json"
FittedName = Literal["beverton-holt", "ricker", "segmented", "resampled"]  # the curves that an import can fit
Year = Annotated[int, Field(ge=0, le=9999)]
Amount = Annotated[float, Field(ge=0, le=1e30)]


class CandidateCurve(Section):
    """A stock-recruit curve, fitted to the source's pairs."""

    curve: FittedName
    sigma: Amount
    break_point: Amount | None = None
    steepness: Amount | None = None
    unfished_over_seen: Amount  # its unfished stock, over the most spawners of the past
    recruits_over_seen: Amount  # the most that it expects up to that stock, over the past's mean
    recruits: list[Amount]  # expected at evenly spaced spawners, from none to `Pairs.reach`


class Pairs(Section):
    years: list[Year] = Field(min_length=1)  # of the recruits
    spawners: list[Amount]
    recruits: list[Amount]
    reach: Amount
    candidates: list[CandidateCurve]


class MsyStep(Section):
    """The engine's yield with one more part of the source's definition of MSY."""

    change: str
    landings: Amount


class RunReport(Section):
    """One run of an assessment beside the engine's. The lists are by year, through the history and any forecast."""

    source: str
    program: str
    years: list[Year] = Field(min_length=1)
    last_year: Year  # of the history
    source_ssb: list[Amount]
    ssb: list[Amount]
    stepped: list[Amount] | None = None  # of a given past: the engine's step from the numbers of the year before
    tolerance: Amount
    next_ssb: Amount  # ours in the first projected year, under its TAC
    msy: Amount
    source_msy: Amount | None = None
    msy_steps: list[MsyStep] = []  # from ours towards the source's, where they differ
    curve: str
    pairs: Pairs | None = None  # where the curve was fitted by the import
    findings: list[str] = []
    taken: list[str] = []
    assumed: list[str] = []
    left_out: list[str] = []
    warnings: list[str] = []

    @model_validator(mode="after")
    def _has_each_year(self) -> Self:
        if any(len(line) != len(self.years) for line in (self.source_ssb, self.ssb, self.stepped or self.ssb)):
            raise ValueError("source_ssb, ssb and stepped each need a value for every year")
        return self


class ImportReport(Section):
    oms: dict[Name, RunReport] = Field(min_length=1, max_length=MAX_OMS)
    base: Name  # the run that the base model is, and so the one that any later model starts from
    assumed: list[str] = []  # of the fishery as a whole

    @model_validator(mode="after")
    def _has_its_base(self) -> Self:
        if self.base not in self.oms:
            raise ValueError("base must be one of its oms")
        return self
