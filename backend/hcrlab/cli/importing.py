"""hcrlab import"""

import json
import sys
import textwrap
from pathlib import Path
from typing import Annotated, Any

import typer

from hcrlab.building.imported import import_sources
from hcrlab.cautions import cautions
from hcrlab.cli.check import as_argument
from hcrlab.cli.options import check_empty, write_folder
from hcrlab.errors import InputError, printable
from hcrlab.fishery import Fishery
from hcrlab.fishery.import_report import ImportReport
from hcrlab.loading.files import files_of
from hcrlab.warmup import when_compiling

OPTIONS = {"break_at": "--break-at", "weights": "--weight"} | {
    name: f"--{name}" for name in ("select", "recruitment", "limit", "tac", "title")
}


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
    limit: Annotated[float | None, typer.Option(metavar="TONNES", help="The limit of the spawning stock.")] = None,
    tac: Annotated[
        float | None, typer.Option(metavar="TONNES", help="The first projected year's. By default the last catch.")
    ] = None,
    weight: Annotated[list[float] | None, typer.Option(help="Once for each source. By default they are equal.")] = None,
    title: Annotated[str | None, typer.Option(help="By default the source's name.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Make a fishery from an accepted assessment, and report how well the engine matches it."""
    check_empty("--out", out)
    try:
        with when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)):
            fishery = import_sources(
                sources, select=select, recruitment=recruitment, break_at=break_at, limit=limit, tac=tac,
                weights=weight, title=title,
            )  # fmt: skip
    except InputError as error:
        raise error.at(OPTIONS.get(error.field, error.field)) from None
    report, files = fishery.definition.imported, files_of(fishery)
    assert report is not None
    warnings = _warnings(fishery, report)
    write_folder("--out", out, files)
    if as_json:
        print(json.dumps({"oms": _oms(report), "warnings": warnings}, ensure_ascii=False))
        return
    for name, run in report.oms.items():
        _print(f"{name}, from {run.source} ({run.program})", run.findings)
        _print("From our MSY to the source's", [f"{step.change}: {step.landings:,.0f} t" for step in run.msy_steps])
        for heading, notes in (("Taken", run.taken), ("Assumed", run.assumed), ("Left out", run.left_out)):
            _print(heading, notes)
    _print("Assumed for the fishery", report.assumed)
    _print("Cautions", warnings)
    path = as_argument(out)
    print(f"Wrote {', '.join(files)} in {out}. Next:\n  hcrlab run {path}\n  hcrlab serve {path}")


def _warnings(fishery: Fishery, report: ImportReport) -> list[str]:
    runs = [f"{name}: {warning}" for name, run in report.oms.items() for warning in run.warnings]
    return [*cautions(fishery), *runs, *filter(None, [fishery.definition.caveat])]


def _oms(report: ImportReport) -> list[dict[str, Any]]:
    return [{"name": name} | run.model_dump(exclude={"pairs"}) for name, run in report.oms.items()]


def _print(heading: str, notes: list[str]) -> None:
    if notes:
        lines = (textwrap.fill(printable(note), 110, initial_indent="  - ", subsequent_indent="    ") for note in notes)
        print(printable(heading), *lines, "", sep="\n")
