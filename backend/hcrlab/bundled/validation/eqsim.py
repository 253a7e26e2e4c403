"""Reference points by simulation, against ICES's EqSim. Each stock is imported and run as a user's would be."""

import copy
import json
import math
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hcrlab.building.sources import import_sources
from hcrlab.bundled.validation.check import Check, Kind
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.values import Group, of_group
from hcrlab.refpoints import EqSim, EqSimSettings, reference_points
from hcrlab.refpoints.points import PRECAUTIONARY, Scan

STOCKS = "ices-stocks-2021"
OFFICIAL = {"sol.27.4": "North Sea sole", "cod.27.47d20": "North Sea cod", "her.27.3a47d": "North Sea herring"}
MIGRATION = (2011, 3, 0.85)  # from that year and age, cod's M holds a term for the share that stays in the North Sea


def _expected(data: Path, folder: str) -> Any:
    path = data / "ices" / folder / "expected.json"
    if not path.is_file():
        raise InputError("--data", f"there is no {path}")
    return json.loads(path.read_bytes())


def _found(value: float | None) -> float:
    return math.nan if value is None else value


def saithe(data: Path) -> Iterator[Check]:
    """The example of the msy package, with its own inputs."""
    expected = _expected(data, "eqsim-saithe")
    asked, published = expected["settings"], expected["published"]
    points = reference_points(
        import_sources(data / "ices" / "eqsim-saithe" / "icesStocks.rda", select="saiNS"), asked["Blim"],
        recruitment=["ricker", "segmented"], biology_years=asked["bio_years"], selectivity_years=asked["sel_years"],
        f_cv=asked["Fcv"], f_phi=asked["Fphi"], f_max=asked["Fscan"]["last"], maximise="catch",
    )  # fmt: skip
    (ricker, segmented), scan = points.oms[0].curves, Scan(points.scans["constant"])
    rows = [
        ("Ricker a", published["Ricker"]["a"], ricker.a, 1e-5, True),
        ("Ricker b", published["Ricker"]["b"], ricker.b, 1e-5, True),
        ("Ricker σ", published["Ricker"]["sigma"], ricker.sigma, 1e-5, True),
        ("Break point", published["Segreg"]["b"], segmented.b, 0.04, True),
        ("Segmented σ", published["Segreg"]["sigma"], segmented.sigma, 0.001, False),
        ("Fmsy", published["Fmsy"], points.fmsy, 0.031, False),
        ("Its lower end", published["Fmsy_lower"], points.fmsy_lower, 0.015, False),
        ("Its upper end, not capped", published["Fmsy_upper"], points.fmsy_upper_uncapped, 0.015, False),
        ("F at a risk of 5%", published["F05"], points.fp05, 0.012, False),
        ("F at a risk of 10%", published["F10"], scan.f_at_risk(0.1), 0.012, False),
        ("F at a risk of 50%", published["F50"], scan.f_at_risk(0.5), 0.012, False),
        ("MSY", published["MSY"], points.msy, 0.02, True),
        # The published Fmsy is a point of the grid, and ours lies between two.
        ("SSB at the published Fmsy", published["SSB_at_Fmsy"], scan.median_at(published["Fmsy"], "ssb"), 0.02, True),
    ]
    for quantity, theirs, ours, allowed, relative in rows:
        yield Check("saithe", quantity, theirs, _found(ours), allowed, relative)


def _stock(data: Path, name: str, break_at: float | None) -> Fishery:
    return import_sources(data / "ices" / STOCKS / "stocks.Rdata", select=name, break_at=break_at)


def _without_migration(fishery: Fishery) -> Fishery:
    """As ICES took it out for the reference points. The past's numbers are given, and so stay."""
    document, (since, youngest, staying) = copy.deepcopy(fishery.document), MIGRATION
    biology, ages = document["definition"]["biology"], np.array(fishery.definition.population.ages)
    stated, term = biology["natural_mortality"], math.log(staying) * (ages >= youngest)
    biology["natural_mortality"] = stated | {
        str(year): (of_group(stated, Group("stock"), year) + term).tolist()
        for year in range(since, fishery.first_projection_year)
    }
    return Fishery(**document)


def official(data: Path, names: Collection[str] = tuple(OFFICIAL)) -> Iterator[Check]:
    """ICES's adopted values, from the assessments of 2021, which are not those of the benchmarks."""
    cases = _expected(data, STOCKS)["official"]["cases"]
    for name in names:
        asked, published = cases[name]["settings"], cases[name]["published"]
        fishery = _stock(data, name, None if asked["models"] == ["Segreg"] else asked["Blim"])
        lag, first = fishery.definition.recruitment.lag, fishery.definition.start.year
        points = reference_points(
            _without_migration(fishery) if "first" in asked else fishery, asked["Blim"], asked["Btrigger"],
            biology_years=asked["bio_years"], selectivity_years=asked["sel_years"],
            spawning_years=asked.get("ssb_years") or (first, asked["last_year"] - lag),
            autocorrelation=asked["recruitment_autocorrelation"], f_cv=asked["Fcv"], f_phi=asked["Fphi"],
            ssb_cv=asked["SSBcv"],
        )  # fmt: skip
        ours = {
            "Fmsy": ("Fmsy", points.fmsy),
            "Fp05": ("Fp.05", points.fp05),
            "F05_without_trigger": ("Fp.05 with no trigger", points.fp05_without_trigger),
            "Flim": ("Flim", points.flim),
        }
        # Cod was matched only once its migration was taken out of M.
        kind: Kind = "post hoc" if "first" in asked else "independent"
        for key, theirs in published.items():
            yield Check(OFFICIAL[name], ours[key][0], theirs, _found(ours[key][1]), 0.1, True, kind)


def stocks(data: Path, names: Collection[str] | None = None) -> Iterator[Check]:
    """The EqSim results that ICES's workshop WKREF1 stored with each stock. Its trigger is always on."""
    expected = _expected(data, STOCKS)
    asked = expected["settings"]
    for name, stock in expected["stocks"].items():
        if not stock.get("usable") or (names is not None and name not in names):
            continue
        ices, published = stock["ices_reference_points"], stock["published"]
        settings = EqSimSettings.model_validate(
            {"limit": ices["Blim"], "trigger": ices["Btrigger"], "recent_years": 3}
            | {"f_max": asked["Fscan"]["last"], "f_count": asked["Fscan"]["count"]}
        )
        eqsim = EqSim(_stock(data, name, ices["Blim"]), settings)
        scan = Scan(eqsim.scan("rule", eqsim.f_values))
        nearest = min(np.linspace(0, 2, 40), key=lambda f: abs(f - ices["Fmsy"]))
        rows = [
            ("SSB unfished", "B0", scan.median_at(0, "ssb"), 0.05),
            ("SSB at ICES's Fmsy", "BMSY", scan.median_at(ices["Fmsy"], "ssb"), 0.05),
            ("Catch near ICES's Fmsy", "Catchequi", scan.median_at(nearest, "catch"), 0.05),
            ("Fp.05", "F5percRiskBlim", scan.f_at_risk(PRECAUTIONARY), 0.06),
            ("F of most catch", "FmsyMedianC", scan.peak("catch"), 0.2),
            ("F of most landings", "FmsyMedianL", scan.peak("landings"), 0.2),
        ]
        for quantity, key, ours, allowed in rows:
            yield Check(name, quantity, published[key], _found(ours), allowed, True)
