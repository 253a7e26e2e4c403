"""A year's advice as it is kept: the data, the rule, the working, and any override."""

from datetime import UTC, datetime
from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

from hcrlab.advice.working import Advised, split
from hcrlab.errors import InputError, checked_text
from hcrlab.fishery import Fishery
from hcrlab.fishery.values import Section
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.version import __version__


class Override(Section):
    """An agreed response to exceptional circumstances."""

    action: Literal["cut", "raise", "close"]
    share: float = Field(0, ge=0, le=10, description="A fraction of the rule's TAC: 0.2 is 20%")
    reason: str = Field(max_length=10_000)

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        checked_text(self.reason, "reason")
        if self.action != "close" and not 0 < self.share <= (1 if self.action == "cut" else 10):
            raise InputError("share", "must be above 0, and for a cut at most 100%")
        return self

    def applied(self, tac: float) -> float:
        return tac * {"cut": 1 - self.share, "raise": 1 + self.share, "close": 0}[self.action]

    def in_words(self) -> str:
        share = f"{100 * self.share:.4g}%"
        return {"cut": f"cut by {share}", "raise": f"raised by {share}", "close": "set aside, and the fishery closed"}[
            self.action
        ]


class Record(BaseModel):
    fishery: str = Field(description="Its title")
    rule_label: str
    rule: RuleFile
    advised: Advised
    override: Override | None
    tac: float = Field(description="After any override")
    sectors: dict[str, float]
    provenance: dict[str, str | int]
    by: str
    at: datetime

    @classmethod
    def of(
        cls, fishery: Fishery, rule: Candidate, advised: Advised, override: Override | None = None, by: str = ""
    ) -> Self:
        tac = override.applied(advised.tac) if override else advised.tac
        version = fishery.version or "as bundled or in its folder"
        return cls(
            fishery=fishery.definition.title,
            rule_label=rule.label,
            rule=RuleFile.of(rule.rule, rule.label),
            advised=advised,
            override=override,
            tac=tac,
            sectors=split(fishery, tac),
            provenance={
                "fishery": fishery.name,
                "fishery_version": version,
                "fishery_digest": fishery.digest[:12],
                "hcrlab_version": __version__,
            },
            by=by,
            at=datetime.now(UTC),
        )
