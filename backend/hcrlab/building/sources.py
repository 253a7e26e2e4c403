"""Importing files: an accepted assessment, or else tables of catches and indices."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hcrlab.building.from_tables import Answers, are_tables, production_fishery
from hcrlab.building.imported import Choices, imported_fishery
from hcrlab.errors import InputError, plain_errors, refuse
from hcrlab.fishery import Fishery
from hcrlab.importing.files import Source, open_source


def import_sources(
    sources: str | Path | Iterable[str | Path],
    *,
    select: str | None = None,
    recruitment: str | None = None,
    break_at: float | None = None,
    recruit_years: tuple[int, int] | None = None,
    residuals: str | None = None,
    tac_of: str | None = None,
    survey_masses: Mapping[str, str | Path] | None = None,
    limit: float | None = None,
    tac: float | None = None,
    weights: Sequence[float] | None = None,
    title: str | None = None,
    growth: str | None = None,
    first_status: str | float | None = None,
    status: str | float | None = None,
    shape: str | None = None,
    process_sigma: float | None = None,
    unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    goes_on: Mapping[str, bool] | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Fishery:
    """Make a fishery, ready to tune, from an assessment or from tables of catches and indices.

    - `sources`: the path of a folder, a zip or a file. Several assessments make a reference set.
    - `select`: the stock, in a file of several; or the run, in a folder of several.
    - `tac`: the TAC of the first projected year, in tonnes. By default the last year's landings.
    - `title`: the fishery's title.

    For an assessment, whose import report is then the fishery's `definition.imported`:

    - `recruitment`: the curve to fit: "beverton-holt", "ricker", "segmented" or "resampled". By default the source's
      own, or else segmented.
    - `break_at`: the spawning output below which recruits fall, in the source's unit. By default it is fitted.
    - `recruit_years`: the first and last year of the recruits that are fitted or resampled.
    - `residuals`: "normal", or "smoothed" to draw future residuals from the fitted curve's own.
    - `tac_of`: "landings", or "catch" if discards count against the TAC.
    - `survey_masses`: by survey, the path of a table of its own masses at age.
    - `limit`: the limit reference point, in the source's unit of spawning output.
    - `weights`: a weight for each source. By default they are equal.

    For tables, which give a fitted surplus-production model:

    - `growth`: how fast the stock rebuilds: "very-slow", "slow", "medium", "fast" or "no-prior".
    - `first_status` and `status`: the stock in the first year, and now: a share of unfished, or "unfished", "high",
      "medium", "low" or "very-low". Catches with no index need the second.
    - `shape`: "schaefer", the default; "fox"; or "pella-tomlinson".
    - `process_sigma`: the process error that is expected. 0 turns it off.
    - `unit`: that of the catch, if its heading does not say. By default tonnes.
    - `columns`: by heading, a role in place of the guess: "catch", "cpue", "survey", "cv", "tac" or "none".
    - `goes_on`: by heading, whether an index will be measured again.
    - `reading`: how to read the tables, with the keys of a fishery's `[reading]`.
    """
    with plain_errors():
        choices = Choices.model_validate(
            {"select": select, "recruitment": recruitment, "break_at": break_at, "limit": limit, "tac": tac}
            | {"weights": weights, "title": title, "recruit_years": recruit_years, "residuals": residuals}
            | {"tac_of": tac_of}
        )
        answers = Answers.model_validate(
            {"growth": growth, "first_status": first_status, "status": status, "shape": shape, "unit": unit}
            | {"process_sigma": process_sigma, "columns": columns or {}, "reading": reading or {}}
            | {"goes_on": goes_on or {}}
        )
    paths = [Path(path) for path in ([sources] if isinstance(sources, str | Path) else sources)]
    opened = [open_source(path) for path in paths]
    if len({source.name for source in opened}) < len(opened):  # as in low/Report.sso and high/Report.sso
        opened = [
            one._replace(name=f"{path.resolve().parent.name}/{one.name}")
            for one, path in zip(opened, paths, strict=True)
        ]
    masses = {survey: open_source(path) for survey, path in (survey_masses or {}).items()}
    return fishery_from(opened, choices, answers, masses)


def fishery_from(
    sources: Sequence[Source], choices: Choices, answers: Answers, survey_masses: Mapping[str, Source] | None = None
) -> Fishery:
    if are_tables(sources):
        idle = choices.model_dump(exclude={"title", "tac", "select"}, exclude_none=True)
        idle |= {"survey_masses": survey_masses} if survey_masses else {}
        refuse(InputError(name, "this is for an assessment, and not for a table of catches") for name in idle)
        return production_fishery(sources, choices, answers)
    idle = answers.model_dump(exclude_defaults=True)
    refuse(InputError(name, "this is for a table of catches, and not for an assessment") for name in idle)
    return imported_fishery(sources, choices, survey_masses)
