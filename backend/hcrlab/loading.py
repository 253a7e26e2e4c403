"""Loading a fishery, ready to simulate."""

import functools
from pathlib import Path

from hcrlab.engine.cells import Cells
from hcrlab.engine.past import World, run_past
from hcrlab.errors import unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.folder import SEEDS, bundled_names, read_folder
from hcrlab.fishery.history import part_columns


def load(fishery: str | Path) -> Fishery:
    """A bundled fishery by its name, or a fishery of your own by its folder."""
    folder = folder_of(fishery)
    return load_bundled(str(fishery)) if folder is None else with_catches(read_folder(folder))


def folder_of(fishery: str | Path) -> Path | None:
    """The folder that a user means; None if they mean a bundled fishery."""
    if isinstance(fishery, str) and (fishery in bundled_names() or not Path(fishery).exists()):
        return None
    path = Path(fishery)
    return path.parent if path.name == "fishery.toml" else path


@functools.cache
def load_bundled(name: str) -> Fishery:
    """A bundled fishery. The name is never treated as a path, so it may come from a request."""
    if name not in bundled_names():
        raise unknown("fishery", "fishery", name, bundled_names())
    return with_catches(read_folder(SEEDS / name))


def with_catches(fishery: Fishery) -> Fishery:
    """Where the history gives the first model's harvest rates, the catches that they take are worked out once.

    Every model, and every draw of parameters, then meets those same catches.
    """
    if fishery.history.rates is None:
        return fishery
    first = next(iter(fishery.models))
    fishery.require_fitted(first)
    model = fishery.models[first]
    population, _ = run_past(World.expected(Cells(model), fishery.context.last_year), fishery.history.rates, "rate")
    columns = {name: values for name, values in fishery.document["history"].items() if not name.startswith("harvest_")}
    catches = dict(zip(part_columns(model, "catch"), population.truth.catch[..., 0].T.tolist(), strict=True))
    return fishery.with_data(columns | catches)
