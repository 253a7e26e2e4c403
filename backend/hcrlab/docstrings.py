"""The docstrings under a class's fields, which Python does not keep.

They are read from the source only when a schema or a page is written. pydantic's `use_attribute_docstrings` would
read them at every start, which doubles the time that a fishery's sections take to import.
"""

import ast
import functools
import inspect
import sys
from itertools import pairwise


def field_docstrings(owner: type) -> dict[str, str]:
    """By field, inherited ones too, each on one line. A field may also be set on `self` in `__init__`."""
    found: dict[str, str] = {}
    for base in reversed(owner.__mro__):
        if base.__module__.startswith("hcrlab."):
            found |= _in_module(base.__module__).get(base.__name__, {})
    return found


@functools.cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    module = ast.parse(inspect.getsource(sys.modules[name]))
    return {node.name: _in_block(node.body) for node in module.body if isinstance(node, ast.ClassDef)}


def _in_block(block: list[ast.stmt]) -> dict[str, str]:
    found: dict[str, str] = {}
    for statement, following in pairwise([*block, None]):
        match statement, following:
            case ast.FunctionDef(name="__init__", body=body) | ast.With(body=body), _:
                found |= _in_block(body)
            case ast.AnnAssign(target=target) | ast.Assign(targets=[target]), ast.Expr(ast.Constant(str(words))):
                found[ast.unparse(target).removeprefix("self.")] = " ".join(words.split())
    return found
