"""Harvest control rules. A new family is one new file in this package: it is found by its `family` name."""

import functools
import importlib
import pkgutil

from hcrlab.rules.base import Advice, Rule, Step
from hcrlab.rules.observations import Observations

__all__ = ["Advice", "Observations", "Rule", "Step", "families"]


@functools.cache
def families() -> dict[str, type[Rule]]:
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return {
        member.family: member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type) and issubclass(member, Rule) and "family" in vars(member)
    }
