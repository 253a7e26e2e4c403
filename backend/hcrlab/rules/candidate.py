"""A rule with a name, as it appears in tables and charts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hcrlab.controls import Context, Control, Value
from hcrlab.language import number, tr
from hcrlab.rules.base import Rule
from hcrlab.rules.weighted import Weighted

Role = Literal["candidate", "pinned", "saved", "reference"]


@dataclass(frozen=True)
class Candidate:
    name: str  # as it was asked for: a preset, a family, a file or a saved rule
    label: str  # for people; it shows any changed parameters
    rule: Rule
    role: Role = "candidate"
    number: int = 0  # fixes a saved rule's colour

    def __post_init__(self) -> None:
        if self.rule.reference_only and self.role == "candidate":  # however it was asked for, it never competes
            object.__setattr__(self, "role", "reference")

    def changed(self, changes: Mapping[str, object], context: Context, always_show: bool = False) -> "Candidate":
        """`always_show` puts a parameter in the label even at its old value, as a grid needs."""
        if not changes:
            return self
        rule = self.rule.changed(changes, context)
        before, after = self.rule.flat(), rule.flat()
        keys = [key for key in before | after if before.get(key) != after.get(key) or (always_show and key in changes)]
        if not keys:
            return self
        controls = [control for control in rule.controls(context) if control.key in keys]
        shown = [_in_words(control, after.get(control.key)) for control in controls if control.kind != "share"]
        if len(shown) < len(controls) and isinstance(rule, Weighted):
            listed = [name for name in context.indices if name in rule.weights]
            shares = rule.shares(context)
            percents = "/".join(number(100 * shares.get(name, 0), ".3g") for name in listed)
            shown.insert(0, tr("weights {percents}", percents=percents))
        return Candidate(self.name, f"{self.label} ({', '.join(shown)})", rule)


def _in_words(control: Control, value: Value) -> str:
    label = control.label if control.label[:2].isupper() else control.label[:1].lower() + control.label[1:]
    if value is None or isinstance(value, bool):
        return tr("{setting} on", setting=label) if value else tr("{setting} off", setting=label)
    if isinstance(value, str):
        return f"{label} {control.choices.get(value, value).lower()}"
    if control.percent:
        return tr("{setting} {percent:.8g}%", setting=label, percent=100 * value)
    return f"{label} {number(value, '.10g')}{' t' * (control.unit == 't')}"
