"""What a new fishery says of itself: its caveat, and where each input comes from."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any

from hcrlab.building.form import Form, Topic
from hcrlab.building.series import Yearly
from hcrlab.fishery import Fishery
from hcrlab.fitting.index_error import USUAL_SIGMA
from hcrlab.importing.uploads import Upload
from hcrlab.language import ENGLISH, cached_by_language, sentences, tr, tr_noop
from hcrlab.language_choice import in_language

Definition = dict[str, Any]
TOPICS: dict[Topic, tuple[str, list[str]]] = {
    "mortality": (tr_noop("Natural mortality"), ["biology.natural_mortality"]),
    "mass": (tr_noop("Ages, and mass at age"), ["population", "biology.mass"]),
    "maturity": (tr_noop("Maturity at age"), ["biology.maturity"]),
    "selectivity": (tr_noop("Selectivity"), ["fleets.*.selectivity", "indices.*.selectivity"]),
    "recruitment": (tr_noop("Steepness, and the variation in recruitment"), ["recruitment"]),
}
# Of an assessment, without a steepness and with one.
ON_RECRUITMENT = (
    tr_noop("Future recruitment follows a curve that is not the assessment's own."),
    tr_noop("Steepness is assumed."),
)
ON_PRODUCTION = tr_noop("The model has no ages, so its spawning stock is the whole stock that can be fished.")
# Stored fisheries have it, so it must stay in the catalogue.
EARLIER_DESCRIPTION = tr_noop("One stock, whose past follows an imported assessment.")


def describe(definition: Definition, form: Form, uploads: Sequence[Upload], data: Yearly) -> None:
    definition["inputs"] = [
        {"what": what, "status": status, "source": source, "keys": keys}
        for what, status, source, keys in _inputs(definition, form, ", ".join(upload.cited for upload in uploads), data)
    ]
    definition["description"] = tr_noop("One stock, in an age-structured production model.")
    if pooled := "production" in definition:
        definition["description"] = tr_noop("One stock, in a surplus-production model.")
    assumed = [topic for topic in TOPICS if form.standing.get(topic, "assumed") == "assumed"]
    with in_language(ENGLISH):
        definition["caveat"] = _caveat(form.simulated, data.has_real_future, ON_PRODUCTION * pooled, assumed)
    if form.simulated:
        definition["past_catch"] = "assumed"


def caveat_of_import(simulated: bool, indexed: bool, has_steepness: bool) -> str:
    with in_language(ENGLISH):
        return _caveat(simulated, indexed, ON_RECRUITMENT[has_steepness], ())


def stated_caveat(fishery: Fishery) -> str:
    """In the present language. One that `describe` wrote is stored in English, and is put together again."""
    stored, said = fishery.definition.caveat, fishery.definition.translated(fishery.definition.caveat)
    return _every_caveat().get(stored, stored) if said == stored else said


def _caveat(simulated: bool, indexed: bool, on_model: str, assumed: Sequence[Topic]) -> str:
    topics = "; ".join(tr(TOPICS[topic][0]).lower() for topic in assumed)
    return sentences(
        tr("The data are simulated, not real.") * simulated,
        tr("Its index is simulated.") * (not indexed),
        tr(on_model) if on_model else topics and tr("Assumed: {topics}.", topics=topics),
    )


@cached_by_language(8)
def _every_caveat() -> dict[str, str]:
    """By its English, as in the catalogue."""
    topics = [subset for size in range(len(TOPICS) + 1) for subset in combinations(TOPICS, size)]
    cases = list(product((False, True), (False, True), ("", *ON_RECRUITMENT, ON_PRODUCTION), topics))
    with in_language(ENGLISH):
        english = [_caveat(*case) for case in cases]
    return {stored: _caveat(*case) for stored, case in zip(english, cases, strict=True)}


def _inputs(definition: Definition, form: Form, files: str, data: Yearly) -> Iterator[tuple[str, str, str, list[str]]]:
    said = form.source or "No source was given."
    yield (
        "Catches and indices",
        "assumed" if form.simulated else "published",
        f"{'Simulated' if form.simulated else 'As supplied'}: {files}.",
        ["history.csv"],
    )
    pooled = "production" in definition
    if pooled:
        answers = f"From the answers: growth {form.growth}, and the {form.shape} curve."
        yield "The priors on growth and process error, the curve's shape", "assumed", answers, ["fit.parameters"]
    for topic, (what, keys) in () if pooled else TOPICS.items():
        yield what, form.standing.get(topic, "assumed"), said, keys
    yield (
        "The unfished stock, and what else is listed as fitted",
        "estimated",
        "By the fit.",
        ["production" if pooled else "recruitment.unfished_spawning_biomass", "fit"],
    )
    yield (
        "The stock's status in the first year" + " and now" * ("pins" in definition["fit"]),
        "assumed",
        "As entered.",
        ["start", "fit.pins"],
    )
    if any(name in data.history for name in data.indices):
        yield (
            "The indices' error",
            "estimated",
            "From their scatter about the model, and no less than any CVs. That of a short index is partly assumed.",
            ["indices"],
        )
    if not data.has_real_future:
        yield (
            f"A survey with an error of {USUAL_SIGMA:.0%}",
            "assumed",
            "No real index goes on, so one is simulated.",
            ["indices"],
        )
    yield "Each fleet's share of the TAC", "derived", "Its share of the last three years' catch.", ["fleets"]
    yield (
        "The TAC is caught exactly; the current TAC; the limit and the target",
        "assumed",
        "As entered.",
        ["management", "reference_points"],
    )
