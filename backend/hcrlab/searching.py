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
    """What `search` found."""

    message: str
    """The finding, in words."""
    rule: Rule | None
    """The winner, if there is one; for a frontier, the balanced choice."""
    reached: bool
    """Whether it hits the target, or meets every objective."""
    front: list[Trial]
    """A frontier's rules, by rising risk: each with its `parameters`, `catch`, `risk` and `aav`."""
    outcome: Outcome
    """The whole record of the search, with each winner's results on fresh futures."""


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
    """Search for the values of some of a rule's parameters, as `hcrlab tune` does, but with no server.

    - `vary`: the parameters to search over: their keys, or a mapping from each key to its (low, high). A range is by
      default that of the slider. "weights" stands for every split among the indices.
    - `goal`: "frontier" maps the trade-off of catch, risk and AAV. "target" solves for the one parameter at which a
      statistic has a value. "best" makes a statistic best within the fishery's objectives. "worth" finds the catch that
      is lost, at equal risk, without some indices.
    - `statistic`: the key of the statistic to hit or to make best. For "frontier" and "worth" it is the risk, by
      default the headline one.
    - `reading`: which field of its `Summary` is read. By default the median, or for a risk the mean.
    - `value`: the target. For "worth" it is the risk to hold, by default the rule's own.
    - `candidates`: how many rules "frontier" and "best" start by trying.
    - `indices`: for "worth", the names of those to do without.
    - `noisier`: for "worth", keeps those indices, with their error multiplied by this.
    - `fishery`, `rule`, `replicates`, `years`, `seed`, `oms` and `assumptions` are as in `evaluate`.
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
