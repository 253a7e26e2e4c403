"""Finding and reading fisheries and rule files on disk."""

import functools
from pathlib import Path

from hcrlab.errors import InputError, plain_errors, unknown
from hcrlab.fishery import history
from hcrlab.fishery.fishery import Fishery, check_definition
from hcrlab.fishery.tables import read_yearly
from hcrlab.fishery.text import read_document
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the seeds inside the package; a checkout has them at its top.
SEEDS = _PACKAGE / "seeds" if (_PACKAGE / "seeds").is_dir() else _PACKAGE.parents[1] / "seeds"


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in SEEDS.glob("*/fishery.toml"))


@functools.cache
def load_bundled(name: str) -> Fishery:
    """A bundled fishery. The name is never treated as a path, so it may come from a request."""
    if name not in bundled_names():
        raise unknown("fishery", "fishery", name, bundled_names())
    return read_folder(SEEDS / name)


def load(fishery: str | Path) -> Fishery:
    """A bundled fishery by its name, or a fishery of your own by its folder."""
    if isinstance(fishery, str) and (fishery in bundled_names() or not Path(fishery).exists()):
        return load_bundled(fishery)
    path = Path(fishery)
    return read_folder(path.parent if path.name == "fishery.toml" else path)


def read_folder(folder: Path) -> Fishery:
    if not (folder / "fishery.toml").is_file():
        raise InputError("fishery", f"{folder} is not a folder with a fishery.toml")
    definition = read_document(folder / "fishery.toml")
    columns = history.History.column_names(check_definition(definition))
    return Fishery(definition, read_yearly(folder / history.FILE, columns))


def read_rule(path: Path, fishery: Fishery) -> Candidate:
    content = read_document(path)
    with plain_errors(f"{path.name}, "):
        document = RuleFile.model_validate(content)
        name = document.name or path.stem
        return Candidate(name, name, document.build(fishery.context))
