"""What a new fishery says of itself: its caveat, and where each input comes from."""

from collections.abc import Iterator, Sequence
from typing import Any

from hcrlab.building.form import Form, Topic
from hcrlab.building.series import USUAL_SIGMA
from hcrlab.building.uploads import Upload

Definition = dict[str, Any]
TOPICS: dict[Topic, tuple[str, list[str]]] = {
    "mortality": ("Natural mortality", ["biology.natural_mortality"]),
    "mass": ("Ages, and mass at age", ["population", "biology.mass"]),
    "maturity": ("Maturity at age", ["biology.maturity"]),
    "selectivity": ("Selectivity", ["fleets.*.selectivity", "indices.*.selectivity"]),
    "recruitment": ("Steepness, and the variation in recruitment", ["recruitment"]),
}


def describe(definition: Definition, form: Form, uploads: Sequence[Upload], indexed: bool) -> None:
    definition["inputs"] = [
        {"what": what, "status": status, "source": source, "keys": keys}
        for what, status, source, keys in _inputs(
            definition, form, ", ".join(upload.name for upload in uploads), indexed
        )
    ]
    assessed = "assessment" in definition
    definition["description"] = (
        "One stock, whose past follows an imported assessment."
        if assessed
        else "One stock, in an age-structured production model."
    )
    caveats = ["The data are simulated, not real."] * form.simulated + ["Its index is simulated."] * (not indexed)
    assumed = [TOPICS[topic][0].lower() for topic in TOPICS if form.standing.get(topic, "assumed") == "assumed"]
    caveats.append("Steepness is assumed." if assessed else f"Assumed: {'; '.join(assumed)}." if assumed else "")
    definition["caveat"] = " ".join(caveats).strip()
    if form.simulated:
        definition["past_catch"] = "assumed"


def _inputs(definition: Definition, form: Form, files: str, indexed: bool) -> Iterator[tuple[str, str, str, list[str]]]:
    said = form.source or "No source was given."
    yield (
        "Catches and indices",
        "assumed" if form.simulated else "published",
        f"{'Simulated' if form.simulated else 'As supplied'}: {files}.",
        ["history.csv"],
    )
    if "assessment" in definition:
        yield (
            "Past numbers, biology and selectivity at age",
            "estimated",
            f"The imported assessment. {said}",
            ["assessment.csv"],
        )
        yield (
            "Future biology and selectivity",
            "derived",
            "The means of the assessment's last three years.",
            ["biology", "fleets.*.selectivity"],
        )
        yield (
            "The unfished stock, and the variation in recruitment",
            "derived",
            "From the assessment's spawners and recruits, at the steepness.",
            ["recruitment"],
        )
        yield "Steepness", form.standing.get("recruitment", "assumed"), said, ["recruitment.steepness"]
    else:
        for topic, (what, keys) in TOPICS.items():
            yield what, form.standing.get(topic, "assumed"), said, keys
        yield (
            "The unfished stock, and what else is listed as fitted",
            "estimated",
            "By the fit.",
            ["recruitment.unfished_spawning_biomass", "fit"],
        )
        yield (
            "The stock's status in the first year" + " and now" * bool(form.status),
            "assumed",
            "As entered.",
            ["start", "fit.pins"],
        )
    if indexed:
        yield (
            "The indices' error",
            "estimated",
            "From their CVs where given, and else their scatter about the model.",
            ["indices"],
        )
    else:
        yield (
            f"A survey with an error of {USUAL_SIGMA:.0%}",
            "assumed",
            "No index was given, so one is simulated.",
            ["indices"],
        )
    yield "Each fleet's share of the TAC", "derived", "Its share of the last three years' catch.", ["fleets"]
    yield (
        "The TAC is caught exactly; the current TAC; the limit and the target",
        "assumed",
        "As entered.",
        ["management", "reference_points"],
    )
