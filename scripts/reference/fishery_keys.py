"""docs/fishery-keys.md: every key of fishery.toml."""

import re
from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.checks.value_checks import varies_by
from hcrlab.fishery.schema import FisheryFile, meanings
from hcrlab.fishery.selectivity import Deviations, Selectivity, Tilt
from hcrlab.fishery.values import Within
from scripts.reference.markdown import allowed, as_toml, described, rendered, table, unwrapped

HEADER = ["Key", "Meaning", "Unit and range", "Default", "May vary by"]
# Sections that stand in several places, or on another page.
ELSEWHERE: dict[type, str] = {
    Selectivity: "[a selectivity](#a-selectivity)",
    Deviations: "[yearly deviations](#yearly-deviations)",
    Assumptions: "[assumptions](rule-parameters.md#assumptions)",
}
# What a table is keyed by, where that is not just any NAME.
PLACEHOLDERS = {
    "movement": ".FROM.TO", "draws": '."KEY"', "fit.parameters": '."KEY"', "past.fishing": ".FLEET",
    "past.catch_numbers": ".FLEET", "management.efforts": ".FLEET", "translations": '.LANGUAGE."LABEL"',
    "worked_example.data": ".SERIES.YEAR", "values": ".NAME.YEAR", "glossary": ".TERM", "reading.keep": ".HEADING",
}  # fmt: skip
MEANING = re.compile(r"(.*?)(?: Unit: (.*?)\.)?(?: Default: (.*)\.)?")


def page() -> str:
    """A key with no heading of its own in the template is among those at the top of the file."""
    headed: set[str] = set()

    def about(key: str) -> str:
        headed.add(key)
        return described(key, meanings(FisheryFile)[key])

    def keys(*sections: str) -> str:
        return table(HEADER, (row for key in sections for row in _rows_under(key)))

    shared = {"selectivity": table(HEADER, _rows(Selectivity)), "deviations": table(HEADER, _rows(Tilt))}
    body = rendered("fishery-keys", about=about, keys=keys, top="TOP-LEVEL KEYS", **shared)
    top = (row for key in FisheryFile.model_fields if key not in headed for row in _rows_of(FisheryFile, key))
    return body.replace("TOP-LEVEL KEYS", table(HEADER, top))


def _rows_under(key: str) -> Iterator[list[str]]:
    suffix, kind, _ = _entry(key, FisheryFile.model_fields[key])
    return _rows(kind, f"{key}{suffix}.") if _is_section(kind) else _rows_of(FisheryFile, key, brief=True)


def _rows(section: type[BaseModel], place: str = "", prefix: str = "") -> Iterator[list[str]]:
    """`place` is the dotted key of the heading that they stand under, and `prefix` what follows it."""
    for key in section.model_fields:
        yield from _rows_of(section, key, place, prefix)


def _rows_of(
    section: type[BaseModel], key: str, place: str = "", prefix: str = "", brief: bool = False
) -> Iterator[list[str]]:
    field, path = section.model_fields[key], f"{place}{prefix}{key}"
    parts = MEANING.fullmatch(described(path, meanings(section)[key]))
    assert parts
    (meaning, unit, default), (suffix, kind, limits) = parts.groups(), _entry(path, field)
    link = next((link for base, link in ELSEWHERE.items() if _is_section(kind) and issubclass(kind, base)), None)
    values = link or ("a table of the keys below" if _is_section(kind) else allowed(kind, limits))
    rule = next((limit for limit in limits if isinstance(limit, Within)), None)
    yield [
        f"`{prefix}{key}{suffix}`",
        "" if brief else meaning,
        "; ".join(filter(None, [unit, values])),
        default or _default(field),
        ", ".join(varies_by(path + suffix, rule)) if rule else "",
    ]
    if _is_section(kind) and not link:
        yield from _rows(kind, place, f"{prefix}{key}{suffix}.")


def _entry(path: str, field: FieldInfo) -> tuple[str, Any, list[Any]]:
    """What follows a key to reach one of its entries, with that entry's type and limits."""
    (kind, limits), suffix = unwrapped(field.annotation, field.metadata), ""
    while get_origin(kind) is dict or (get_origin(kind) is list and _is_section(get_args(kind)[0])):
        if get_args(kind)[-1] is Any:
            break
        suffix += ".NAME" if get_origin(kind) is dict else "[]"
        kind, limits = unwrapped(get_args(kind)[-1])
    return PLACEHOLDERS.get(path, suffix), kind, limits


def _is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, BaseModel):
        return ""
    return "none" if field.default in (None, "", [], {}) else as_toml(field.default)
