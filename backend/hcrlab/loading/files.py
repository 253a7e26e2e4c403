"""A fishery as files: finding them on disk, reading them, and writing them again."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from hcrlab.errors import InputError, plain_errors
from hcrlab.fishery import assessment, estimates, history, import_report
from hcrlab.fishery.checks.plan_checks import COMPOSITIONS
from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.folder import DEFINITION
from hcrlab.fishery.tables import Columns, compositions_csv, yearly_csv
from hcrlab.fishery.text import read_bytes, read_document
from hcrlab.importing.long_table import assessment_csv
from hcrlab.loading import values_table
from hcrlab.loading.examination import DOCUMENTS, belongs, examine
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import SharedRuleFile


def read_files(files: Mapping[str, bytes]) -> Fishery:
    """A fishery from its files' contents, by name. An error holds every problem that was found."""
    return examine(files).result()


def read_folder(folder: Path, data: Path | None = None) -> Fishery:
    """`data` is another folder to take the tables from."""
    return read_files(files_in(folder, data))


def files_in(folder: Path, data: Path | None = None) -> dict[str, bytes]:
    paths = [path for path in _listed(folder) if path.name.lower() in DOCUMENTS]
    if DEFINITION not in (path.name.lower() for path in paths):
        raise InputError("fishery", f"{folder} is not a folder with a {DEFINITION}")
    paths += [path for path in _listed(data or folder) if path.name.lower() not in DOCUMENTS]
    return {path.name: read_bytes(path) for path in paths}


def _listed(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if belongs(path.name) and not path.is_dir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(str(folder), f"cannot be read: {error.strerror}") from None


def files_of(fishery: Fishery) -> dict[str, bytes]:
    """All the files of a fishery's folder. Read again, they give the same models, and the same fits hold."""
    return {name: text.encode() for name, text in _definition_texts(fishery).items()} | tables_of(fishery)


def tables_of(fishery: Fishery) -> dict[str, bytes]:
    """The files of a fishery's folder, but for fishery.toml and its values.csv."""
    columns: Columns = {
        name: [None if value is None or math.isnan(value) else float(value) for value in values]
        for name, values in fishery.document["history"].items()
    }
    compositions = {
        series: {str(year): {f"{float(edge):g}": float(bins[edge]) for edge in bins} for year, bins in samples.items()}
        for series, samples in fishery.compositions.items()
    }
    files = {history.FILE: yearly_csv(columns)}
    if compositions:
        files[COMPOSITIONS] = compositions_csv(compositions)
    if assessed := fishery.definition.assessment:
        files[assessment.FILE] = assessment_csv(assessed, fishery.definition)
    if report := fishery.document["definition"].get("imported"):
        files[import_report.FILE] = json.dumps(report, indent=1, ensure_ascii=False) + "\n"
    if fitted := fishery.document.get("estimates"):
        # Data made in Python may hold 1 where a file gives 1.0, and a fit's mark would tell them apart.
        marks = {om: fitted["oms"][om] | {"digest": fishery.stamp(om, columns, compositions)} for om in fishery.fits}
        fitted = fitted | {"oms": fitted["oms"] | marks} if marks else fitted
        # An estimate to a line, so that a change can be read.
        compact = json.dumps(fitted, separators=(",", ":"), ensure_ascii=False)
        files[estimates.FILE] = compact.replace('{"name":', '\n{"name":') + "\n"
    return {name: text.encode() for name, text in files.items()}


def _definition_texts(fishery: Fishery) -> dict[str, str]:
    """TOML has no null. Where one matters, as when a model takes away what the base has, the text is JSON."""
    whole = fishery.document["definition"]
    stated = {name: part for name, part in whole.items() if name not in ("assessment", "imported")}
    plain = _without_nulls(stated)
    alike = plain == stated
    if not alike:
        with suppress(InputError):
            other = Fishery(plain | {"assessment": whole.get("assessment")}, fishery.document["history"])
            alike = other.stated == fishery.stated and all(other.rule(n) == fishery.rule(n) for n in fishery.presets)
    rest, values = values_table.split(plain if alike else stated)
    text = tomli_w.dumps(rest) if alike else json.dumps(rest, indent=1, ensure_ascii=False) + "\n"
    return {DEFINITION: text} | ({values_table.FILE: values} if values else {})


def _without_nulls(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nulls(entry) for key, entry in value.items() if entry is not None}
    return [_without_nulls(entry) for entry in value] if isinstance(value, list) else value


def read_rule(path: Path, fishery: Fishery) -> Candidate:
    content = read_document(path)
    with plain_errors(f"{path.name}, "):
        document = SharedRuleFile.model_validate(content)
        name = document.name or path.stem
        return Candidate(name, name, document.build(fishery.context))
