"""A rule as a document: in a rule file, in the database, or in a message."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from hcrlab.controls import Context
from hcrlab.errors import InputError, plain_errors, unknown
from hcrlab.rules import families
from hcrlab.rules.base import Rule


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


def suits(family: type[Rule], context: Context) -> bool:
    """Whether a fishery has the data that a family needs."""
    try:
        RuleFile(family=family.family).build(context)
    except InputError:
        return False
    return True
