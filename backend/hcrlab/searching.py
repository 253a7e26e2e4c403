"""Searching for a rule's parameters, from Python and with no server."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import plain_errors
from hcrlab.evaluation import candidate_of
from hcrlab.fishery import Fishery
from hcrlab.jobs.local_search import problem_of, search_here
from hcrlab.jobs.spec import JobSpec
from hcrlab.loading import load
from hcrlab.rules import Rule
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import Outcome, Trial


@dataclass(frozen=True)
class SearchResult:
    """What a search found."""

    message: str  # the finding, in words
    rule: Rule | None  # the winner; for a frontier, the balanced choice
    reached: bool  # whether it hits the target, or meets every objective
    front: list[Trial]  # of a frontier, by rising risk: each with its `parameters`, `catch`, `risk` and `aav`
    outcome: Outcome  # all of it, with each winner's results on fresh futures


def search(
    fishery: Fishery | str | Path,
    rule: Rule | str | None = None,
    *,
    vary: str | Iterable[str] | Mapping[str, tuple[float, float] | None],
    goal: Literal["target", "best", "frontier", "worth"] = "frontier",
    statistic: str | None = None,
    reading: str | None = None,
    value: float | None = None,
    candidates: int = 2000,
    indices: Sequence[str] = (),
    noisier: float | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> SearchResult:
    """Search over some of a rule's parameters, as `hcrlab tune` does.

    `vary` names them, each with its range or else that of its slider; "weights" is every split among the indices.
    A "target" solves for `statistic` = `value`, read as `reading`. "best" makes `statistic` best within the fishery's
    objectives. A "frontier" maps catch, risk and catch swings. "worth" compares with doing without some `indices`.
    """
    loaded = fishery if isinstance(fishery, Fishery) else load(fishery)
    futures = SimulationSpec.of(loaded, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions)
    ranges = vary if isinstance(vary, Mapping) else dict.fromkeys([vary] if isinstance(vary, str) else vary)
    varied = [{"key": key} | dict(zip(("low", "high"), span or (), strict=False)) for key, span in ranges.items()]
    with plain_errors():
        plan = SearchPlan.model_validate(
            {"goal": goal, "vary": varied, "statistic": statistic, "reading": reading, "value": value}
            | {"candidates": candidates, "indices": list(indices), "noisier": noisier}
        )
    problem = problem_of(JobSpec(futures, [candidate_of(loaded, rule)], loaded.definition.objectives), plan)
    outcome, front = search_here(problem)
    winner = next(iter(outcome.winners), None) or outcome.choices.get("balanced")
    found = problem.rule.changed(winner.found.parameters, loaded.context) if winner else None
    return SearchResult(outcome.message, found, bool(winner and winner.reached), front, outcome)
