"""What the pages share: their templates, tables, and types and values in words."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pydantic.fields import FieldInfo

from hcrlab.fishery.values import Within

BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
CONTAINERS = {list: "list", dict: "table"}
PLURALS = {float: "numbers", int: "whole numbers", str: "text"}


class UndescribedError(Exception):
    """Something that a page must explain has no words in the code."""


def described(name: str, words: str | None) -> str:
    if not words:
        raise UndescribedError(f"{name} needs a docstring")
    return words


def rendered(name: str, **parts: object) -> str:
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), undefined=StrictUndefined)
    page = templates.get_template(f"{name}.md.jinja").render(parts).strip()
    return f"{page}\n\n`make reference` writes this page from the code.\n"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column with nothing in it is left out."""
    cells = [[cell.replace("|", r"\|") for cell in row] for row in rows]
    used = [column for column in range(len(header)) if any(row[column] for row in cells)]
    lines = ["| " + " | ".join(row[column] for column in used) + " |" for row in (header, *cells)]
    return "\n".join([lines[0], "|---" * len(used) + "|", *lines[1:]])


def as_toml(value: object) -> str:
    return f"`{value:g}`" if isinstance(value, float) else f"`{json.dumps(value, ensure_ascii=False)}`"


def unwrapped(annotation: Any, limits: Sequence[Any] = ()) -> tuple[Any, list[Any]]:
    """A type without its None, and all the limits that are set on it."""
    inner = [part for part in get_args(annotation) if part is not NoneType]
    if get_origin(annotation) is Annotated:
        more = [limit for part in inner[1:] for limit in (part.metadata if isinstance(part, FieldInfo) else [part])]
        return unwrapped(inner[0], [*limits, *more])
    if get_origin(annotation) in (Union, UnionType) and len(inner) == 1:
        return unwrapped(inner[0], limits)
    return annotation, list(limits)


def allowed(annotation: Any, limits: Sequence[Any] = ()) -> str:
    """The values that a type takes, such as "0 to 1"."""
    kind, limits = unwrapped(annotation, limits)
    origin, inner = get_origin(kind), [part for part in get_args(kind) if part is not NoneType]
    if origin is Literal:
        return ", ".join(map(as_toml, inner))
    if origin in (Union, UnionType):
        return ", or ".join(allowed(part) for part in inner)
    if origin is tuple:
        return "`[FIRST, LAST]`"
    if origin in CONTAINERS:
        return f"a {CONTAINERS[origin]} of {_several(inner[-1])}"
    if kind is int:
        return ", ".join(filter(None, ["whole number", _range(limits)]))
    return _range(limits) or {bool: "`true`, `false`", str: "text", float: "number"}.get(kind, "values")


def _several(annotation: Any) -> str:
    kind, limits = unwrapped(annotation)
    if (origin := get_origin(kind)) in CONTAINERS:
        return f"{CONTAINERS[origin]}s of {_several(get_args(kind)[-1])}"
    if kind not in PLURALS:
        return allowed(annotation)
    return f"{PLURALS[kind]} ({_range(limits)})" if _range(limits) else PLURALS[kind]


def _range(limits: Sequence[Any]) -> str:
    bounds = {name: value for limit in limits for name in BOUNDS if (value := getattr(limit, name, None)) is not None}
    for rule in (limit for limit in limits if isinstance(limit, Within)):
        bounds = {"gt" if rule.above else "ge": rule.low, "le": rule.high}
    shown = {name: f"{value:g}".replace("e+0", "e").replace("e+", "e") for name, value in bounds.items()}
    if shown.keys() == {"ge", "le"}:
        return f"{shown['ge']} to {shown['le']}"
    return ", ".join(f"{words} {shown[name]}" for name, words in BOUNDS.items() if name in shown)
