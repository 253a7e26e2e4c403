"""Tune a fishery's harvest control rule, and see the consequences at once.

>>> trl = load("trl")
>>> result = evaluate(trl, trl.rule("rhcr7", multiplier=0.9))
>>> result.series("catch").shape
(4, 200, 20)
"""

from hcrlab.advice import advise
from hcrlab.briefing import write_brief
from hcrlab.building.sources import import_sources
from hcrlab.errors import HcrlabError, InputError
from hcrlab.evaluation import Result, evaluate, tune_to_same_risk
from hcrlab.fishery import Fishery
from hcrlab.fitting import fit
from hcrlab.loading import load
from hcrlab.rules import Rule
from hcrlab.summary import Summary
from hcrlab.version import __version__

__all__ = [
    "Fishery",
    "HcrlabError",
    "InputError",
    "Result",
    "Rule",
    "Summary",
    "__version__",
    "advise",
    "evaluate",
    "fit",
    "import_sources",
    "load",
    "tune_to_same_risk",
    "write_brief",
]
