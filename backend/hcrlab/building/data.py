"""New data for a fishery: real series in place of simulated ones, corrections, and further years."""

import copy
from collections.abc import Sequence
from typing import Any

from hcrlab.errors import InputError, refuse, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns, newer_years
from hcrlab.importing.uploads import Chosen, Column, Upload, proportions
from hcrlab.reading import MAX_YEARS

AGES = "ages:"


def targets(fishery: Fishery) -> dict[str, str]:
    """What an uploaded column can stand for, with its label."""
    definition, labels = fishery.definition, {}
    for name, fleet in definition.fleets.items():
        labels[f"catch_{name}"] = f"{fleet.label} catch"
        labels |= {
            f"catch_{name}_{s}": f"{fleet.label} catch of {definition.label(s)}" for s in definition.population.stocks
        }
    labels = {name: label for name, label in labels.items() if name in fishery.document["history"]} | {"tac": "TAC"}
    for name, index in definition.indices.items():
        labels |= {name: index.label, f"{name}_cv": f"CV of the {index.label}"}
    return labels | {
        AGES + name: f"Proportions: {name}" for name in (definition.fit.compositions if definition.fit else ())
    }


def with_new_data(fishery: Fishery, uploads: Sequence[Upload], whole: bool, next_tac: float | None) -> Fishery:
    """Values replace those of the same years. With `whole`, an index or the proportions keep nothing of the old."""
    chosen, known, old = Chosen.of(uploads), targets(fishery), fishery.document["history"]
    if not (chosen.yearly or chosen.blocks) or chosen.at_age:
        raise InputError("files", "say what at least one column by year stands for")
    roles = [column.use.role for column in chosen.yearly] + [block.use.role for block in chosen.blocks]
    for place, role in enumerate(roles):
        allowed = [name for name in known if name.startswith(AGES) == (place >= len(chosen.yearly))]
        if role not in allowed:
            raise unknown("files", "series", role, allowed)
        if roles.count(role) > 1:
            raise InputError("files", f"two columns stand for the {known[role]}. Keep one")
    series = {
        name: {int(year): value for year, value in zip(old["year"], values, strict=True) if value is not None}
        for name, values in old.items()
        if name != "year"
    }
    catches = [name for name in series if name.startswith("catch_") and name not in fishery.definition.indices]
    for column in chosen.yearly:
        name = column.use.role
        in_tonnes = name in (*catches, "tac")
        values = column.tonnes() if in_tonnes else column.values(0.01 if column.unit == "%" else 1)
        series[name] = ({} if whole and not in_tonnes else series.get(name, {})) | values
    years, newer = _years(fishery, chosen.yearly, series, catches)
    rows = [*years, *newer]
    definition = copy.deepcopy(fishery.document["definition"])
    start = fishery.definition.start
    given = fishery.definition.assessment or fishery.definition.past.numbers
    if start.year == fishery.context.first_year and start.depletion == 1 and not given:
        definition["start"]["year"] = years.start  # it started unfished because that was the first catch known
    if added := years.stop - fishery.first_projection_year:
        _move_on(definition, fishery, series.setdefault("tac", {}), added, next_tac)
    elif next_tac is not None and any(year in newer for column in chosen.yearly for year in column.values()):
        advice = "Give that catch, or leave this blank to add only the index"
        raise InputError("next_tac", f"{years.stop} has no catch, so it is still the first projected year. {advice}")
    compositions = dict(fishery.compositions)
    for block in chosen.blocks:
        name = block.use.role.removeprefix(AGES)
        compositions[name] = ({} if whole else compositions.get(name, {})) | proportions(block)
    real = [known[name] for name in roles]
    source = f"As supplied: {', '.join(upload.cited for upload in uploads)}. They replace what other rows say of them."
    definition.setdefault("inputs", []).append(
        {"what": f"New data to {rows[-1]}: {', '.join(real)}", "status": "published", "source": source}
    )
    history: Columns = {"year": list(map(float, rows))}
    history |= {name: list(map(by_year.get, rows)) for name, by_year in series.items()}
    return Fishery(definition, history, compositions, fishery.document.get("estimates"))


def _years(
    fishery: Fishery, columns: Sequence[Column], series: dict[str, dict[int, Any]], catches: list[str]
) -> tuple[range, range]:
    """Those of the history, and those after it in which an index is already known."""
    given = {year: column for column in columns if column.use.role != "tac" for year in column.values()}
    first, last = min([fishery.context.first_year, *given]), max([fishery.context.last_year, *given])
    if last - first >= MAX_YEARS:
        raise InputError("files", f"the data would run from {first} to {last}, and the limit is {MAX_YEARS} years")
    withheld = [year for column in columns if column.use.role in catches for year in column.withheld]
    newer = newer_years(
        [*withheld, *(year for name in catches for year in series[name])],
        (year for name in fishery.definition.indices for year, value in series.get(name, {}).items() if value),
    )
    last = newer.start - 1 if newer and last < newer.stop else last
    by_role, advice = {column.use.role: column for column in columns}, "Every year needs a catch, even if it is 0"
    refuse(
        by_role[name].missing(year, advice)
        if name in by_role
        else InputError("files", f"there is no {targets(fishery)[name]} for {year}. {advice}")
        for name in catches
        for year in range(first, last + 1)
        if year not in series[name]
    )
    return range(first, last + 1), newer


def _move_on(
    definition: dict[str, Any], fishery: Fishery, tacs: dict[int, Any], added: int, next_tac: float | None
) -> None:
    """The years that were the future are now the past."""
    before, management = fishery.first_projection_year, definition["management"]
    now = before + added
    for year, tac in enumerate(management["agreed_tacs"][:added], before):
        tacs.setdefault(year, tac)
    ahead = management["agreed_tacs"][added:]
    next_tac = tacs.get(now) if next_tac is None else next_tac
    if next_tac is None and not ahead:
        raise InputError("next_tac", f"give the TAC for {now}, the first year that will be projected")
    management["agreed_tacs"] = ahead if next_tac is None else [next_tac, *ahead[1:]]
    residuals = definition.get("recruitment", {}).get("residuals", {})
    if residuals.get("random_from") == before:
        residuals["random_from"] = now
    for objective in definition.get("objectives", []):
        if period := objective.get("period"):
            objective["period"] = [max(year, now) for year in period]
