"""What a new fishery starts with, so that it is ready to tune: a TAC, two rules, and three objectives."""

import statistics
from collections.abc import Mapping
from typing import Any

from hcrlab.engine.spec import LIVE_REPLICATE_YEARS
from hcrlab.fishery.definition import Management
from hcrlab.fishery.production import ONE_POOL
from hcrlab.fishery.stock import Population
from hcrlab.fishery.tables import Columns
from hcrlab.importing.indices import measured_years

USUAL_FUTURES, FEWEST_REPLICATES = 800, 10
STEADY = {"max_increase": 0.15, "max_decrease": 0.15}


def total_catch(history: Columns, fleets: Mapping[str, Mapping[str, Any]]) -> list[float]:
    """Of the fleets that the TAC is for."""
    catches = (history[f"catch_{name}"] for name, fleet in fleets.items() if "bycatch_rate" not in fleet)
    return [sum(value or 0 for value in row) for row in zip(*catches, strict=True)]


def usual_replicates(definition: Mapping[str, Any]) -> int:
    """For each model of the reference set. A large one has fewer, or Tune would refuse its own default."""
    reference = [om for om in definition["oms"].values() if om.get("set") != "robustness"] or [{}]
    base = definition.get("population", dict(ONE_POOL))
    stated = (base | om.get("overrides", {}).get("population", {}) for om in reference)
    bulk = max(Population.model_construct(**population).bulk for population in stated)
    years: int = definition.get("management", {}).get("years", Management.model_fields["years"].default)
    return max(min(USUAL_FUTURES, int(LIVE_REPLICATE_YEARS / bulk) // years) // len(reference), FEWEST_REPLICATES)


def agreed_tacs(first: float, newer: Columns) -> list[float]:
    """A year whose index is already known has had its TAC set. One that is not given is taken to be unchanged."""
    tacs = [first]
    for tac in newer.get("tac", [None] * len(newer["year"]))[1:]:
        tacs.append(tacs[-1] if tac is None else tac)
    return tacs


def managed(definition: Mapping[str, Any], history: Columns, tac: float) -> dict[str, Any]:
    """The sections `management`, `presets` and `objectives`, for a definition that has its reference points."""
    total, points = total_catch(history, definition["fleets"]), definition["reference_points"]
    now = int(history["year"][-1] or 0) + 1
    going = [measured_years(history, name) for name, index in definition["indices"].items() if not index.get("ended")]
    # The five last years, or more until every index has a value in them.
    since = max(min([now - 5, *(years[-1] for years in going if years)]), now - len(total))
    usual = float(f"{statistics.fmean(total[since - now :]) or max(total):.3g}")
    level = {"tac_at_average": usual, "index_from": since, "index_to": now - 1}
    trend: dict[str, Any] = {"base": "tac", "average_years": 1}
    # Five years may hold only one value of an index that is not yearly, and so no trend.
    if sparse := [name for name, index in definition["indices"].items() if index.get("interval", 1) > 1]:
        trend["windows"] = dict.fromkeys(sparse, "values")
    source = "A starting point, made from the recent catches."
    final = "ssb_final" if points.get("basis") == "absolute" else "ssb_final_over_k"
    return {
        "management": {"agreed_tacs": [tac], "reference_year": now, "default_rule": "follow-level"}
        | {"replicates": usual_replicates(definition)},
        "presets": {
            "follow-level": {"label": "In proportion to the index", "family": "simple-slope", "source": source}
            | {"parameters": level | STEADY},
            "follow-trend": {"label": "Follow the trend", "family": "regression", "source": source}
            | {"parameters": trend | STEADY},
        },
        "objectives": [
            {"label": "Above the limit in at least 90% of years", "statistic": "risk_limit_years", "at_most": 0.1},
            {"label": "Ends at or above the target in half the futures", "statistic": final}
            | {"at_least": points["target"], "probability": 0.5},
            {"label": "Catch swings under 15% a year", "statistic": "aav", "at_most": 0.15},
        ],
    }
