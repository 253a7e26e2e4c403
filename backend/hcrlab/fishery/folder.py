"""Finding and reading fisheries and rule files on disk."""

import json
from pathlib import Path

from hcrlab.errors import InputError, plain_errors
from hcrlab.fishery import estimates, history
from hcrlab.fishery.fishery import Fishery, check_definition
from hcrlab.fishery.tables import compositions_csv, read_compositions, read_yearly, yearly_csv
from hcrlab.fishery.text import read_document
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile

COMPOSITIONS = "compositions.csv"

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the seeds inside the package; a checkout has them at its top.
SEEDS = _PACKAGE / "seeds" if (_PACKAGE / "seeds").is_dir() else _PACKAGE.parents[1] / "seeds"


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in SEEDS.glob("*/fishery.toml"))


def read_folder(folder: Path, data: Path | None = None) -> Fishery:
    """`data` is another folder to take the tables from."""
    if not (folder / "fishery.toml").is_file():
        raise InputError("fishery", f"{folder} is not a folder with a fishery.toml")
    definition = read_document(folder / "fishery.toml")
    columns = history.History.column_names(check_definition(definition))
    data = data or folder
    compositions = read_compositions(data / COMPOSITIONS) if (data / COMPOSITIONS).exists() else None
    fitted = read_document(folder / estimates.FILE) if (folder / estimates.FILE).exists() else None
    return Fishery(definition, read_yearly(data / history.FILE, columns), compositions, fitted)


def tables_of(fishery: Fishery) -> dict[str, bytes]:
    """The files of a fishery's folder, but for fishery.toml."""
    files = {history.FILE: yearly_csv(fishery.document["history"])}
    if fishery.compositions:
        files[COMPOSITIONS] = compositions_csv(fishery.compositions)
    if "estimates" in fishery.document:
        # An estimate to a line, so that a change can be read.
        compact = json.dumps(fishery.document["estimates"], separators=(",", ":"), ensure_ascii=False)
        files[estimates.FILE] = compact.replace('{"name":', '\n{"name":') + "\n"
    return {name: text.encode() for name, text in files.items()}


def read_rule(path: Path, fishery: Fishery) -> Candidate:
    content = read_document(path)
    with plain_errors(f"{path.name}, "):
        document = RuleFile.model_validate(content)
        name = document.name or path.stem
        return Candidate(name, name, document.build(fishery.context))
