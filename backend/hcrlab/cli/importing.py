"""hcrlab import"""

import json
import sys
import textwrap
from pathlib import Path
from typing import Annotated, Any, get_args

import numpy as np
import typer

from hcrlab.building.form import State
from hcrlab.building.from_tables import GUESSED
from hcrlab.building.sources import import_sources
from hcrlab.cautions import cautions
from hcrlab.cli.check import as_argument
from hcrlab.cli.options import check_empty, write_folder
from hcrlab.compiling import when_compiling
from hcrlab.errors import InputError, printable, quoted
from hcrlab.fishery import Fishery
from hcrlab.fishery.import_report import ImportReport
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.fitting.production.report import ProductionDraws
from hcrlab.fitting.report import derived_rows
from hcrlab.loading.files import files_of

OPTIONS = {"break_at": "--break-at", "weights": "--weight", "columns": "--column", "goes_on": "--goes-on, --ended"}
OPTIONS |= {"recruit_years": "--recruit-years", "residuals": "--residuals", "tac_of": "--tac-of"}
OPTIONS |= {"survey_masses": "--survey-mass"}
OPTIONS |= {name: f"--{name}" for name in ("select", "recruitment", "limit", "tac", "title", "growth", "status")}
OPTIONS |= {name: f"--{name.replace('_', '-')}" for name in ("first_status", "shape", "process_sigma", "unit")}
READING = ("keep", "add_up", "series_by", "sum_without", "year_column", "decimal", "season")
OPTIONS |= {f"reading.{name}": f"--{name.replace('_', '-')}" for name in READING} | {"reading": "--keep, --add-up"}
ROWS = "For reading that table"
TABLE = "For a table of catches and indices"
STATES = "unfished, high, medium, low, very-low, or a share of unfished such as 0.3"


def import_assessment(
    sources: Annotated[list[Path], typer.Argument(help="A folder, a zip or a file. Each becomes an operating model.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder for the fishery.")],
    select: Annotated[str | None, typer.Option(metavar="NAME", help="The stock, in a file of several.")] = None,
    recruitment: Annotated[
        str | None,
        typer.Option(
            metavar="CURVE",
            help="beverton-holt, ricker, segmented or resampled. By default the source's curve, or else segmented.",
        ),
    ] = None,
    break_at: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The spawning stock below which recruits fall.")
    ] = None,
    recruit_years: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="FIRST LAST", help="The recruits that the curve is fitted to. By default all."),
    ] = None,
    residuals: Annotated[
        str | None, typer.Option(help="About a fitted curve: normal (the default), or smoothed from the past's.")
    ] = None,
    tac_of: Annotated[
        str | None, typer.Option(help="landings (the default), or catch, which includes the discards.")
    ] = None,
    survey_mass: Annotated[
        list[str] | None,
        typer.Option(metavar="SURVEY=FILE", help="Its own masses at age, in kg. By default the stock's."),
    ] = None,
    limit: Annotated[float | None, typer.Option(metavar="TONNES", help="The limit of the spawning stock.")] = None,
    tac: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The first projected year's. By default the last catch.")
    ] = None,
    weight: Annotated[list[float] | None, typer.Option(help="Once for each source. By default they are equal.")] = None,
    title: Annotated[str | None, typer.Option(help="By default the source's name.")] = None,
    growth: Annotated[
        str | None,
        typer.Option(help="How fast it rebuilds: very-slow, slow, medium, fast or no-prior.", rich_help_panel=TABLE),
    ] = None,
    first_status: Annotated[
        str | None, typer.Option(help=f"The stock in the first year: {STATES}.", rich_help_panel=TABLE)
    ] = None,
    status: Annotated[
        str | None, typer.Option(help="The stock now, likewise. Catches alone need it.", rich_help_panel=TABLE)
    ] = None,
    shape: Annotated[
        str | None, typer.Option(help="schaefer (the default), fox or pella-tomlinson.", rich_help_panel=TABLE)
    ] = None,
    process_sigma: Annotated[
        float | None, typer.Option(help="The expected process error. 0 is none.", rich_help_panel=TABLE)
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(help="Of the catch, such as t, kg or lb. By default its heading's.", rich_help_panel=TABLE),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING=ROLE", help="catch, cpue, survey, cv, tac or none.", rich_help_panel=TABLE),
    ] = None,
    goes_on: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING", help="An overdue index that will be measured again.", rich_help_panel=TABLE),
    ] = None,
    ended: Annotated[
        list[str] | None, typer.Option(metavar="HEADING", help="An index that will not be.", rich_help_panel=TABLE)
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING=VALUE", help="Only the rows with one of these values.", rich_help_panel=ROWS),
    ] = None,
    add_up: Annotated[
        bool, typer.Option("--add-up", help="Add up the rows of each year.", rich_help_panel=ROWS)
    ] = False,
    series_by: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING", help="A column whose values stay separate series.", rich_help_panel=ROWS),
    ] = None,
    sum_without: Annotated[
        str | None, typer.Option(help="What a sum may leave out: blanks or confidential.", rich_help_panel=ROWS)
    ] = None,
    year_column: Annotated[
        str | None, typer.Option(metavar="HEADING", help="The column of years or dates.", rich_help_panel=ROWS)
    ] = None,
    decimal: Annotated[str | None, typer.Option(help="point or comma.", rich_help_panel=ROWS)] = None,
    season: Annotated[
        str | None, typer.Option(help="The year that 2007/08 counts as: first or second.", rich_help_panel=ROWS)
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Make a fishery from an accepted assessment, or fit one to a table of catches and indices."""
    check_empty("--out", out)
    reading = (_kept(keep or []), add_up, series_by or [], sum_without, year_column, decimal, season)
    try:
        with when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)):
            fishery = import_sources(
                sources, select=select, recruitment=recruitment, break_at=break_at, limit=limit, tac=tac,
                recruit_years=recruit_years, residuals=residuals, tac_of=tac_of,
                survey_masses=dict(_pair("--survey-mass", "SURVEY=FILE", pair) for pair in survey_mass or ()),
                weights=weight, title=title, growth=growth, first_status=_state("first_status", first_status),
                status=_state("status", status), shape=shape, process_sigma=process_sigma, unit=unit,
                columns=dict(pair.rpartition("=")[::2] for pair in column or ()),
                goes_on=dict.fromkeys(goes_on or (), True) | dict.fromkeys(ended or (), False),
                reading=dict(zip(READING, reading, strict=True)),
            )  # fmt: skip
    except InputError as error:
        raise error.at(OPTIONS.get(error.field, error.field)) from None
    report, files = fishery.definition.imported, files_of(fishery)
    warnings = _warnings(fishery, report)
    write_folder("--out", out, files)
    if as_json:
        print(
            json.dumps({"oms": _oms(report) if report else _fitted(fishery), "warnings": warnings}, ensure_ascii=False)
        )
        return
    for name in () if report else fishery.models:
        _print(
            f"{name}, fitted",
            [*assumptions_of(fishery, name), *(": ".join(row) for row in derived_rows(fishery, name))],
        )
    for name, run in report.oms.items() if report else ():
        _print(f"{name}, from {run.source} ({run.program})", run.findings)
        _print("From our MSY to the source's", [f"{step.change}: {step.landings:,.0f} t" for step in run.msy_steps])
        for heading, notes in (("Taken", run.taken), ("Assumed", run.assumed), ("Left out", run.left_out)):
            _print(heading, notes)
    _print("Assumed for the fishery", report.assumed if report else [])
    _print("Cautions", warnings)
    path = as_argument(out)
    print(f"Wrote {', '.join(files)} in {out}. Next:\n  hcrlab run {path}\n  hcrlab serve {path}")


def _pair(option: str, form: str, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(option, f"must be {form}, not {quoted(text)}")
    return name, value


def _kept(pairs: list[str]) -> dict[str, list[str]]:
    kept: dict[str, list[str]] = {}
    for pair in pairs:
        heading, value = _pair("--keep", "HEADING=VALUE", pair)
        kept.setdefault(heading, []).append(value)
    return kept


def _state(field: str, text: str | None) -> str | float | None:
    if text is None or text in get_args(State):
        return text
    try:
        return float(text)
    except ValueError:
        raise InputError(field, f"must be {STATES}, not {quoted(text)}") from None


def _fitted(fishery: Fishery) -> list[dict[str, Any]]:
    """The medians of each posterior."""
    draws = {name: ProductionDraws(fishery, name) for name in fishery.models}
    return [
        {"name": name, "years": list(its.years[:-1]), "ssb": np.median(its.biomass[:-1], axis=1).tolist()}
        | {"msy": float(np.median(its.curve.msy().catch))}
        for name, its in draws.items()
    ]


def _warnings(fishery: Fishery, report: ImportReport | None) -> list[str]:
    runs = [f"{name}: {warning}" for name, run in (report.oms.items() if report else ()) for warning in run.warnings]
    guesses = [entry.source for entry in fishery.definition.inputs if entry.what == GUESSED]
    return [*cautions(fishery), *runs, *guesses, *filter(None, [fishery.definition.caveat])]


def _oms(report: ImportReport) -> list[dict[str, Any]]:
    return [{"name": name} | run.model_dump(exclude={"pairs"}) for name, run in report.oms.items()]


def _print(heading: str, notes: list[str]) -> None:
    if notes:
        lines = (textwrap.fill(printable(note), 110, initial_indent="  - ", subsequent_indent="    ") for note in notes)
        print(printable(heading), *lines, "", sep="\n")
