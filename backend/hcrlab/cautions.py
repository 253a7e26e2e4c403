"""What must be said beside every result of a fishery, or of one rule."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.building.provenance import stated_caveat
from hcrlab.engine.reference_points import msy
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.unfitted_data import first_open_year, years_with_values
from hcrlab.fitting.diagnostics import conflict, fit_cautions, size_doubt
from hcrlab.fitting.residuals import understated_error
from hcrlab.importing.assessment import Reproduction
from hcrlab.importing.doubts import import_doubts
from hcrlab.importing.indices import has_ended
from hcrlab.language import cached_by_language, listed, sentences, tr
from hcrlab.performance.msy_statistics import uses_b_msy
from hcrlab.performance.scores import Scores
from hcrlab.performance.status import AMOUNT, OF_MSY, OF_UNFISHED, StockStatus
from hcrlab.rules import Rule

FAR_BELOW, FAR_ABOVE = 100, 10  # times


@cached_by_language(32)
def cautions(fishery: Fishery) -> list[str]:
    return [*_doubts(fishery), *_msy_below_limit(fishery, fishery.choose_oms())]


def alerts(fishery: Fishery) -> list[str]:
    """Those that bear on what the stakeholders' screens show. MSY does not, where the fishery is not managed by it."""
    return cautions(fishery) if uses_b_msy(fishery) else _doubts(fishery)


@cached_by_language(32)
def _doubts(fishery: Fishery) -> list[str]:
    oms = fishery.choose_oms()
    doubts = [*_first_of(size_doubt, fishery, oms), *_first_of(conflict, fishery, oms), *_unfitted_data(fishery, oms)]
    doubts += [*_limit_out_of_scale(fishery, oms), *_first_of(understated_error, fishery, oms), *_ended(fishery)]
    if kept := [om for om, fit in fishery.fits.items() if fit.kept]:
        said = tr("the data or the model have changed, and the earlier estimates were kept.")
        doubts.append(_of(kept, said))
    start, history = fishery.definition.start, fishery.history
    if (
        start.depletion == 1
        and not (fishery.definition.assessment or fishery.definition.past.numbers)
        and history.catch[: history.years.index(start.year)].any()
    ):
        doubts.append(
            tr(
                "The model starts unfished in {year}, and leaves out the earlier catches. See start.year.",
                year=start.year,
            )
        )
    doubts += Reproduction.of(fishery, oms[0]).doubts() if fishery.definition.assessment else []
    ready = [om for om in oms if not fishery.why_unfitted(om)]
    if fishery.definition.imported or fishery.definition.assessment:
        doubts += _by_kind({om: import_doubts(fishery, om) for om in ready if not fishery.models[om].production})
    return [*_tac_out_of_scale(fishery), *_by_kind({om: _of_the_fit(fishery, om) for om in ready}), *doubts]


def _of_the_fit(fishery: Fishery, om: str) -> dict[str, str]:
    """Pins that the inputs mark as published were imposed knowingly, so a conflict is left to the diagnostics."""
    published = any(entry.status == "published" and "fit.pins" in entry.keys for entry in fishery.definition.inputs)
    return {
        kind: said
        for kind, said in fit_cautions(fishery, om).items()
        if not (published and kind.startswith("conflict"))
    }


def caveat(fishery: Fishery) -> str:
    return " ".join([stated_caveat(fishery), *cautions(fishery)]).strip()


def warnings_of(rule: Rule, scores: Scores) -> list[str]:
    """What a rule's settings rest on, and then what went amiss in its futures."""
    fishery, om = scores.futures.fishery, scores.futures.oms[0]
    units = rule.unit_warnings(fishery.context, lambda index: _past_values(fishery, om, index))
    return [*units, *_assumed_scale(rule, fishery, om), *scores.warnings()]


def _past_values(fishery: Fishery, om: str, index: str) -> Floats:
    """The real ones, or else those of one simulated past."""
    if index in fishery.history.indices:
        return np.array(list(fishery.history.measured(index).values()))
    if index not in fishery.indices:
        return np.zeros(0)
    record = scenario_for(SimulationSpec.of(fishery, oms=[om], replicates=1)).record
    values: Floats = np.exp(record.log_indices[list(fishery.indices).index(index), :, 0])
    return values


def _assumed_scale(rule: Rule, fishery: Fishery, om: str) -> list[str]:
    watched = rule.survey_index or ""
    if not rule.has_effect("survey_index") or watched in fishery.history.indices:
        return []
    index = fishery.models[om].indices[watched]
    assumed = tr(
        "These results rest on an assumed scale for the {index}, which reads {value:g} when the stock is unfished. On "
        "another scale the trigger would cut the TAC, and close the fishery, more or less often.",
        index=fishery.context.indices[watched],
        value=index.unfished_value,
    )
    return [assumed] * (index.catchability is None)


def _of(oms: Iterable[str], said: str) -> str:
    return tr("{oms}: {caution}", oms=", ".join(oms), caution=said)


def _first_of(doubt: Callable[[Fishery, str], str | None], fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    return _by_kind({om: {doubt: said} for om in oms if (said := doubt(fishery, om))})


def _by_kind(doubts: Mapping[str, Mapping[Any, str]]) -> Iterator[str]:
    """From each model's doubts by kind. The first model's doubt of a kind stands for those of the rest."""
    for kind in dict.fromkeys(kind for of_one in doubts.values() for kind in of_one):
        having = [om for om in doubts if kind in doubts[om]]
        yield _of(having, doubts[having[0]][kind])


def _unfitted_data(fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    """An assessment counts as the fit of the years that it covers."""
    history, start = fishery.history, fishery.definition.start.year
    names = {name: fishery.definition.translated(fishery.definition.indices[name].label) for name in history.indices}
    labels = {name: tr("the {index}", index=label) for name, label in names.items()}
    lacking: dict[str, list[str]] = {}
    for om in (om for om in oms if not fishery.why_unfitted(om)):
        model = fishery.stated[om]
        plan = model.fit or FitPlan()
        if om in fishery.fits:
            unused = [labels[name] for name, how in plan.indices.items() if name in labels and not how.weight]
        else:
            unused = [labels[n] for n in labels if years_with_values(history, n)[-1] >= first_open_year(model)]
        weighed = [name for name, how in plan.compositions.items() if how.weight]
        unused += [tr('the composition "{name}"', name=name) for name in fishery.compositions if name not in weighed]
        if unused:
            mend = tr("Fit it, to estimate its recent recruitment.") * fishery.ignores_indices(om)
            said = tr(
                "the model has not been fitted to {data}, so its stock does not follow those data.",
                data=listed(unused, alternatives=True),
            )
            lacking.setdefault(sentences(said, mend), []).append(om)
    yield from (_of(having, said) for said, having in lacking.items())
    if early := [label for name, label in labels.items() if years_with_values(history, name)[0] < start]:
        yield tr(
            "The model starts in {year}, so it is not fitted to earlier values of {indices}.",
            year=start,
            indices=listed(early, alternatives=True),
        )


def _ended(fishery: Fishery) -> Iterator[str]:
    """Where rules are tested on an index that nobody may be measuring. An import says so in its own caveat."""
    history, definition = fishery.history, fishery.definition
    for name in (name for name in fishery.indices if name in history.indices):
        years = list(history.measured(name))
        if "ended" not in definition.indices[name].model_fields_set and has_ended(years, history.years[-1]):
            yield tr(
                "The {index} has no value since {year}, but is simulated as going on. Say whether it has ended, in "
                "{key}.",
                index=fishery.context.indices[name],
                year=years[-1],
                key=f"indices.{name}.ended",
            )
    if history.indices and not (fishery.indices.keys() & history.indices.keys() or definition.imported):
        yield tr(
            "No real index goes on after {year}. Rules are tested on a simulated one, which would have to be started.",
            year=max(max(history.measured(name)) for name in history.indices),
        )


def _limit_out_of_scale(fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    """A fraction that was left in place of an amount, or an amount in another unit, would show no risk at all."""
    status = StockStatus(fishery)
    if status.basis is not AMOUNT:
        return
    limits = status.by_stock["limit"].values()
    doubted = [
        om
        for om in oms
        if not fishery.why_unfitted(om)
        and any(limit < best.spawners / FAR_BELOW for limit, best in zip(limits, msy(fishery, om), strict=True))
    ]
    if doubted:
        said = tr(
            "the limit is {level}. That is under a hundredth of the stock that gives the maximum sustainable yield, "
            "so the risks may be far too low. Check its unit.",
            level=status.limit.words,
        )
        yield _of(doubted, said)


def _tac_out_of_scale(fishery: Fishery) -> Iterator[str]:
    """A TAC in pounds or kilograms, beside catches that were converted to tonnes, would empty the stock at once."""
    tac, most = max(fishery.definition.management.agreed_tacs), float(fishery.history.catch.sum(axis=1).max())
    if 0 < FAR_ABOVE * most < tac:
        yield tr(
            "The agreed TAC of {tac:,.0f} t is {times:,.0f} times the largest past catch, and every future starts by "
            "taking it. Check that it is in tonnes, in {key}.",
            tac=tac,
            times=tac / most,
            key="management.agreed_tacs",
        )


def _at_msy(status: StockStatus, om: str) -> float:
    """The worst-off stock at B_MSY, on the scale of the limit."""
    stocks = msy(status.fishery, om)
    if status.basis is AMOUNT:
        limits = status.by_stock["limit"].values()
        return status.limit.value * min(best.spawners / limit for best, limit in zip(stocks, limits, strict=True))
    return 1.0 if status.basis is OF_MSY else min(best.depletion for best in stocks)


def _msy_below_limit(fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    points, status = fishery.definition.reference_points, StockStatus(fishery)
    limit = status.limit.value
    least = {om: _at_msy(status, om) for om in oms if not fishery.why_unfitted(om)}
    if low := {om: level for om, level in least.items() if level < limit}:
        warning = (
            tr(
                "B_MSY, the stock size that gives the maximum sustainable yield, is as low as {least:.0%} of unfished, "
                "which is below the limit of {limit:g}%.",
                least=min(low.values()),
                limit=100 * limit,
            )
            if status.basis is OF_UNFISHED
            else tr(
                "B_MSY, the stock size that gives the maximum sustainable yield, is as low as {least:.0%} of the "
                "limit.",
                least=min(low.values()) / limit,
            )
        )
        so = (
            tr("So a stock below its limit can look healthy against MSY, and MSY is no guide to the catch.")
            if points.managed_by == "target"
            else tr("So a stock below its limit can look healthy against MSY, as on the Kobe plot.")
        )
        yield _of(low, sentences(warning, so))
