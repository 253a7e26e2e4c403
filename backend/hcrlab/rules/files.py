"""A rule as a document: in a rule file, in the database, or in a message."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from hcrlab.controls import Context
from hcrlab.errors import InputError, plain_errors, unknown
from hcrlab.language import tr
from hcrlab.rules import families
from hcrlab.rules.base import Rule


class Adoption(BaseModel):
    """A meeting's choice of a rule, and what stood against it."""

    meeting: int
    title: str
    at: datetime
    missed: list[str] = Field([], description="The labels of the objectives that the rule did not meet")
    rejected_by: list[str] = Field([], description="Sectors")
    reasons: str
    family: str
    parameters: dict[str, Any] = Field(description="As adopted, so that an edited file is known for another rule")


class RuleFile(BaseModel):
    """Parameters that are left out take the family's defaults."""

    model_config = ConfigDict(extra="forbid")

    format: Literal[1] = 1
    name: str | None = None
    family: str
    parameters: dict[str, Any] = {}

    @classmethod
    def of(cls, rule: Rule, name: str | None = None) -> Self:
        return cls(name=name, family=rule.family, parameters=rule.model_dump())

    def build(self, context: Context) -> Rule:
        if self.family not in families():
            raise unknown("family", "family of rules", self.family, families())
        family = families()[self.family]
        for name in self.parameters.keys() - family.model_fields.keys():
            raise unknown("parameters", "parameter", name, family.model_fields)
        with plain_errors():
            rule = family.model_validate(family.defaults(context) | self.parameters)
        rule.check(context)
        return rule


class SharedRuleFile(RuleFile):
    """As it is downloaded, and read from a disk."""

    adopted_despite: list[Adoption] = Field([], description="What its TAC papers must say. Left out if there is none")


def suits(family: type[Rule], context: Context) -> bool:
    """Whether a fishery has the data that a family needs."""
    return why_unsuited(family, context) is None


def why_unsuited(family: type[Rule], context: Context) -> str | None:
    """What a family needs that a fishery lacks, if anything."""
    try:
        RuleFile(family=family.family).build(context)
    except InputError as error:
        title = tr(family.title)
        return error.brief if title in error.brief else f"{title}: {error.brief}"
    return None
