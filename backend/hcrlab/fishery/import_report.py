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
    """The kind of curve."""
    sigma: Amount
    """The standard deviation of the logarithm of recruits about it."""
    break_point: Amount | None = None
    """Its break point, if it has one. Unit: `spawning_unit`."""
    steepness: Amount | None = None
    """Its steepness, if it has one."""
    unfished_over_seen: Amount
    """Its unfished stock, over the most spawners of the past."""
    recruits_over_seen: Amount
    """The most recruits that it expects up to that stock, over the past's mean."""
    recruits: list[Amount]
    """Those that it expects at evenly spaced spawners, from none to `reach`. Unit: thousands."""


class Pairs(Section):
    years: list[Year] = Field(min_length=1)
    """The year of each pair's recruits."""
    spawners: list[Amount]
    """The spawning output that gave them. Unit: `spawning_unit`."""
    recruits: list[Amount]
    """The recruits. Unit: thousands."""
    reach: Amount
    """The spawning output up to which the curves are drawn. Unit: `spawning_unit`."""
    candidates: list[CandidateCurve]
    """The curves that were fitted to the pairs."""


class MsyStep(Section):
    """The engine's yield with one more part of the source's definition of MSY."""

    change: str
    """The part of the source's definition that is taken on."""
    landings: Amount
    """The engine's yield with it. Unit: t."""


class RunReport(Section):
    """One run of an assessment beside the engine's. The lists are by year, through the history and any forecast."""

    source: str
    """The name of the file or folder."""
    program: str
    """The assessment program that wrote it."""
    years: list[Year] = Field(min_length=1)
    """The years of the lists that follow, through the history and any forecast."""
    last_year: Year
    """The last year of the history."""
    source_ssb: list[Amount]
    """The source's spawning output in each year. Unit: `spawning_unit`."""
    ssb: list[Amount]
    """The engine's. Unit: `spawning_unit`."""
    stepped: list[Amount] | None = None
    """Where the past is given: the engine's, one step on from the numbers of the year before. Unit: `spawning_unit`."""
    tolerance: Amount
    """The relative gap between the engine and the source that counts as a match."""
    next_ssb: Amount
    """The engine's spawning output in the first projected year, under its TAC. Unit: `spawning_unit`."""
    msy: Amount
    """The engine's maximum sustainable yield. Unit: t."""
    source_msy: Amount | None = None
    """The source's, if it states one. Unit: t."""
    msy_steps: list[MsyStep] = []
    """Where they differ: steps from the engine's definition of MSY towards the source's."""
    curve: str
    """The stock-recruit curve that is used."""
    pairs: Pairs | None = None
    """The spawners and recruits, where the import fitted the curve."""
    findings: list[str] = []
    """What the comparison showed, in sentences."""
    taken: list[str] = []
    """What was taken from the source."""
    assumed: list[str] = []
    """What had to be assumed."""
    left_out: list[str] = []
    """What the source has and the model does not."""
    warnings: list[str] = []
    """Doubts about this run."""

    @model_validator(mode="after")
    def _has_each_year(self) -> Self:
        if any(len(line) != len(self.years) for line in (self.source_ssb, self.ssb, self.stepped or self.ssb)):
            raise ValueError("source_ssb, ssb and stepped each need a value for every year")
        return self


class ImportReport(Section):
    oms: dict[Name, RunReport] = Field(min_length=1, max_length=MAX_OMS)
    """For each operating model, its run of the assessment beside the engine's."""
    base: Name
    """The run that the base model is, and so the one that any later model starts from."""
    assumed: list[str] = []
    """What was assumed of the fishery as a whole."""

    @model_validator(mode="after")
    def _has_its_base(self) -> Self:
        if self.base not in self.oms:
            raise ValueError("base must be one of its oms")
        return self
