"""docs/rule-parameters.md: every family's parameters and every assumption, from their controls."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, get_args, get_origin

from hcrlab.controls import Context, Tunable, UsualLengths, hints_of
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.folder import SEEDS, bundled_names
from hcrlab.loading.files import read_folder
from hcrlab.rules import Rule, families
from scripts.reference.markdown import allowed, as_toml, described, rendered, table, unwrapped

HEADER = ["Key", "Meaning", "Unit", "Default", "Range"]
UNITS = {"length": "length", "spawners": "spawning unit", "past year": "year", "future year": "year"}  # by scale


def page() -> str:
    contexts = list(_contexts())
    usual = _defaults(Rule, contexts)  # type: ignore[type-abstract]
    own = []
    for name, family in sorted(families().items()):
        if family.__module__.startswith("hcrlab."):  # and not an installed plug-in's
            defaults = _defaults(family, contexts)
            keys = [key for key in family.model_fields if key not in usual]
            keys += [key for key in usual if defaults[key] != usual[key]]
            own.append((name, family.title, _table(family, keys, defaults) if keys else "It has none of its own."))
    assumptions = {key: _shown(field.default) for key, field in Assumptions.model_fields.items()}
    return rendered(
        "rule-parameters",
        families=own,
        shared=_table(Rule, usual, usual),
        assumptions=_table(Assumptions, assumptions, assumptions),
    )


def _contexts() -> Iterator[Context]:
    """Fisheries that differ in all that a default may follow."""
    bundled = [read_folder(SEEDS / name).context for name in bundled_names()]
    yield from bundled
    points = {"limit": 0.123, "threshold": 0.234, "target": 0.345}
    yield replace(bundled[0], fmsy=0.123, trigger=123, ssb_points=points, usual_lengths=UsualLengths(1, 2, 3, 4))
    yield replace(bundled[0], status_points=points, usual_lengths=UsualLengths(2, 3, 0.01, 1))


def _defaults(family: type[Rule], contexts: list[Context]) -> dict[str, str]:
    every = [family.defaults(context) for context in contexts]
    found = {key: [own.get(key, field.default) for own in every] for key, field in family.model_fields.items()}
    return {
        key: _shown(first) if all(other == first for other in others) else "from the fishery"
        for key, (first, *others) in found.items()
    }


def _shown(default: object) -> str:
    return "not set" if default in (None, {}, "") else as_toml(default)


def _table(owner: type[Tunable], keys: Iterable[str], defaults: dict[str, str]) -> str:
    return table(HEADER, (_row(owner, key, defaults[key]) for key in keys))


def _row(owner: type[Tunable], key: str, default: str) -> list[str]:
    field = owner.model_fields[key]
    hints = hints_of(field)
    each = (hints["each"] or "").upper()
    label, meaning = (described(key, words).replace("{}", each) for words in (field.title, field.description))
    kind, limits = unwrapped(field.annotation, field.metadata)
    values = allowed(get_args(kind)[-1]) if get_origin(kind) is dict else allowed(kind, limits)
    if hints["choices"] == "index":
        values = "an index's name"
    elif hints["choices"]:
        values = "; ".join(f"{as_toml(value)}: {words}" for value, words in hints["choices"].items())
    return [
        f"`{key}{f'.{each}' * bool(each)}`",
        f"**{label}.** " * (label != each) + meaning + _needs(hints),
        _unit(hints),
        default,
        values,
    ]


def _needs(hints: dict[str, Any]) -> str:
    cases = [
        f"`{other}` is " + (" or ".join("not set" if value is None else as_toml(value) for value in values) or "set")
        for other, values in hints["needs"].items()
    ]
    return f" Only if {', or '.join(cases)}." if cases else ""


def _unit(hints: dict[str, Any]) -> str:
    if hints["kind"] == "share":
        return "relative weight"
    return f"fraction {hints['unit']}".strip() if hints["percent"] else hints["unit"] or UNITS.get(hints["scale"], "")
