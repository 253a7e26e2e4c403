"""What must be said beside every result of a fishery, or of one rule."""

from collections.abc import Callable, Iterator

from hcrlab.building.assessment import Reproduction
from hcrlab.engine.reference_points import msy
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.unfitted_data import first_open_year, years_with_values
from hcrlab.fitting.doubts import conflict, size_doubt
from hcrlab.language import cached_by_language
from hcrlab.performance.msy_statistics import uses_msy
from hcrlab.performance.scores import Scores
from hcrlab.rules import Rule


@cached_by_language(32)
def cautions(fishery: Fishery) -> list[str]:
    return [*_doubts(fishery), *_msy_below_limit(fishery, fishery.choose_oms())]


def alerts(fishery: Fishery) -> list[str]:
    """Those that bear on what the stakeholders' screens show. MSY does not, where the fishery is not managed by it."""
    return cautions(fishery) if uses_msy(fishery) else _doubts(fishery)


@cached_by_language(32)
def _doubts(fishery: Fishery) -> list[str]:
    oms = fishery.choose_oms()
    found = [*_first_of(size_doubt, fishery, oms), *_first_of(conflict, fishery, oms), *_unfitted_data(fishery, oms)]
    if kept := [om for om, fit in fishery.fits.items() if fit.kept]:
        found.append(f"{', '.join(kept)}: the data or the model have changed, and the earlier estimates were kept.")
    start, history = fishery.definition.start, fishery.history
    if (
        start.depletion == 1
        and not fishery.definition.assessment
        and history.catch[: history.years.index(start.year)].any()
    ):
        found.append(f"The model starts unfished in {start.year}, and leaves out the earlier catches. See start.year.")
    return found + (Reproduction.of(fishery, oms[0]).doubts() if fishery.definition.assessment else [])


def caveat(fishery: Fishery) -> str:
    return " ".join([fishery.definition.caveat, *cautions(fishery)]).strip()


def warnings_of(rule: Rule, scores: Scores) -> list[str]:
    """What a rule's settings rest on, and then what went amiss in its futures."""
    fishery, watched = scores.futures.fishery, rule.survey_index or ""
    if not rule.has_effect("survey_index") or watched in fishery.history.indices:
        return scores.warnings()
    index = fishery.models[scores.futures.oms[0]].indices[watched]
    assumed = (
        f"These results rest on an assumed scale for the {index.label}, which reads {index.unfished_value:g} when the "
        "stock is unfished. On another scale the trigger would cut the TAC, and close the fishery, more or less often."
    )
    return [assumed] * (index.catchability is None) + scores.warnings()


def _first_of(doubt: Callable[[Fishery, str], str | None], fishery: Fishery, oms: tuple[str, ...]) -> list[str]:
    """The first model's doubt stands for those of the rest."""
    doubted = {om: said for om in oms if (said := doubt(fishery, om))}
    return [f"{', '.join(doubted)}: {said}" for said in list(doubted.values())[:1]]


def _unfitted_data(fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    """An assessment counts as the fit of the years that it covers."""
    history, start = fishery.history, fishery.definition.start.year
    labels = {name: f"the {fishery.definition.indices[name].label}" for name in history.indices}
    lacking: dict[str, list[str]] = {}
    for om in (om for om in oms if not fishery.why_unfitted(om)):
        model = fishery.stated[om]
        plan = model.fit or FitPlan()
        if om in fishery.fits:
            unused = [labels[name] for name, how in plan.indices.items() if name in labels and not how.weight]
        else:
            unused = [labels[n] for n in labels if years_with_values(history, n)[-1] >= first_open_year(model)]
        weighed = [name for name, how in plan.compositions.items() if how.weight]
        unused += [f'the composition "{name}"' for name in fishery.compositions if name not in weighed]
        if unused:
            mend = " Fit it, to estimate its recent recruitment." * fishery.ignores_indices(om)
            said = f"the model has not been fitted to {' or '.join(unused)}, so its stock does not follow those data."
            lacking.setdefault(said + mend, []).append(om)
    yield from (f"{', '.join(having)}: {said}" for said, having in lacking.items())
    if early := [label for name, label in labels.items() if years_with_values(history, name)[0] < start]:
        yield f"The model starts in {start}, so it is not fitted to earlier values of {' or '.join(early)}."


def _msy_below_limit(fishery: Fishery, oms: tuple[str, ...]) -> Iterator[str]:
    points = fishery.definition.reference_points
    least = {om: min(stock.depletion for stock in msy(fishery, om)) for om in oms if not fishery.why_unfitted(om)}
    if low := {om: level for om, level in least.items() if level < points.limit}:
        yield (
            f"{', '.join(low)}: B_MSY, the stock size that gives the maximum sustainable yield, is as low as "
            f"{min(low.values()):.0%} of unfished, which is below the limit of {100 * points.limit:g}%. So a stock "
            "below its limit can look healthy against MSY"
            + (", and MSY is no guide to the catch." if points.managed_by == "target" else ", as on the Kobe plot.")
        )
