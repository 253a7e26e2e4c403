"""A projection job's specification: a frozen copy of all that decides its result."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from hcrlab.controls import Context
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, quoted_path
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.performance.objectives import period_keys
from hcrlab.performance.statistics import statistics_of
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile

MAX_RULES = 2000
MAX_FUTURES = 200_000  # a rule's statistics in every future are held at once to take quantiles
MAX_RULE_FUTURES = 20_000_000  # what is stored grows with this
MAX_REPLICATE_YEARS = 1_000_000_000


@dataclass(frozen=True)
class JobSpec:
    futures: SimulationSpec
    rules: Sequence[Candidate]
    objectives: Sequence[Objective] = ()

    @property
    def keys(self) -> list[str]:
        """What is kept of each future: every statistic, and then those over the objectives' own periods."""
        return [*statistics_of(self.futures.fishery), *period_keys(self.objectives, self.futures)]

    @property
    def size(self) -> int:
        """In replicate-years."""
        return self.futures.size * len(self.rules)

    def check_size(self) -> None:
        rules, futures = len(self.rules), self.futures.count
        limits = (
            ("rules", rules, MAX_RULES, "rules"),
            ("replicates", futures, MAX_FUTURES, "futures (models x replicates)"),
            ("replicates", rules * futures, MAX_RULE_FUTURES, "rules x futures"),
            ("replicates", self.size, MAX_REPLICATE_YEARS, "replicate-years"),
        )
        for field, asked, limit, what in limits:
            if asked > limit:
                raise InputError(field, f"this comes to {asked:,} {what}, above the limit of {limit:,}")

    def to_dict(self) -> dict[str, Any]:
        futures = self.futures
        return {
            "fishery": futures.fishery.document,
            "fishery_version": futures.fishery.version,
            "futures": {
                "oms": list(futures.oms),
                "replicates": len(futures.replicates),
                "years": futures.horizon,
                "seed": futures.seed,
                "assumptions": futures.assumptions.model_dump(),
            },
            "objectives": [objective.model_dump(mode="json") for objective in self.objectives],
            "rules": [
                {"name": c.name, "label": c.label, "role": c.role, "number": c.number}
                | {"rule": RuleFile.of(c.rule).model_dump()}
                for c in self.rules
            ],
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        fishery = Fishery(**stored["fishery"], version=stored.get("fishery_version"))
        rules = [
            Candidate(**entry | {"rule": RuleFile.model_validate(entry["rule"]).build(fishery.context)})
            for entry in stored["rules"]
        ]
        objectives = [Objective.model_validate(objective) for objective in stored.get("objectives", [])]
        return cls(SimulationSpec.of(fishery, **stored["futures"]), rules, objectives)


def over_grid(base: Candidate, grid: Mapping[str, Sequence[object]], context: Context, room: int) -> list[Candidate]:
    """A rule at every combination of some parameters' values, the last changing fastest; `room` rules at most."""
    for key, values in grid.items():
        if not values:
            raise InputError(quoted_path(["grid", key]), "give at least one value")
    if math.prod(map(len, grid.values())) > room:
        raise InputError("grid", f"this comes to more than the limit of {MAX_RULES:,} rules")
    points = (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))
    return [base.changed(point, context, always_show=True) for point in points]
