"""Harvest control rules. A new family is one new file in this package: it is found by its `family` name.

A package of your own adds a family through the entry-point group `hcrlab.rules`.
"""

import functools
import importlib
import pkgutil
from importlib.metadata import entry_points

from hcrlab.errors import HcrlabError
from hcrlab.rules.base import Advice, Need, Rule, Step
from hcrlab.rules.observations import Observations

__all__ = ["Advice", "Need", "Observations", "Rule", "Step", "families"]


@functools.cache
def families() -> dict[str, type[Rule]]:
    modules = [importlib.import_module(f"{__name__}.{entry.name}") for entry in pkgutil.iter_modules(__path__)]
    members = [member for module in modules for member in vars(module).values()]
    members += [point.load() for point in entry_points(group="hcrlab.rules")]
    by_name: dict[str, type[Rule]] = {}
    for member in members:
        is_family = isinstance(member, type) and issubclass(member, Rule) and "family" in vars(member)
        if is_family and by_name.setdefault(member.family, member) is not member:
            raise HcrlabError(f'two families of rules are named "{member.family}". Rename {member.__qualname__}')
    return by_name
