"""The standard robustness tests, which every fishery has. Each is a named set of assumptions, of an assumed size."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.assumptions import Assumptions, FisheryLike
from hcrlab.language import capital, tr

STANDARD = {
    "overcatch": {"implementation_bias": 0.1},
    "unreported-catch": {"unreported_catch": 0.2},
    "catchability-creep": {"catchability_trend": 0.02},
    "low-recruitment": {"recruitment_change": -0.2},
    "high-mortality": {"mortality_change": 0.2},
    "low-productivity": {"productivity_change": -0.2},
    "missed-surveys": {"missed_survey_chance": 0.25},
}


@dataclass(frozen=True)
class WhatIfTest:
    key: str
    label: str
    assumptions: dict[str, float]
    status: Literal["assumed"] = "assumed"


def what_ifs_of(fishery: FisheryLike) -> dict[str, WhatIfTest]:
    """Without those that change something the fishery does not have."""
    applicable = set(Assumptions().shown(fishery))
    if "cpue_error" not in applicable:  # creep would then touch only the rules that limit effort
        applicable.remove("catchability_trend")
    return {
        key: WhatIfTest(key, capital(Assumptions.model_validate(changes).in_words(fishery.context)), dict(changes))
        for key, changes in STANDARD.items()
        if changes.keys() <= applicable
    }


def expanded(changes: Mapping[str, object], fishery: FisheryLike) -> Mapping[str, object]:
    """A run's assumptions, with any entry `what_if` replaced by those of the what-if that it names."""
    if "what_if" not in changes:
        return changes
    name, what_ifs = str(changes["what_if"]), what_ifs_of(fishery)
    if name in STANDARD and name not in what_ifs:
        raise InputError("what_if", tr("this has no effect in this fishery"))
    if name not in what_ifs:
        raise unknown("what_if", "what-if", name, what_ifs)
    for key in changes.keys() & what_ifs[name].assumptions.keys():
        raise InputError(key, tr("the what-if sets this too. Give one or the other"))
    return {key: value for key, value in changes.items() if key != "what_if"} | what_ifs[name].assumptions
