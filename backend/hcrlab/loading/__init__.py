"""Loading a fishery, ready to simulate. `checked` runs every check that there is, and gathers their problems."""

import functools
from collections.abc import Mapping
from pathlib import Path

from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import FisheryError, InputError, noted, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.folder import DEFINITION, SEEDS, bundled_names
from hcrlab.fishery.history import part_columns
from hcrlab.fishery.tables import Columns
from hcrlab.fishery.text import read_bytes
from hcrlab.loading.archive import to_archive, unzipped
from hcrlab.loading.examination import Examination, examine
from hcrlab.loading.files import files_in, read_folder
from hcrlab.loading.model_checks import check_draft_objectives, check_fits, dynamics_problems, objective_problems


def load(fishery: str | Path) -> Fishery:
    """Read a fishery, and check it.

    `fishery` is the name of a bundled one ("trl", "scrl", "nightingale" or "hake"), or the path of a folder or a .zip
    of your own.
    """
    folder = folder_of(fishery)
    return load_bundled(str(fishery)) if folder is None else checked(files_at(folder), for_fit=False).result()


def save(fishery: Fishery, path: str | Path) -> None:
    """Write a `fishery`, with its fits, as one file that `load`, the commands and the dashboard all open.

    `path` ends in .zip. Unpacked, it is the fishery's folder.
    """
    if Path(path).suffix.lower() != ".zip":
        raise InputError("path", "must end in .zip")
    Path(path).write_bytes(to_archive(fishery))


def folder_of(fishery: str | Path) -> Path | None:
    """The folder, or archive, that a user means; None if they mean a bundled fishery."""
    if isinstance(fishery, str) and (fishery in bundled_names() or not Path(fishery).exists()):
        return None
    path = Path(fishery)
    return path.parent if path.name == DEFINITION else path


def files_at(path: Path) -> dict[str, bytes]:
    is_archive = path.suffix.lower() == ".zip" and not path.is_dir()
    return unzipped(path.name, read_bytes(path)) if is_archive else files_in(path)


@functools.cache
def load_bundled(name: str) -> Fishery:
    """A bundled fishery. The name is never treated as a path, so it may come from a request."""
    if name not in bundled_names():
        raise unknown("fishery", "fishery", name, bundled_names())
    return with_catches(read_folder(SEEDS / name))


def ready(fishery: Fishery) -> Fishery:
    """The fishery with its catches, once it has passed every check. Its models may still await their fits."""
    problems = [*objective_problems(fishery), *dynamics_problems(fishery.models)]
    with noted(problems):
        if not problems:
            return with_catches(fishery)
    raise FisheryError(problems)


def checked(files: Mapping[str, bytes], for_fit: bool = True) -> Examination:
    """Every problem of a fishery's files, and if they have none the fishery, ready.

    Without `for_fit`, what would only stop some model's fit does not count by itself, since the others can be run.
    """
    examination = examine(files)
    fishery, problems = examination.fishery, examination.problems
    if fishery:
        with noted(problems):
            examination.fishery = ready(fishery)
    elif examination.draft:
        problems += dynamics_problems(examination.models)
        if not examination.draft.has("oms") or len(examination.models) < len(examination.draft.parts.oms):
            examination.unchecked.append("whether every operating model can be built and fitted")
        check_draft_objectives(examination)
    if for_fit or problems:
        check_fits(fishery, examination)
    return examination


def with_catches(fishery: Fishery) -> Fishery:
    """Where the history gives the first model's harvest rates, the catches that they take are worked out once.

    Every model, and every draw of parameters, then meets those same catches.
    """
    if fishery.history.rates is None:
        return fishery
    first = next(iter(fishery.models))
    fishery.require_fitted(first)
    model = fishery.models[first]
    catch = run_history(Prepared(model), fishery.history.rates, as_rates=True).population.truth.catch
    columns = {name: values for name, values in fishery.document["history"].items() if not name.startswith("harvest_")}
    by_part = zip(part_columns(model, "catch"), catch.reshape(len(catch), -1).T, strict=True)
    catches: Columns = {name: tonnes.tolist() for name, tonnes in by_part}
    caught = fishery.with_data(columns | catches)
    caught.version = fishery.version
    return caught
