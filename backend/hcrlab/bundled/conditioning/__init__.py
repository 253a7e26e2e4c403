"""The bundled fisheries with the public tables that they are fitted to, which hcrlab does not carry."""

from pathlib import Path

from hcrlab.bundled.conditioning import hake, scrl
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.folder import SEEDS
from hcrlab.fishery.history import part_columns
from hcrlab.fishery.tables import Columns
from hcrlab.fishery.text import read_document
from hcrlab.loading.files import read_folder

SOURCES = {"scrl": scrl, "hake": hake}


def with_public_data(name: str, data: Path | None) -> Fishery:
    """A bundled fishery, not yet fitted. `data` is the folder of its tables, or the one that holds that folder."""
    if name not in SOURCES:
        seed = read_folder(SEEDS / name, data if data and (data / "history.csv").exists() else None)
        return Fishery(seed.document["definition"], seed.document["history"], seed.compositions)
    if data is None:
        raise InputError("--data", f"{name} is fitted to public tables that hcrlab does not carry. Name their folder")
    history, compositions = SOURCES[name].read(data / name if (data / name).is_dir() else data)
    return Fishery(read_document(SEEDS / name / "fishery.toml"), history, compositions)


def without_public_data(fitted: Fishery) -> Fishery:
    """The form that is shipped: the first model's estimated harvest rates in place of catches and indices."""
    if fitted.name not in SOURCES:
        return fitted
    model = next(iter(fitted.models.values()))
    rates = run_history(Prepared(model), fitted.landings).rates[:, 0, :, 0]
    history: Columns = {"year": fitted.document["history"]["year"]}
    for name, column in zip(part_columns(model, "harvest"), rates.T, strict=True):
        if any(column):
            history[name] = [float(f"{rate:.6g}") for rate in column]
    return fitted.with_data(history | SOURCES[fitted.name].quoted(history["year"]))
