"""A fishery to copy from. Its data are simulated by the engine, from the base case at a stated truth."""

import functools
import re
import tomllib
import unicodedata
from pathlib import Path

import numpy as np

from hcrlab.building.form import Form
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery, bundled_names, estimates, history
from hcrlab.fishery.folder import DEFINITION
from hcrlab.fishery.tables import Columns, yearly_csv
from hcrlab.fitting import fit
from hcrlab.loading.files import read_files, tables_of

UNFISHED = 10_000  # t of spawners: the truth
SEED = 1
YEARS = range(1995, 2025)
CATCH = {1995: 300, 2003: 1300, 2008: 1300, 2014: 650, 2019: 650, 2024: 800}  # t, in straight lines between these
SURVEY_FROM = 2002
MATURITY = (3, 4.34)  # the ages for 50% and 95%, on the logistic curve through the stated 10%, 50% and 90%
UNITS = {"cpue": 2.0, "survey": 100.0}  # each index's value in an unfished stock
LABEL = "# SIMULATED by hcrlab. This stock does not exist. Catches are in tonnes\n"


def example_files(name: str = "example", fitted: bool = True) -> dict[str, bytes]:
    """The example's folder. `name` may be any text, such as a folder's name; the fishery's is made from it."""
    definition = _template().replace('name = "example"', f'name = "{name_from(name)}"', 1)
    files = {DEFINITION: definition.encode(), history.FILE: example_history()}
    return files | {estimates.FILE: _estimates()} if fitted else files


def example_form() -> Form:
    """What the New fishery form would say of the stock that the table was simulated from."""
    truth = tomllib.loads(_template())
    biology, recruitment, survey = truth["biology"], truth["recruitment"], truth["indices"]["survey"]
    growth, caught, seen = biology["growth"], truth["fleets"]["trawl"]["selectivity"], survey["selectivity"]
    return Form(
        title=truth["title"], source="Made up for this example.", simulated=True, model="age-structured",
        **truth["population"], natural_mortality=biology["natural_mortality"], growth_rate=growth.pop("rate"), **growth,
        maturity_50=MATURITY[0], maturity_95=MATURITY[1],
        selectivity_50=caught["half"], selectivity_95=caught["half"] + caught["width"],
        survey_50=seen["half"], survey_95=seen["half"] + seen["width"], survey_timing=survey["timing"],
        steepness=recruitment["steepness"], recruitment_sigma=recruitment["sigma"], estimate_recruitment=True,
        current_tac=truth["management"]["agreed_tacs"][0],
    )  # fmt: skip


def name_from(text: str) -> str:
    """A valid name that no bundled fishery has."""
    letters = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    name = re.sub(r"[^a-z0-9_]+", "-", letters).strip("-") or "fishery"
    return (name if name[0].isalpha() and name not in bundled_names() else f"my-{name}")[:40]


def simulated(seed: int = SEED) -> Columns:
    """A history, to three significant figures, so that its text is the same on any machine."""
    truth = tomllib.loads(_template())
    del truth["fit"], truth["recruitment"]["residuals"]
    truth["recruitment"]["unfished_spawning_biomass"] = UNFISHED
    for name, value in UNITS.items():
        truth["indices"][name]["unfished_value"] = value
    catches = np.interp(YEARS, list(CATCH), list(CATCH.values())).round(-1)
    columns: Columns = {"year": [float(year) for year in YEARS], "catch_trawl": list(map(float, catches))}
    futures = SimulationSpec.of(Fishery(truth, columns), oms="base", replicates=1, years=1, seed=seed)
    for name, logs in zip(truth["indices"], build_scenario(futures).record.log_indices, strict=True):
        columns[name] = [float(f"{value:.3g}") for value in np.exp(logs[:, 0])]
    unsurveyed = YEARS.index(SURVEY_FROM)
    columns["survey"][:unsurveyed] = [None] * unsurveyed
    return columns


def _template() -> str:
    return Path(__file__).with_name(DEFINITION).read_text("utf-8")


@functools.cache
def example_history() -> bytes:
    return (LABEL + yearly_csv(simulated())).encode()


@functools.cache
def _estimates() -> bytes:
    """A fit does not depend on the fishery's name."""
    return tables_of(fit(read_files(example_files(fitted=False))))[estimates.FILE]
