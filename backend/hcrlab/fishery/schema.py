"""fishery.toml as it is written, and its JSON Schema."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel

from hcrlab.docstrings import field_docstrings
from hcrlab.fishery.definition import Definition
from hcrlab.fishery.limits import FORMAT
from hcrlab.fishery.model import Model
from hcrlab.reading import Options

DEFS = "#/$defs/"


class FisheryFile(Definition):
    """A fishery for hcrlab. `hcrlab check` also tests what a schema cannot, such as that the sections agree."""

    reading: Options = Options()
    """How the tables beside this file are written, where that cannot be told from them. It holds for all of them."""
    values_table: bool = False
    """Whether `values.csv` holds more of this file's values."""


def meanings(section: type[BaseModel]) -> dict[str, str]:
    """Of each key. One may end with "Unit: ...", and then with "Default: ..." where the stated default does not say."""
    docstrings = field_docstrings(section)
    return {key: field.description or docstrings.get(key, "") for key, field in section.model_fields.items()}


def sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """Every section that a type is or holds, to any depth."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        inner = [field.annotation for field in annotation.model_fields.values()]
    else:
        inner = list(get_args(annotation))
    for part in inner:
        yield from sections_in(part)


def fishery_schema() -> dict[str, Any]:
    shared: dict[str, Any] = {}
    schema: dict[str, Any] = _sharing(_for_toml(FisheryFile.model_json_schema()), shared)
    schema["anyOf"] = [{"required": ["population", "biology", "recruitment"]}, {"required": ["production"]}]
    sections = schema["$defs"]
    for section in set(sections_in(FisheryFile)):
        keys = (schema if section is FisheryFile else sections[section.__name__])["properties"]
        for key, meaning in meanings(section).items():
            keys[key]["description"] = meaning
    overridable = {name: schema["properties"][name] for name in Model.model_fields if name != "assessment"}
    overrides = {"type": "object", "properties": overridable, "additionalProperties": False}
    entry = sections["OperatingModelEntry"]["properties"]
    entry["overrides"] = _partial(overrides, sections) | {"description": entry["overrides"]["description"]}
    schema["$defs"] = dict(sorted((sections | shared).items()))
    return (
        {"$schema": "https://json-schema.org/draft/2020-12/schema"}
        | schema
        | {"title": f"hcrlab's fishery.toml, format {FORMAT}"}
    )


def _for_toml(part: Any, is_schema: bool = True) -> Any:
    """TOML has no null, a title that repeats its key says nothing, and a name that breaks its pattern is an error."""
    if isinstance(part, list):
        return [_for_toml(entry) for entry in part if entry != {"type": "null"}]
    if not isinstance(part, dict):
        return part
    if not is_schema:
        return {name: _for_toml(entry) for name, entry in part.items()}
    plain = {
        key: _for_toml(entry, key not in ("properties", "patternProperties", "$defs"))
        for key, entry in part.items()
        if key not in ("title", "x-control") and not (key == "default" and (entry is None or isinstance(entry, dict)))
    }
    if len(plain.get("anyOf", ())) == 1:
        plain = plain.pop("anyOf")[0] | plain
    return plain | {"additionalProperties": False} if "patternProperties" in plain else plain


def _sharing(part: Any, shared: dict[str, Any]) -> Any:
    """Each kind of Varying is put once in `shared`, under the name in its comment, and refers to itself."""
    if not isinstance(part, dict):
        return part
    if "$comment" not in part:
        return {key: _sharing(entry, shared) for key, entry in part.items()}
    reference = {"$ref": DEFS + part["$comment"]}
    table = {"type": "object", "additionalProperties": reference}
    shared[part["$comment"]] = {"description": part["description"], "anyOf": [*part["anyOf"][:-1], table]}
    return reference | {key: part[key] for key in ("default",) if key in part}


def _partial(part: Any, sections: dict[str, Any]) -> Any:
    """As an operating model may give it, with nothing required. Adds such a form of each section that it names."""
    if not isinstance(part, dict):
        return part
    if (name := part.get("$ref", "").removeprefix(DEFS)) in sections:
        sections[f"{name}Override"] = _partial(sections[name], sections)
        return part | {"$ref": f"{DEFS}{name}Override"}
    return {key: _partial(entry, sections) for key, entry in part.items() if key not in ("required", "default")}
