"""Tune a fishery's harvest control rule, and see the consequences at once.

>>> trl = load("trl")
>>> result = evaluate(trl, trl.rule("rhcr7", multiplier=0.9))
>>> result.series("catch").shape
(4, 200, 20)
"""

import importlib.util
from typing import TYPE_CHECKING

from hcrlab.version import __version__

if TYPE_CHECKING:
    from hcrlab.advice import advise
    from hcrlab.building.sources import import_sources
    from hcrlab.errors import HcrlabError, InputError
    from hcrlab.evaluation import Result, evaluate, tune_to_same_risk
    from hcrlab.fishery import Fishery
    from hcrlab.fitting import fit
    from hcrlab.loading import load, save
    from hcrlab.refpoints import reference_points
    from hcrlab.rules import Rule
    from hcrlab.running import JobResult, run, write_brief
    from hcrlab.searching import SearchResult, search
    from hcrlab.summary import Summary

__all__ = [
    "Fishery",
    "HcrlabError",
    "InputError",
    "JobResult",
    "Result",
    "Rule",
    "SearchResult",
    "Summary",
    "__version__",
    "advise",
    "evaluate",
    "fit",
    "import_sources",
    "load",
    "reference_points",
    "run",
    "save",
    "search",
    "tune_to_same_risk",
    "write_brief",
]

# Each name's module is imported when it is first used, so that a program starts with only the libraries that it needs.
_MODULES = {
    "advice": ["advise"],
    "building.sources": ["import_sources"],
    "errors": ["HcrlabError", "InputError"],
    "evaluation": ["Result", "evaluate", "tune_to_same_risk"],
    "fishery": ["Fishery"],
    "fitting": ["fit"],
    "loading": ["load", "save"],
    "refpoints": ["reference_points"],
    "rules": ["Rule"],
    "running": ["JobResult", "run", "write_brief"],
    "searching": ["SearchResult", "search"],
    "summary": ["Summary"],
}


def __dir__() -> list[str]:
    return [*globals(), *__all__]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Also a submodule, such as `hcrlab.rules`, which `import hcrlab` alone has always given."""
        home = next((module for module, names in _MODULES.items() if name in names), None)
        if home:
            return globals().setdefault(name, getattr(importlib.import_module(f"{__name__}.{home}"), name))
        if name.startswith("_") or not name.isidentifier() or not importlib.util.find_spec(f"{__name__}.{name}"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f"{__name__}.{name}")
