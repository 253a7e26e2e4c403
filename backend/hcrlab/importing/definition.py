"""Making a fishery's definition follow an assessment, whatever source it was read from."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hcrlab.fishery import Fishery
from hcrlab.fishery.assessment import Assessment
from hcrlab.fishery.tables import Columns
from hcrlab.fitting.replay import Replay
from hcrlab.importing.assessment import check_last_catch, stock_recruit

Tables = dict[str, list[list[float]]]  # by quantity, each (year, age)
RECENT_YEARS = 3  # whose mean biology holds in the future


@dataclass(frozen=True)
class ImportedAssessment:
    """What the reader of a source gives."""

    years: range
    ages: range
    tables: Tables  # as the definition's `assessment` holds them
    survivors: list[float] | None = None  # the numbers of the year after the last, but for the recruits


def follow_assessment(definition: dict[str, Any], history: Columns, imported: ImportedAssessment) -> None:
    """Fills in the biology, the start, the one fleet's selectivity, the stock-recruit curve and the indices' errors."""
    tables, first_age = imported.tables, imported.ages.start
    recent = {name: _recent_mean(table) for name, table in tables.items() if name != "numbers"}
    (fleet,) = definition["fleets"].values()
    fleet["selectivity"] = {"at_age": recent.pop("selectivity")}
    definition |= {"biology": recent, "start": {"year": imported.years.start}, "assessment": tables}
    spawn_young = first_age == 0 and any(row[0] for row in tables["maturity"])
    max_spawners = Assessment.model_validate(tables).spawners().max()
    definition["recruitment"] |= {"lag": first_age + spawn_young, "unfished_spawning_biomass": max_spawners}
    definition["recruitment"] |= stock_recruit(Fishery(definition, history).definition)._asdict()
    fishery = Fishery(definition, history)
    if imported.survivors:
        check_last_catch(fishery, imported.survivors)
    _set_index_errors(definition["indices"], fishery)


def _recent_mean(table: list[list[float]]) -> list[float]:
    return [float(f"{value:.8g}") for value in np.mean(table[-RECENT_YEARS:], axis=0)]


def _set_index_errors(indices: dict[str, dict[str, Any]], fishery: Fishery) -> None:
    """Each real index's σ is that of its log residuals about the assessment."""
    seen = Replay(fishery, next(iter(fishery.stated.values())), 1).truth.abundance[:-1, :, 0]
    for (name, index), modelled in zip(indices.items(), seen.T, strict=True):
        real = fishery.history.indices.get(name, np.zeros(len(modelled)))[-len(modelled) :]
        if (known := (real > 0) & (modelled > 0)).sum() > 2:
            index["sigma"] = round(float(np.clip(np.std(np.log(real[known] / modelled[known]), ddof=1), 0.05, 3)), 4)
