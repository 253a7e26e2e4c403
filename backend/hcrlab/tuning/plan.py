"""What a search is asked to find."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from hcrlab.errors import InputError

MAX_CANDIDATES = 20_000

Reading = Literal["mean", "median", "p05", "p25", "p75", "p95", "min", "max"]


class PlanSection(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Varied(PlanSection):
    key: str = Field(description="A parameter; or `weights`, for every split among the rule's indices")
    low: float | None = Field(None, description="By default the ends of its slider")
    high: float | None = None


class SearchPlan(PlanSection):
    goal: Literal["target", "best", "frontier", "worth"]
    vary: list[Varied] = Field(min_length=1, max_length=12)
    statistic: str | None = Field(None, description="To hit, to make best, or to hold equal; the frontier's risk")
    reading: Reading | None = Field(None, description="By default the median, or for a risk the mean")
    value: float | None = Field(None, description="The target. For `worth`, by default the rule's own risk")
    risk: str | None = Field(
        None, description="For `target` and `best`: the risk to report; by default the headline one"
    )
    candidates: int = Field(2000, ge=1, le=MAX_CANDIDATES)
    indices: list[str] = Field([], max_length=50, description="For `worth`: those to do without")
    noisier: float | None = Field(None, gt=0, le=5, description="For `worth`: keep them, with their error times this")

    @model_validator(mode="after")
    def _suits_its_goal(self) -> Self:
        if self.goal in ("target", "worth") and (len(self.vary) != 1 or self.vary[0].key == "weights"):
            raise InputError("vary", "one value is solved for by one parameter, so name exactly one")
        if self.goal == "target" and (self.statistic is None or self.value is None):
            raise InputError("value", "a target needs a statistic and a value")
        if self.goal == "worth" and not self.indices:
            raise InputError("indices", "name the index to do without, or to make noisier")
        used = {"target": {"value"}, "worth": {"value", "indices", "noisier"}}.get(self.goal, {"candidates"})
        for name in {"value", "indices", "noisier", "candidates"} - used:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise InputError(name, f"this has no effect when the goal is {self.goal}")
        if self.risk is not None and self.goal in ("frontier", "worth"):
            raise InputError("risk", f"when the goal is {self.goal}, the statistic is the risk")
        if len({varied.key for varied in self.vary}) < len(self.vary):
            raise InputError("vary", "a parameter is named twice")
        return self

    def with_risk(self, headline: str) -> Self:
        """With its risk named. A plan is stored so, and then means the same whatever the objectives become."""
        field = "statistic" if self.goal in ("frontier", "worth") else "risk"
        return self if getattr(self, field) else self.model_copy(update={field: headline})
