"""A hand-edited document, checked as far as it can be, so that one mistake does not hide the others."""

import copy
import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from types import UnionType
from typing import Annotated, Any, Generic, TypeVar, Union, cast, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError

from hcrlab.errors import InputError, each_complaint, nearest, quoted_path, unknown
from hcrlab.fishery.checks.cross_checks import cross_problems
from hcrlab.fishery.definition import Definition, OperatingModelEntry, merged, structure_problems, without_replaced
from hcrlab.fishery.model import Model
from hcrlab.fishery.production import ONE_POOL

Kind = TypeVar("Kind", bound=Model)
Place = Sequence[int | str]

MAX_LISTED = 200  # unknown keys, and other problems
# The tables of named entries, and whether an operating model may add to each.
NAMED = {"fleets": False, "indices": False, "fit.parameters": True, "fit.compositions": True, "fit.pins": True}


@dataclass(frozen=True)
class FisheryDraft(Generic[Kind]):
    document: Mapping[str, Any]  # with each misspelt key respelt, or else dropped
    parts: Kind  # it lacks the broken sections
    broken: frozenset[str]
    valid: bool  # whether that document passed every check
    problems: list[InputError]

    def has(self, *sections: str) -> bool:
        return self.broken.isdisjoint(sections)


def drafted(kind: type[Kind], document: Mapping[str, Any]) -> FisheryDraft[Kind]:
    problems: list[InputError] = []
    while True:
        try:
            parts = kind.model_validate(document)
        except ValidationError as error:
            complaints = error.errors()
        else:
            disagreements = list(islice(cross_problems(parts), MAX_LISTED))
            return FisheryDraft(document, parts, frozenset(), not disagreements, problems + disagreements)
        strays = [complaint["loc"] for complaint in complaints if complaint["type"] == "extra_forbidden"]
        if not strays:
            break
        document = copy.deepcopy(dict(document))
        for place in strays:
            if len(problems) < MAX_LISTED:
                problems.append(_respell(kind, document, place))
            else:
                del table_at(document, place[:-1])[place[-1]]
    broken = frozenset(str(complaint["loc"][0]) for complaint in complaints if complaint["loc"])
    sound: dict[str, Any] = {
        name: _adapter(kind, name).validate_python(document[name]) for name in document.keys() - broken
    }
    parts = cast(Kind, kind.model_construct(**sound | _pool(document)))
    problems += islice(chain(each_complaint(complaints), cross_problems(parts, broken)), MAX_LISTED)
    return FisheryDraft(document, parts, broken, False, problems)


def _pool(document: Mapping[str, Any]) -> dict[str, Any]:
    """What validation would have filled in."""
    return {"population": ONE_POOL} if "production" in document else {}


def drafted_om(
    base: FisheryDraft[Any], overrides: Mapping[str, Any], replaces: Collection[str] = ()
) -> FisheryDraft[Model]:
    """The base model with an operating model's overrides. Its problems are those that the base does not have."""
    document = {name: part for name, part in base.document.items() if name in Model.model_fields}
    if base.valid and not (overrides or replaces):
        same = Model.model_construct(**{name: getattr(base.parts, name) for name in document} | _pool(document))
        return FisheryDraft(document, same, frozenset(), True, [])
    overrides = copy.deepcopy(dict(overrides))
    problems = list(_foreign(document, overrides))
    document = {name: part for name, part in document.items() if name not in replaces}
    if base.has("assessment") and "assessment" in document:
        document["assessment"] = base.parts.assessment
    draft = drafted(Model, merged(without_replaced(document, overrides), overrides))
    known = {str(problem) for problem in base.problems}
    problems += [problem for problem in draft.problems if str(problem) not in known]
    changed = list(structure_problems(draft.parts, base.parts)) if draft.valid and base.valid else []
    return FisheryDraft(draft.document, draft.parts, draft.broken, draft.valid and not changed, problems + changed)


def _foreign(base: Mapping[str, Any], overrides: dict[str, Any]) -> Iterator[InputError]:
    """Takes out of the overrides what belongs to no model, and entries whose names the base spells another way."""
    for name in [name for name in overrides if name in Definition.model_fields]:
        if name == "assessment" or name not in Model.model_fields:
            del overrides[name]
            yield InputError(name, "an operating model cannot change this")
    for path, may_add in NAMED.items():
        place = path.split(".")
        known, entries = table_at(base, place), table_at(overrides, place)
        fields = _section_at(Model, [*place, ""]).model_fields
        required = {name for name, field in fields.items() if field.is_required()}
        for name in [name for name in entries if name not in known and isinstance(entries[name], dict)]:
            whole = required <= entries[name].keys() and (required or entries[name].keys() & {"fleet", "index"})
            if not may_add and whole:
                yield InputError(f"{path}.{quoted_path([name])}", f"an operating model cannot add to the {path}")
            elif not may_add or (not whole and nearest(name, known)):
                yield unknown(path, "entry", name, known)
            else:
                continue
            del entries[name]


def _respell(kind: type[BaseModel], document: Mapping[str, Any], place: Place) -> InputError:
    """Moves an unknown key's value to the key that was probably meant, so that it is checked too."""
    section, table, key = _section_at(kind, place[:-1]), table_at(document, place[:-1]), str(place[-1])
    value, names = table.pop(key), [name for name in section.model_fields if name != "imported"]
    meant = nearest(key, [name for name in names if name != "assessment" or kind is not Model])
    home = _home(kind, section, key)
    if home and not nearest(key, names, 0.85):
        hint = f"It belongs {home}"
    elif meant:
        hint = f'Did you mean "{meant}"?'
        if isinstance(value, dict) and isinstance(table.get(meant), dict):
            table[meant] = merged(table[meant], value)
        table.setdefault(meant, value)
    else:
        hint = f"Choose from: {', '.join(names)}"
    return InputError(quoted_path(map(str, place)), f"there is no such setting. {hint}")


def _home(kind: type[BaseModel], found_in: type[BaseModel], key: str) -> str | None:
    """Where a key that is spelt right should have been put."""
    if key in kind.model_fields:
        if found_in is OperatingModelEntry and key in Model.model_fields:
            return "under overrides"
        if _plain(kind.model_fields[key].annotation) in (str, int):
            return "at the top of the file, above the first [section]"
    sections = {
        name: _plain(field.annotation)
        for name, field in kind.model_fields.items()
        if name not in ("assessment", "imported")
    }
    homes = [name for name, section in sections.items() if key in getattr(section, "model_fields", ())]
    return f"in [{homes[0]}]" if len(homes) == 1 and homes[0] != "fit" else None


def _plain(annotation: Any) -> Any:
    """Without its `| None`."""
    return get_args(annotation)[0] if get_origin(annotation) in (Union, UnionType) else annotation


def _section_at(kind: Any, place: Place) -> type[BaseModel]:
    for key in place:
        kind = _plain(get_args(kind)[-1] if get_origin(kind) else kind.model_fields[key].annotation)
    section: type[BaseModel] = kind
    return section


def table_at(document: Any, place: Place) -> dict[Any, Any]:
    """Empty where there is none."""
    for key in place:
        document = document.get(key) if isinstance(document, Mapping) else document[key] if type(key) is int else None
    return document if isinstance(document, dict) else {}


@functools.cache
def _adapter(kind: type[BaseModel], name: str) -> TypeAdapter[Any]:
    field = kind.model_fields[name]
    return TypeAdapter(Annotated[field.annotation, None, *field.metadata])  # type: ignore[arg-type]
