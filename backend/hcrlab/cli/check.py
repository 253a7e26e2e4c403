"""hcrlab check"""

import os
import shlex
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from hcrlab.cautions import cautions
from hcrlab.cli.options import Json
from hcrlab.errors import InputError, every_problem
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.fishery.folder import SEEDS
from hcrlab.loading import checked, files_at, folder_of
from hcrlab.loading.examination import Examination
from hcrlab.reading import read_tables


def check(fishery: Annotated[str, typer.Argument(help="A fishery's folder, or its .zip.")], json: Json = False) -> None:
    """List every problem in a fishery's files. With none, show how they were read."""
    bundled = fishery in bundled_names()
    path = SEEDS / fishery if bundled else folder_of(fishery) or Path(fishery)
    try:
        files = files_at(path)
    except InputError as error:
        files, examination = {}, Examination(every_problem(error))
    else:
        examination = checked(files)
    problems = [{"field": each.field, "problem": each.problem} for each in examination.listed()]
    report: dict[str, Any] = {"ok": not problems, "problems": problems, "unchecked": examination.unchecked}
    if not problems:
        ready = examination.result()
        unfitted = {om: why for om in ready.models if (why := ready.why_unfitted(om))}
        unfitted |= dict.fromkeys(filter(ready.ignores_indices, ready.models), "it does not follow the real indices")
        report |= {"name": ready.name, "tables": _readings(files, examination), "summary": list(_summary(ready))}
        report |= {
            "cautions": cautions(ready),
            "needs_fit": unfitted,
            "next": _next(fishery if bundled else as_argument(path), path, bool(unfitted)),
        }
    print(orjson.dumps(report, default=str).decode() if json else "\n".join(_lines(report)))
    if problems:
        raise typer.Exit(2)


def as_argument(path: Path) -> str:
    """As it must be typed, so that it is taken neither for a bundled fishery nor for an option."""
    text = f".{os.sep}{path}" if str(path) in bundled_names() or str(path).startswith("-") else str(path)
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def _next(argument: str, path: Path, needs_fit: bool) -> str:
    if needs_fit and not path.is_dir():
        return f"unpack {path.name}, and run hcrlab fit on its folder"
    return f"hcrlab {'fit' if needs_fit else 'run'} {argument}"


def _readings(files: Mapping[str, bytes], examination: Examination) -> dict[str, list[str]]:
    readings = {}
    for table, name in examination.tables.items():
        notes = examination.notes.get(table, [])
        if table == "compositions":
            notes = [note for sheet in read_tables(name, files[name], examination.options) for note in sheet.notes]
            notes += [
                f"{series}: {_count(len(years), 'year')}" for series, years in (examination.compositions or {}).items()
            ]
        elif table == "history":
            notes = [*notes, *_columns(examination.columns or {})]
        readings[name] = [note.removeprefix(f"{name}: ") for note in notes]
    return readings


def _columns(columns: Mapping[str, list[float | None]]) -> Iterator[str]:
    for name, values in columns.items():
        known = {year: value for year, value in zip(columns["year"], values, strict=True) if value is not None}
        if name != "year" and known:
            years, least, highest = list(known), min(known.values()), max(known.values())
            span = f"{years[0]:.0f} to {years[-1]:.0f}"
            yield f"{name}: {_count(len(known), 'value')}, {span}, from {least:.6g} to {highest:.6g}"


def _summary(fishery: Fishery) -> Iterator[str]:
    definition, years = fishery.definition, fishery.history.years
    ages, reference = definition.population.ages, len(fishery.choose_oms())
    yield f"{fishery.name}: {definition.title}"
    stocks = _count(len(definition.population.stocks), "stock")
    yield f"History {years[0]} to {years[-1]} (modelled from {definition.start.year})"
    yield "Surplus production, with no ages" if definition.production else f"Ages {ages[0]} to {ages[-1]}; {stocks}"
    yield f"Fleets: {', '.join(definition.fleets)}"
    indices = [
        name + " (no data, so its past is simulated)" * (name not in fishery.history.indices)
        for name in fishery.indices
    ]
    yield f"Indices: {', '.join(indices) or 'none'}"
    yield f"{_count(len(definition.oms), 'operating model')}, {reference} in the reference set"
    yield f"Default rule: {definition.management.default_rule}; {_count(len(definition.objectives), 'objective')}"
    if definition.caveat:
        yield definition.caveat


def _lines(report: Mapping[str, Any]) -> Iterator[str]:
    if problems := report["problems"]:
        yield from (" ".join(str(InputError(**problem)).splitlines()) for problem in problems)
        yield f"\n{_count(len(problems), 'problem')}."
        if report["unchecked"]:
            yield "Mend what is listed and check again, since these could not be checked yet:"
            yield from (f"  {what}" for what in report["unchecked"])
        return
    for name, notes in report["tables"].items():
        yield name
        yield from (f"  {note}" for note in notes)
    yield from ("", *report["summary"], "", "No problems.")
    yield from (f"Caution: {said}" for said in report["cautions"])
    yield from (f"{om} needs a fit: {why}." for om, why in report["needs_fit"].items())
    if not report["needs_fit"]:
        yield "No fit is needed."
    yield f"Next: {report['next']}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
