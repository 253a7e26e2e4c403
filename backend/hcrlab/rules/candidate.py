"""A rule with a name, as it appears in tables and charts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hcrlab.controls import Context, Value
from hcrlab.rules.base import Rule

Role = Literal["candidate", "pinned", "saved", "reference"]


@dataclass(frozen=True)
class Candidate:
    name: str  # as it was asked for: a preset, a family, a file or a saved rule
    label: str  # for people; it shows any changed parameters
    rule: Rule
    role: Role = "candidate"
    number: int = 0  # fixes a saved rule's colour

    def changed(self, changes: Mapping[str, object], context: Context) -> "Candidate":
        rule = self.rule.changed(changes, context) if changes else self.rule
        if rule == self.rule:
            return self
        before, after = self.rule.flat(), rule.flat()
        shown = [f"{key}={_text(after.get(key, 0))}" for key in before | after if before.get(key) != after.get(key)]
        return Candidate(self.name, f"{self.label} ({', '.join(shown)})", rule)


def _text(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return "off" if value is None else str(value).lower()
