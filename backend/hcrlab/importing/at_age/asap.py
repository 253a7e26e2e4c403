"""The .rdat file of ASAP 3, the Age Structured Assessment Program (Legault and Restrepo 1998)."""

import re
from pathlib import PurePosixPath

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.errors import InputError
from hcrlab.importing.at_age.r_printed import printed_object
from hcrlab.importing.at_age.r_value import RPart
from hcrlab.importing.at_age.results import AtAgeResults, SourceCurve, SourceIndex, Tables, consecutive, mean_by
from hcrlab.importing.at_age.texts import starting_as, text_of
from hcrlab.importing.source import Files, SelectionError

TOLERANCE = 1e-5  # it prints seven digits
BIOMASS, WHOLE_YEAR = 1, -1  # an index's unit, and its month
RECENT_VALUES = 10  # of an index, whose errors go on
FECUNDITY = "counts spawning output by a fecundity at age and not by mass, which is not supported"
_START = re.compile(r'info\s*=\s*structure\(list\([^()]*program\s*=\s*"ASAP')


def recognises(files: Files) -> bool:
    return any(starting_as(files, _START.search))


def read(files: Files, select: str | None) -> AtAgeResults:
    runs = {str(PurePosixPath(name).with_suffix("")): name for name in starting_as(files, _START.search)}
    name = select or (next(iter(runs)) if len(runs) == 1 else "")
    if name not in runs:
        raise SelectionError(select, runs)
    report = RPart(printed_object(runs[name], text_of(files, runs[name])), runs[name])
    with np.errstate(all="ignore"):
        return _results(PurePosixPath(name).name, report)


def time_of_year(month: float) -> float:
    """Month 1 is the start of the year."""
    return 0.5 if month == WHOLE_YEAR else min(max((month - 1) / 12, 0.0), 1.0)


def _results(name: str, report: RPart) -> AtAgeResults:
    numbers, options = report["N.age"], report["options"]
    years, ages = (
        consecutive(numbers.place, "year", numbers.labels(0)),
        consecutive(numbers.place, "age", numbers.labels(1)),
    )
    shape = (len(years), len(ages))
    if options["isfecund"].number(0):
        raise InputError(report.place, FECUNDITY)
    if not np.isfinite(report["like"]["lk.total"].array()).all():
        raise InputError(report.place, "this ASAP run has not converged: its likelihood is not a number")
    parts = {"numbers": numbers, "fishing": report["F.age"], "natural_mortality": report["M.age"]}
    parts |= {"mass": report["WAA.mats"]["WAA.ssb"], "maturity": report["maturity"]}
    tables = {quantity: part.array(*shape) for quantity, part in parts.items()}
    tables["spawning_time"] = np.full(shape, options["frac.yr.spawn"].number())
    landings = report["catch.obs"].array(None, len(years))
    results = AtAgeResults(
        name, "ASAP 3", report.place, years, ages, tables | _pooled(report, len(landings), shape), TOLERANCE,
        plus_group=True,
        landings=landings.sum(axis=0),
        ssb=report["SSB"].array(len(years)),
        mean_f_ages=(int(options["Freport.agemin"].number(0)), int(options["Freport.agemax"].number(0))),
    )  # fmt: skip
    notes = results.notes
    if len(landings) > 1:
        notes.assumed.append(f"The {len(landings)} fleets are pooled, so their shares of F stay as they lately were.")
    notes.assumed.append("The run has converged. An .rdat does not say: see that ASAP also wrote its .std file.")
    _add_curve(results, report)
    _add_indices(results, report)
    return results


def _pooled(report: RPart, fleets: int, shape: tuple[int, int]) -> Tables:
    def by_fleet(section: str, name: str) -> Floats:
        return np.array([report[section][f"{name}.fleet{fleet + 1}"].array(*shape) for fleet in range(fleets)])

    landed, discarded = by_fleet("fleet.FAA", "FAA.directed"), by_fleet("fleet.FAA", "FAA.discarded")
    return {
        "landed_share": ratio(landed.sum(axis=0), (landed + discarded).sum(axis=0), otherwise=1.0),
        "landed_mass": mean_by(by_fleet("WAA.mats", "WAA.catch"), landed),
        "discard_mass": mean_by(by_fleet("WAA.mats", "WAA.discard"), discarded),
    }


def _add_curve(results: AtAgeResults, report: RPart) -> None:
    """R = α S / (β + S). A steepness of 1 is how a run does without a curve."""
    curve = report["SR.parms"]
    if curve["SR.steepness"].number(1) > 0.999 or curve["SR.beta"].number() <= 0:
        results.notes.left_out.append("ASAP's curve, which is flat: it would give as many recruits with no spawners.")
        return
    alpha, beta, residuals = curve["SR.alpha"].number(), curve["SR.beta"].number(), report["SR.resids"]["logR.dev"]
    results.curve = SourceCurve(
        "beverton-holt", alpha / beta, 1 / beta, float(np.sqrt(np.mean(residuals.array() ** 2)))
    )


def _add_indices(results: AtAgeResults, report: RPart) -> None:
    """Its own catchability holds only for an index that the engine sees just as ASAP does."""
    observed, control = report["index.obs"].members, report["control.parms"]
    for number, (key, part) in enumerate(observed):
        values = part.array(None)
        unit, month, linked = (
            control[f"index.{name}"].array(len(observed))[number] for name in ("units.aggregate", "month", "sel.choice")
        )
        selectivity = report["index.sel"].array(len(observed), len(results.ages))[number]
        catchabilities = report["q.indices"].value.numbers
        alike = unit != BIOMASS and 1 <= month <= 13 and linked < 1
        alike = alike and catchabilities is not None and len(catchabilities) == len(observed)
        label = f"Index {number + 1}"
        results.indices.append(
            SourceIndex(
                label,
                time_of_year(float(month)),
                "mass" if unit == BIOMASS else "numbers",
                dict(zip(report["index.year"][key].array(len(values)).tolist(), values.tolist(), strict=True)),
                None if linked >= 1 else selectivity,
                float(report["q.indices"].array().flat[number]) if alike else None,
                float(report["index.sigma"][key].array(None)[-RECENT_VALUES:].mean()),
            )
        )
        if not alike:
            results.notes.assumed.append(
                f"{label} is taken {time_of_year(float(month)):.2f} into the year (ASAP's month is {month:g})"
                + ", at the stock's masses" * bool(unit == BIOMASS)
                + ". The engine does not see it quite as ASAP does, so its own series sets its catchability."
            )
