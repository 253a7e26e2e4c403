"""hcrlab fit"""

from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from hcrlab.bundled.conditioning import with_public_data
from hcrlab.cli.options import check_writable, write_file, write_folder
from hcrlab.cli.printing import print_rows
from hcrlab.errors import HcrlabError, InputError, unknown
from hcrlab.fishery import Fishery, bundled_names, estimates
from hcrlab.fishery.estimates import Fitted
from hcrlab.fishery.folder import SEEDS
from hcrlab.fishery.text import parse_document
from hcrlab.fitting import fit as fit_fishery
from hcrlab.fitting.diagnostics import doubts
from hcrlab.fitting.profile import Profile, profile
from hcrlab.fitting.report import derived_rows, derived_values, failure, fit_report, reference_table
from hcrlab.fitting.retrospective import Retrospective, retrospective
from hcrlab.loading import folder_of
from hcrlab.loading.files import files_of, read_folder, tables_of

Checks = tuple[Profile | None, Retrospective | None]


def fit(
    fishery: Annotated[str, typer.Argument(help="A bundled fishery's name, or a folder.")],
    data: Annotated[Path | None, typer.Option(help="A folder with the tables to fit to.")] = None,
    om: Annotated[list[str] | None, typer.Option(help="An operating model. Default: all.")] = None,
    out: Annotated[Path | None, typer.Option(help="A new folder for the fitted fishery and its data.")] = None,
    diagnose: Annotated[bool, typer.Option("--diagnose", help="Add a likelihood profile and a retrospective.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print only JSON.")] = False,
) -> None:
    """Fit operating models to data. A folder fitted to its own tables gets an estimates.json."""
    folder = folder_of(fishery)
    if folder is None and fishery not in bundled_names():
        raise unknown("fishery", "fishery", fishery, bundled_names())
    if data and not data.is_dir():
        raise InputError("--data", f"{data} is not a folder")
    if out and out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError("--out", f"{out} already holds something. Name a new folder")
    in_place = folder / estimates.FILE if folder and not (data or out) else None
    if out:
        check_writable("--out", out / "fishery.toml" if out.exists() else out)
    elif in_place:
        check_writable("fishery", in_place)
    before = read_folder(folder, data) if folder else with_public_data(fishery, data)
    done: list[str] = []

    def tell(name: str, result: Fitted) -> None:
        done.append(name)
        if not json:
            _print_fit(name, result)

    fitted = fit_fishery(before, om, tell)
    failed = [name for name in done if not fitted.fits[name].converged]
    if out:
        written = ((folder or SEEDS / fishery) / "fishery.toml").read_bytes()
        # Its comments are worth keeping, but a [reading] section would misread the clean tables.
        as_written = {} if "reading" in parse_document("fishery.toml", written) else {"fishery.toml": written}
        write_folder("--out", out, files_of(fitted) | as_written)
    elif in_place:
        write_file("fishery", in_place, tables_of(fitted)[estimates.FILE])

    def checks(name: str) -> Checks:
        return (
            (profile(fitted, name), retrospective(fitted, name))
            if diagnose and fitted.models[name].fit and not fitted.models[name].production
            else (None, None)
        )

    if json:
        print(orjson.dumps({"oms": {name: _plain(fitted, name, checks(name)) for name in done}}).decode())
    else:
        for name in done:
            _print_checks(fitted, name, checks(name))
        print_rows(*reference_table(fitted, [name for name in done if name not in failed]))
        print(f"Wrote {out or in_place}" if out or in_place else "Nothing was written. To keep the fit, add --out DIR.")
    if failed:
        raise HcrlabError(f"the fit of {', '.join(failed)} failed: {failure(fitted.fits[failed[0]])}")


def _plain(fishery: Fishery, om: str, checks: Checks) -> dict[str, Any]:
    result = fishery.fits[om]
    plain = result.model_dump(exclude={"digest": True, "estimates": {"__all__": {"loadings"}}})
    plain |= {
        "derived": derived_values(fishery, om) if result.converged else {},
        "doubts": doubts(fishery, om, *checks),
    }
    return plain | {
        key: check.model_dump() for key, check in zip(("profile", "retrospective"), checks, strict=True) if check
    }


def _print_checks(fishery: Fishery, om: str, checks: Checks) -> None:
    if fishery.fits[om].converged:
        print_rows([f"{om}: from the estimates", "Value"], derived_rows(fishery, om))
    for check in (check for check in checks if check):
        print(f"{om}: {check.in_words()}")
    for doubt in doubts(fishery, om, *checks):
        print(f"{om}: Warning. {doubt}")


def _print_fit(om: str, result: Fitted) -> None:
    report = fit_report(result)
    print(f"{om}: {report.verdict}")
    print_rows(["Part of the objective", "Value"], report.components)
    print_rows(["Parameter", "Estimate", "Standard error"], report.estimates)
