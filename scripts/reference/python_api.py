"""docs/python-api.md: the public names, with their signatures and docstrings."""

import ast
import functools
import inspect
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

import hcrlab
from hcrlab.advice import Advised
from hcrlab.controls import Context, Tunable, control
from hcrlab.docstrings import field_docstrings
from hcrlab.performance.verdict import Change, Verdict
from hcrlab.refpoints import SimulatedPoints
from hcrlab.rules import Advice, Need, Observations, Step
from hcrlab.tuning.same_risk import Retuned, SameRisk
from scripts.reference.markdown import UndescribedError, described, rendered, table

RETURNED = [Verdict, Change, SameRisk, Retuned, Advised, SimulatedPoints]
FOR_RULES: dict[str, list[Any]] = {
    "hcrlab": [hcrlab.Rule],
    "hcrlab.controls": [control, Context],
    "hcrlab.rules": [Observations, Advice, Need, Step],
}
# Members that serve the rest of hcrlab, and that a script has no need of.
INTERNAL = {
    "Fishery": "candidate compositions digest estimates featured_rules fittable ignores_indices reference_rules "
    "require_fitted simulated spawning_sexes stamp standard_presets stated version with_data with_fits with_report "
    "years_kept",
    "Rule": "bounds controls effort_factors effort_only has_effect has_tac limits_effort require_real sets shared_out "
    "sketch step worded",
    "Advised": "amount last_amount shown worded",
    "InputError": "at brief",
    "Observations": "lags of table",
    "SimulatedPoints": "method rows",
}
WIDTH = 100


def page() -> str:
    public = [getattr(hcrlab, name) for name in hcrlab.__all__ if name not in ("__version__", "Rule")]
    functions = [_entry(function, "hcrlab") for function in public if not isinstance(function, type)]
    classes = [_entry(kind, "hcrlab") for kind in public if isinstance(kind, type)]
    return rendered(
        "python-api",
        functions="\n\n".join(functions),
        classes="\n\n".join(classes),
        returned="\n\n".join(_entry(kind) for kind in RETURNED),
        for_rules="\n\n".join(_entry(named, home) for home, names in FOR_RULES.items() for named in names),
    )


def _entry(named: Any, home: str = "") -> str:
    heading = f"### `{'.'.join(filter(None, [home, named.__name__]))}`"
    if not isinstance(named, type):
        return f"{heading}\n\n{_function(_definition(named), named.__name__)}"
    parts = [heading, described(named.__name__, ast.get_docstring(_definition(named)))]
    members = {name: node for name, node in _members(named) if name not in INTERNAL.get(named.__name__, "").split()}
    methods = {name: node for name, node in members.items() if isinstance(node, ast.FunctionDef) and _is_called(node)}
    if rows := [_attribute(named, name, node) for name, node in members.items() if name not in methods]:
        parts.append(table(["Attribute", "Type", "Meaning"], rows))
    for name, node in methods.items():
        parts += [f"#### `{named.__name__}.{name}`", _function(node, f"{named.__name__}.{name}")]
    return "\n\n".join(parts)


@functools.cache
def _definition(named: Any) -> Any:
    """From the source, so that a signature reads as it was written, in every version of Python."""
    module = ast.parse(inspect.getsource(sys.modules[named.__module__]))
    return next(node for node in module.body if getattr(node, "name", None) == named.__name__)


def _members(kind: type) -> Iterator[tuple[str, ast.stmt]]:
    """The public ones that hcrlab gives it. A rule's parameters have their own page."""
    parameters = kind.model_fields if issubclass(kind, Tunable) else {}
    for base in (base for base in reversed(kind.__mro__) if base.__module__.startswith("hcrlab.")):
        for node in _definition(base).body:
            found = [(_name(node), node)]
            if _name(node) == "__init__":
                assigned = (part for part in ast.walk(node) if isinstance(part, ast.Assign | ast.AnnAssign))
                found = [(_name(part).removeprefix("self."), part) for part in assigned if "self." in _name(part)]
            for name, member in found:
                if name.isidentifier() and not name.startswith(("_", "model_")) and name not in parameters:
                    yield name, member


def _name(node: ast.stmt) -> str:
    match node:
        case ast.FunctionDef(name=name):
            return name
        case ast.AnnAssign(target=target) | ast.Assign(targets=[target]):
            return ast.unparse(target)
    return ""


def _is_called(node: ast.FunctionDef) -> bool:
    return not any(ast.unparse(decorator).endswith("property") for decorator in node.decorator_list)


def _attribute(kind: type, name: str, node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef):
        annotation, words = node.returns, ast.get_docstring(node)
    else:
        field = kind.model_fields.get(name) if issubclass(kind, BaseModel) else None
        annotation = getattr(node, "annotation", None)
        words = field_docstrings(kind).get(name) or (field.description if field else None)
    meaning = " ".join(described(f"{kind.__name__}.{name}", words).split())
    return [f"`{name}`", f"`{_source(annotation)}`" if annotation else "", meaning]


def _function(node: ast.FunctionDef, name: str) -> str:
    words = described(name, ast.get_docstring(node))
    given = node.args
    ordered = [*given.posonlyargs, *given.args]
    defaults = [None] * (len(ordered) - len(given.defaults)) + given.defaults
    arguments = [_argument(*pair) for pair in zip(ordered, defaults, strict=True) if pair[0].arg not in ("self", "cls")]
    arguments += ["*"] * bool(given.kwonlyargs)
    arguments += [_argument(*pair) for pair in zip(given.kwonlyargs, given.kw_defaults, strict=True)]
    arguments += [f"**{_argument(given.kwarg, None)}"] if given.kwarg else []
    names = [argument.lstrip("*").partition(":")[0] for argument in arguments if argument != "*"]
    if unexplained := [argument for argument in names if f"`{argument}`" not in words]:
        raise UndescribedError(f"The docstring of {name} must explain {', '.join(unexplained)}")
    returns = f" -> {_source(node.returns)}" if node.returns else ""
    signature = f"{node.name}({', '.join(arguments)}){returns}"
    if len(signature) > WIDTH:
        signature = f"{node.name}(\n" + textwrap.indent(",\n".join(arguments), "    ") + f",\n){returns}"
    return f"```text\n{signature}\n```\n\n{words}"


def _argument(argument: ast.arg, default: ast.expr | None) -> str:
    annotated = f"{argument.arg}: {_source(argument.annotation)}" if argument.annotation else argument.arg
    return f"{annotated} = {_source(default)}" if default else annotated


def _source(node: ast.expr) -> str:
    return ast.unparse(node).replace("'", '"')
