"""The ICES advice rule and its catch options, against the North Sea sole forecast of May 2023."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from hcrlab.advice.assessed import data_for
from hcrlab.advice.working import advise_on
from hcrlab.building.imported import Choices, assembled
from hcrlab.bundled.validation.check import Check
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.importing.at_age import flr, r_files
from hcrlab.importing.at_age.translation import source_run
from hcrlab.importing.files import open_source
from hcrlab.rules.target_f import TargetF

CASE = "sole-forecast"
TOLERANCE, AT_ZERO = 1e-4, 0.01  # as a share; and in t, where there is no fishing
LAST_RECRUITS = 2017
# The source's options that are rows of our table. It has others, at stated Fs, which go through the same forecast.
ROWS = {"advice": "rule", "Fmsy": "target", "F0": "zero", "lastF": "status_quo", "Blim": "ssb_limit"}
ROWS |= {"MSYBtrigger": "ssb_trigger"}


def sole_fishery(folder: Path, settings: dict[str, Any]) -> Fishery:
    """The assessment, with the survivors that the source starts from.

    For those it scales the last year's numbers down, for their retrospective bias, and solves F again from the catch.
    Its selectivity stays the assessment's own.
    """
    stock = dict(r_files.objects_in(open_source(folder / "aap.rda").files))[settings["stock"]]
    results = flr.read_stock("sole", stock)
    numbers = results.tables["numbers"][-1] / settings["divide_2022_numbers_by"]
    mortality, caught = results.tables["natural_mortality"][-1], stock.attribute("catch.n").array(*[None] * 6)[:, -1]
    fishing = [
        brentq(lambda f, m, share: results.caught_share(f, m) - share, 0, 10, args=of_age, xtol=1e-14)
        for of_age in zip(mortality, caught.ravel() / numbers, strict=True)
    ]
    left = numbers * np.exp(-mortality - fishing)
    tables = {name: np.vstack([table, np.full(len(left), np.nan)]) for name, table in results.tables.items()}
    tables["numbers"][-1, 1:] = [*left[:-2], left[-2:].sum()]
    catch, landings = (np.append(np.asarray(series), np.nan) for series in (results.catch, results.landings))
    years = range(results.years.start, results.years.stop + 1)
    run = source_run(replace(results, years=years, tables=tables, catch=catch, landings=landings))
    return assembled([run], Choices(limit=settings["reference_points"]["Blim"]))


def sole(data: Path) -> Iterator[Check]:
    folder = data / "ices" / "sole-forecast-2023"
    if not (folder / "expected.json").is_file():
        raise InputError("--data", f"{folder / 'expected.json'} is missing")
    case = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    settings, published, points = case["settings"], case["published"], case["settings"]["reference_points"]
    fishery = sole_fishery(folder, settings)
    rule = fishery.rule(
        "target-f", f_target=points["Fmsy"], ssb_trigger=points["Btrigger"],
        biology_years=settings["biology_and_landed_share_years"], selectivity_years=settings["selectivity_years"],
        recruits_left_out=fishery.context.last_year - LAST_RECRUITS,
    )  # fmt: skip
    table = data_for(rule, fishery, {"year": [2023], "expected_catch": [settings["catch_2023"]]})
    options = advise_on(rule, table).catch_options
    assert options is not None
    assert isinstance(rule, TargetF)

    def check(quantity: str, theirs: float, ours: float) -> Check:
        if theirs < AT_ZERO:
            return Check(CASE, quantity, 0, ours, AT_ZERO)
        return Check(CASE, quantity, theirs, ours, TOLERANCE, relative=True)

    yield check("Recruits (thousands)", settings["recruits"], options.recruits)
    yield check("F in 2023", published["F_2023"], options.f[2023])
    yield from (check(f"SSB in {year} (t)", published[f"SSB_{year}"], ssb) for year, ssb in options.ssb.items())
    rows, stock = {row.key: row for row in options.rows}, rule.forecast(table.observations())[0]
    for name, theirs in published["options_2024"].items():
        if name in ROWS:
            row = rows[ROWS[name]]
            ours = {"F": row.f, "catch": row.catch, "landings": row.landings, "SSB_2025": row.ssb}
        else:
            f = np.array([theirs["F"]])
            if name == "rotac":
                f = stock.f_giving(stock.catch, np.array([theirs["catch"]]))
            elif name == "Bpa":
                f = stock.f_leaving(np.array([points["Bpa"]]))
            found = {"F": f, "catch": stock.catch(f), "landings": stock.landings(f), "SSB_2025": stock.next_ssb(f)}
            ours = {quantity: float(value[0]) for quantity, value in found.items()}
        given = {"rotac": "catch", "Blim": "SSB_2025"}.get(
            name, "" if name in ("advice", "lastF", "Bpa", "MSYBtrigger") else "F"
        )
        for quantity in (quantity for quantity in ours if quantity != given):
            yield check(f"{name}: {quantity.replace('_', ' in ')}", theirs[quantity], ours[quantity])
