"""Finding a run's report among some files, and making a `SourceRun` of it."""

from pathlib import PurePosixPath
from typing import Any

import numpy as np

from hcrlab.errors import InputError
from hcrlab.importing.source import Files, SelectionError, SourceRun
from hcrlab.importing.stock_synthesis.benchmark import ReportedBenchmark
from hcrlab.importing.stock_synthesis.compact import by_group, nested
from hcrlab.importing.stock_synthesis.fishing import ReportedFishing
from hcrlab.importing.stock_synthesis.fleets import Names, ReportedFleets
from hcrlab.importing.stock_synthesis.indices import ReportedIndices
from hcrlab.importing.stock_synthesis.layout import Layout
from hcrlab.importing.stock_synthesis.recruitment import ReportedRecruitment
from hcrlab.importing.stock_synthesis.remarks import Remarks
from hcrlab.importing.stock_synthesis.report import HEAD, Report, as_text, parse, version_in
from hcrlab.importing.stock_synthesis.spawning import Spawning
from hcrlab.importing.stock_synthesis.stock import movement, natural_mortality, numbers_at_age, stock_mass
from hcrlab.importing.stock_synthesis.support import check_supported, run_warnings

TOLERANCE = 1e-4


def recognises(files: Files) -> bool:
    """Any of the program's outputs will do, so that a folder without its report is told what it lacks."""
    return any(version_in(head) for head in _heads(files).values())


def read(files: Files, select: str | None) -> SourceRun:
    """`select` is the folder of one report among several."""
    heads = _heads(files)
    reports = [file for file, head in heads.items() if _is_report(file, head)]
    if not reports:
        raise InputError("Report.sso", "is not among these files of Stock Synthesis. It is the one that hcrlab reads")
    if len(reports) > 1:
        folders = [str(PurePosixPath(file).parent) for file in reports]
        choices = dict(zip(folders if len(set(folders)) == len(reports) else reports, reports, strict=True))
        if (select or ".") not in choices:
            raise SelectionError(select, choices, "run")
        reports = [choices[select or "."]]
    folder = PurePosixPath(reports[0]).parent
    beside = {
        PurePosixPath(file).name: opener for file, opener in files.items() if PurePosixPath(file).parent == folder
    }
    # A damaged number shows as one that is not finite, which is refused where it is used.
    with np.errstate(all="ignore"):
        return _run(parse(reports[0], files[reports[0]]), beside, folder.name)


def _heads(files: Files) -> dict[str, str]:
    heads = {}
    for file, opener in files.items():
        with as_text(opener()) as text:
            heads[file] = text.read(HEAD)
    return heads


def _is_report(file: str, head: str) -> bool:
    named = PurePosixPath(file).name.lower() == "report.sso"
    return bool(version_in(head)) and (named or "Convergence_Level" in head)


def _run(report: Report, beside: Files, name: str) -> SourceRun:
    version, warnings, layout = check_supported(report), list(run_warnings(report)), Layout.of(report)
    numbers, mortality = numbers_at_age(report, layout), natural_mortality(report, layout)
    fishing, names = ReportedFishing.of(report, layout, numbers, mortality), Names(report)
    fleets, printed_mass = ReportedFleets(report, layout, fishing, names), stock_mass(report, layout)
    mass = fishing.gears[0].mass if printed_mass is None else printed_mass
    spawning = Spawning.of(report, layout, fishing, mass, beside)
    recruitment = ReportedRecruitment.of(report, layout, numbers, spawning)
    indices = ReportedIndices(report, layout, fishing, spawning, names)
    first = numbers[0, 0].reshape(layout.area_count, layout.sex_count, len(layout.morphs), -1)
    model = {
        "population": layout.population(),
        "biology": {
            "natural_mortality": by_group(layout, mortality),
            "mass": by_group(layout, mass),
            "spawning_output": by_group(layout, spawning.output[:, None]),
            "spawning_time": spawning.time,
        },
        "recruitment": recruitment.section,
        "start": {"year": layout.years.start},
        "fishing": fleets.caps(),
        "fleets": fleets.sections(),
        "indices": indices.sections,
        "movement": movement(report, layout),
        "past": {
            "numbers": {str(layout.years.start): nested(first, layout.areas, layout.sexes, layout.morph_names)},
            "recruits": recruitment.past,
            "fishing": fleets.past_rates(),
        },
    }
    history: dict[str, Any] = {"year": list(layout.history)}
    history |= {f"catch_{fleet}": tonnes for fleet, tonnes in fleets.landings(layout.history).items()}
    forecast, multiplier = fleets.landings(layout.forecast), recruitment.forecast_multiplier
    overrides = {"fleets": fleets.forecast_seasons(), "recruitment": {"multiplier": multiplier} if multiplier else {}}
    remarks = Remarks(layout, fleets, spawning, recruitment, indices)
    unit = "thousand pups" if recruitment.section["curve"] == "survival" else spawning.unit(report, mass)
    return SourceRun(
        name=name,
        program=f"Stock Synthesis {version}",
        model={key: section for key, section in model.items() if section},
        history=history | indices.series,
        spawning_unit=unit,
        ssb=dict(zip(layout.years, spawning.totals.tolist(), strict=True)),
        tolerance=TOLERANCE,
        given_past=False,
        forecast={
            year: {fleet: forecast[fleet][row] for fleet in forecast} for row, year in enumerate(layout.forecast)
        },
        forecast_model={key: section for key, section in overrides.items() if section},
        benchmark=ReportedBenchmark(report, layout, fleets, spawning, recruitment, beside).read(),
        taken=list(remarks.taken()),
        assumed=list(remarks.assumed(unit, printed_mass is not None)),
        left_out=list(remarks.left_out()),
        warnings=[*warnings, *spawning.warnings()],
    )
