"""The engine and the fit against other programs, on their own inputs."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hcrlab.bundled.conditioning.public import rows
from hcrlab.bundled.validation.check import Check
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.reference_points import msy
from hcrlab.fishery import Fishery
from hcrlab.fitting import fit


def _column(path: Path, name: str, case: str | None = None) -> list[float]:
    return [row[name] for row in rows(path, name) if case is None or row.cells["case"] == case]


def _one_fleet(name: str, year: int, history: dict[str, Any], **parts: Any) -> Fishery:
    management = {"agreed_tacs": [0], "reference_year": year, "default_rule": "constant"}
    common = {"start": {"year": year}, "management": management, "reference_points": {"limit": 0.2}}
    return Fishery(
        {"format": 1, "name": name, "title": name, "oms": {"base": {"label": name}}} | common | parts, history
    )


def haddon_fishery(data: Path) -> Fishery:
    """The age-structured production model of Haddon (2018), the datalowSA package, on its data set dataspm."""
    at_age, yearly = data / "benchmarks" / "haddon_dataspm_at_age.csv", data / "benchmarks" / "haddon_dataspm.csv"
    history = {
        key: _column(yearly, name) for key, name in (("year", "year"), ("catch_all", "catch_t"), ("cpue", "cpue"))
    }
    maturity, mass = _column(at_age, "maturity"), _column(at_age, "weight_kg")
    return _one_fleet(
        "haddon", int(history["year"][0]), history,
        population={"first_age": 0, "last_age": 20},
        biology={"natural_mortality": 0.225, "maturity": maturity, "mass": mass},
        recruitment={"unfished_spawning_biomass": 10_000, "steepness": 0.75, "lag": 1, "sigma": 0},
        fishing={"max_harvest_rate": 0.85},
        fleets={"all": {"label": "All", "share": 1, "selectivity": {"at_age": _column(at_age, "selectivity")}}},
        indices={"cpue": {"label": "CPUE", "fleet": "all", "sigma": 0.2}},
        fit={"parameters": {"recruitment.unfished_spawning_biomass": {"low": 500, "high": 1e6, "log": True}}},
    )  # fmt: skip


def haddon(data: Path) -> Iterator[Check]:
    fitted = fit(haddon_fishery(data))
    fitted.require_fitted("base")
    model = fitted.models["base"]
    recruits = 1000 * Prepared(model).curve.unfished_recruits[0, 0]
    yield Check("haddon", "ln R0", 13.69138, math.log(recruits), 1e-3)
    yield Check("haddon", "Sigma", 0.189471, model.indices["cpue"].sigma, 1e-3)
    yield Check("haddon", "Negative log-likelihood", -7.582633, fitted.fits["base"].objective, 1e-3)


def msetool(data: Path) -> Iterator[Check]:
    """MSEtool 3.7.5: 20 years of a constant TAC with no error. A series is shown in its worst year."""
    at_age, by_year, points, scalars = (
        data / "msetool" / f"det_{name}.csv"
        for name in ("inputs_at_age", "outputs_by_year", "outputs_refpoints", "inputs_scalars")
    )
    for case in ("base", "collapse"):
        selectivity = {"at_age": _column(at_age, "selectivity", case)}
        biology = {"natural_mortality": "M", "maturity": "maturity", "mass": "weight"}
        unfished = _column(points, "SSB0", case)[0]
        fishery = _one_fleet(
            "msetool", 2000, {"year": [*range(2000, 2020)], "catch_all": _column(scalars, "TAC", case) * 20},
            past={"numbers": {"2000": _column(at_age, "N_year1", case)}},
            population={"first_age": 0, "last_age": 19},
            biology={key: _column(at_age, name, case) for key, name in biology.items()},
            recruitment={"unfished_spawning_biomass": unfished, "steepness": 0.7, "lag": 0, "sigma": 0},
            fleets={"all": {"label": "All", "share": 1, "timing": "continuous", "selectivity": selectivity}},
        )  # fmt: skip
        run = run_history(Prepared(fishery.models["base"]), fishery.landings)
        truth, rates = run.population.truth, run.rates * max(selectivity["at_age"])
        ours = {"SSB": truth.spawners[:-1], "recruits": truth.recruits[:-1], "catch": truth.catch, "F": rates}
        for name, series in ours.items():
            values, theirs = series.ravel().tolist(), _column(by_year, name, case)
            worst = int(np.argmax(np.abs(np.divide(values, theirs) - 1)))
            yield Check(
                "msetool", f"The {case} case: {name}, in its worst year", theirs[worst], values[worst], 1e-8, True
            )
    (best,) = msy(fishery, "base")
    for name, column, value in (
        ("MSY", "MSY", best.catch),
        ("F_MSY", "FMSY", best.fishing),
        ("B_MSY", "SSBMSY", best.spawners),
    ):
        yield Check("msetool", name, _column(points, column, "base")[0], value, 1e-4, True)
