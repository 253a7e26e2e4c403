"""Making several runs agree on what operating models must share: their years, fleets, indices and history."""

import copy
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hcrlab.errors import InputError
from hcrlab.fishery.tables import Columns
from hcrlab.importing.indices import has_ended, interval, measured_years
from hcrlab.importing.source import SourceRun

ALIKE = 0.01  # how far two runs' catches or indices may differ, unremarked


def name_from(text: str, taken: Collection[str], otherwise: str) -> str:
    """A name that a fishery's file allows, and that is not among those taken in any letter case."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    stem = "-".join(re.findall(r"[A-Za-z0-9]+", plain))
    stem = (stem if stem[:1].isalpha() else f"{otherwise}-{stem}")[:36].strip("-")
    lowered = {name.lower() for name in taken}
    return next(
        name for name in (stem, *(f"{stem}-{n}" for n in range(2, len(taken) + 3))) if name.lower() not in lowered
    )


def last_year(run: SourceRun) -> int:
    return int(run.history["year"][-1] or 0)


def base_of(runs: Sequence[SourceRun]) -> int:
    """The first of those that start earliest. Its history is the fishery's."""
    return min(range(len(runs)), key=lambda number: runs[number].model["start"]["year"])


def aligned(runs: Sequence[SourceRun]) -> list[SourceRun]:
    """Copies that all have the base run's history, and the same fleets and indices in the same order."""
    base = runs[base_of(runs)]
    for run in runs:
        _require_alike(run, base)
    shared = [
        name
        for name, index in base.model.get("indices", {}).items()
        if all(_source_of(run.model.get("indices", {}).get(name)) == _source_of(index) for run in runs)
    ]
    dropped = {column for name in base.model.get("indices", {}).keys() - set(shared) for column in (name, f"{name}_cv")}
    history: Columns = {
        column: [None if value is None or np.isnan(value) else float(value) for value in values]
        for column, values in base.history.items()
        if column not in dropped
    }
    ended = {
        name
        for name in shared
        if base.model["indices"][name].get("ended", has_ended(measured_years(history, name), last_year(base)))
        or any(run.model["indices"][name].get("ended") for run in runs)
    }
    return [_aligned(run, base, history, shared, ended) for run in runs]


def _source_of(index: dict[str, Any] | None) -> object:
    return index and (index.get("fleet"), index.get("survey"), index.get("lag", 0))


def _require_alike(run: SourceRun, base: SourceRun) -> None:
    def shared(one: SourceRun) -> dict[str, object]:
        return {
            "last year of catch": last_year(one),
            "unit of spawning output": one.spawning_unit,
            "stocks": ", ".join(one.model["population"].get("stocks", ["stock"])),
            "fleets": ", ".join(sorted(one.model["fleets"])),
        }

    for what, wanted in shared(base).items():
        if (given := shared(run)[what]) != wanted:
            raise InputError(
                run.name,
                f"has {given} as its {what}, and {base.name} has {wanted}. The runs of one reference set must agree "
                "in that. Import them apart",
            )


def _aligned(run: SourceRun, base: SourceRun, history: Columns, shared: list[str], ended: set[str]) -> SourceRun:
    model = copy.deepcopy(run.model)
    assumed, left_out, warnings = list(run.assumed), list(run.left_out), list(run.warnings)
    indices = model.get("indices", {})
    left_out += [
        f"The index {indices[name]['label']}, which not every run has." for name in indices if name not in shared
    ]
    model["fleets"] = {name: model["fleets"][name] for name in base.model["fleets"]}
    model["indices"] = {name: indices[name] for name in shared}
    for name, index in model["indices"].items():
        years = measured_years(history, name)
        if name in ended:
            index["ended"] = True
            left_out += [f"The index {index['label']} ended in {year}, and is not simulated." for year in years[-1:]]
        elif (gap := index.get("interval", interval(years))) > 1:
            index["interval"] = gap
            assumed.append(f"The index {index['label']} goes on every {gap} years from {years[-1]}, as it lately has.")
        if _differs(run.history, history, name):
            index["scale_from_data"] = True
            assumed.append(f"The index {index['label']} has the values of {base.name}, and its scale is set by them.")
    if any(_differs(run.history, history, f"catch_{fleet}") for fleet in model["fleets"]):
        warnings.append(f"Its catches differ from those of {base.name}, which are the ones that rules and plots use.")
    return replace(run, model=model, history=history, assumed=assumed, left_out=left_out, warnings=warnings)


def _differs(one: Columns, other: Columns, column: str) -> bool:
    count = min(len(one["year"]), len(other["year"]))
    first, second = (np.array(table.get(column, [None] * count)[-count:], dtype=float) for table in (one, other))
    return not np.allclose(first, second, rtol=ALIKE, atol=0, equal_nan=True)
