"""A new fishery that follows an assessment in the form's tables. It is put together as any import is."""

from dataclasses import replace
from typing import Any

import numpy as np

from hcrlab.building import biology
from hcrlab.building.form import Form
from hcrlab.building.imported import FLAT_CURVE, Choices, assembled
from hcrlab.building.management import agreed_tacs, total_catch
from hcrlab.building.provenance import caveat_of_import
from hcrlab.building.series import Yearly
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.history import History
from hcrlab.fishery.model import Model
from hcrlab.importing.at_age.translation import source_run
from hcrlab.importing.curves import StockRecruitData
from hcrlab.importing.source import SourceRun
from hcrlab.importing.trajectory import Trajectory
from hcrlab.importing.uploaded_tables import read_uploaded
from hcrlab.importing.uploads import Chosen


def assessed_fishery(name: str, form: Form, chosen: Chosen, data: Yearly, tac: float, files: str) -> Fishery:
    """A steepness, a limit and a target count only if they were entered."""
    run, entered = _run(form, chosen, data), form.model_fields_set
    # Years of catch after the assessment's last need their recruits from a curve.
    has_steepness = "steepness" in entered or len(run.history["year"]) < data.years.stop - run.model["start"]["year"]
    if has_steepness:
        run = _at_steepness(run, form.steepness)
    # An index with no CVs of its own gets the error that its residuals show.
    indices = {
        key: index | ({} if f"{key}_cv" in data.history else {"sigma": 0.0}) for key, index in data.indices.items()
    }
    real = {key: index for key, index in indices.items() if key in data.history}
    run = replace(run, name="OM1", model=run.model | {"indices": real or data.indices}, history=data.history)
    shares = (form.limit, form.target) if entered & {"limit", "target"} else None
    fishery = assembled([run], Choices(tac=tac, title=form.title[:200] or None), [files], shares)
    definition: dict[str, Any] = fishery.document["definition"] | {"name": name, "title": form.title}
    definition |= {
        "citation": form.source,
        "caveat": caveat_of_import(form.simulated, data.has_real_future, has_steepness),
    }
    definition["oms"] = {"OM1": {"label": "The base case"}}
    definition["management"] = definition["management"] | {"agreed_tacs": agreed_tacs(tac, data.newer)}
    for entry in definition["inputs"]:
        if entry["keys"] == ["history.csv"] and form.simulated:
            entry["status"], definition["past_catch"] = "assumed", "assumed"
        if entry["keys"] == ["recruitment"] and has_steepness:
            entry |= {"status": form.standing.get("recruitment", "assumed"), "source": run.assumed[-1]}
        if entry["keys"] == ["indices"] and not real:
            entry |= {"what": "A survey", "status": "assumed", "source": "No index was given, so one is simulated."}
    return Fishery(definition, data.with_newer(fishery.document["history"]))


def _run(form: Form, chosen: Chosen, data: Yearly) -> SourceRun:
    pulse, ages = form.catch_timing == "mid_year", biology.ages_of(form, chosen)
    if pulse and form.spawning_time:
        raise InputError("spawning_time", "this needs the catch to be taken all year")
    catches = dict(zip(data.years, total_catch(data.history, data.fleets), strict=True))
    results = read_uploaded(
        chosen, catches, lambda role: biology.at_age(role, form, chosen, ages), pulse, form.plus_group
    )
    if form.spawning_time:
        results.tables["spawning_time"] = np.full_like(results.tables["numbers"], form.spawning_time)
    return source_run(results)


def _at_steepness(run: SourceRun, steepness: float) -> SourceRun:
    stated = run.model["recruitment"]
    with plain_errors("The assessment's "):
        model = Model.model_validate(run.model | {"recruitment": stated | FLAT_CURVE})
    prepared = Prepared(model)
    data = StockRecruitData.of(prepared, Trajectory.of(prepared, History.of(run.history, model)))
    said = f"Recruits follow a Beverton-Holt curve of steepness {steepness:g}, sized to the assessment's recruits."
    recruitment = stated | data.at_steepness(steepness)
    return replace(run, model=run.model | {"recruitment": recruitment}, assumed=[*run.assumed, said])
