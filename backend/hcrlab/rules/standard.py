"""The field's well-known rules, which every fishery that has the data is offered as presets."""

from typing import Any, NamedTuple

from hcrlab.controls import Context
from hcrlab.language import sentences, tr

ON_AN_INDEX = ("islope1", "gb-slope", "itarget1", "it5", "it10", "ici", "sbt1")
MCC11: dict[str, Any] = {
    "steps": "0: 0.5; 0.5: 0.75; 0.75: 1; 1.15: 1.15; 1.25: 1.25; 1.35: 1.35; 1.45: 1.45; 1.55: 1.55; 1.65: 1.65; "
    "1.75: 1.75; 1.85: 1.85",
    "recent_years": 3,
    "interval": 3,
}
RFB_GROWTH = 0.32  # the k below which ICES uses rfb
NAMES = (*ON_AN_INDEX, "ices-2-over-3", "ices-rb", "ices-chr", "ices-rfb", "mcc11", "40-10", "perfect-fmsy")
ASSUMED_RATE = 0.1


class Standard(NamedTuple):
    label: str
    family: str
    parameters: dict[str, Any]
    source: str


def standard_rules(context: Context, target_harvest_rate: float | None) -> dict[str, Standard]:
    """DLMtool's `LHYear` is the last year of the history."""
    rate = {"harvest_rate": target_harvest_rate or ASSUMED_RATE, "straight": "catch"}
    source = (
        tr("The full harvest rate is the fishery's target.")
        if target_harvest_rate
        else tr("The full harvest rate is assumed: set it for this stock.")
    )
    return (_on_an_index(context) | _in_use(context) if context.indices else {}) | {
        "40-10": Standard(tr("40-10 on an assessment"), "hockey-stick", rate, source),
        "perfect-fmsy": Standard(tr("Perfect-knowledge F_MSY (reference only)"), "perfect-fmsy", {}, ""),
    }


def _in_use(context: Context) -> dict[str, Standard]:
    """Those that set real catch limits."""
    weights, ices = (
        {"weights": {next(iter(context.indices)): 1.0}},
        tr("ICES's settings, on the fishery's first index."),
    )
    assumed = tr("Fishing is assumed to have been sustainable in the last five past years: choose them for this stock.")
    rules = {
        "ices-2-over-3": Standard(tr("ICES 2 over 3"), "index-ratio", weights | {"interval": 2}, ices),
        "ices-rb": Standard(tr("ICES rb"), "rb", {}, ices),
        "ices-chr": Standard(tr("ICES chr"), "chr", {}, sentences(ices, assumed)),
    }
    if context.usual_lengths and context.usual_lengths.growth_rate < RFB_GROWTH:
        lengths = tr("Its lengths come from the model's growth, natural mortality and selectivity.")
        rules["ices-rfb"] = Standard(tr("ICES rfb"), "rfb", {}, sentences(ices, lengths))
    swordfish = tr("ICCAT's steps for North Atlantic swordfish, on this fishery's first index and current TAC.")
    return rules | {"mcc11": Standard(tr("MCC11: swordfish steps"), "index-steps", weights | MCC11, swordfish)}


def _on_an_index(context: Context) -> dict[str, Standard]:
    last, weights = context.last_year, {"weights": {next(iter(context.indices)): 1.0}}

    def rule(label: str, family: str, remark: str = "", **parameters: Any) -> Standard:
        return Standard(
            label,
            family,
            weights | parameters,
            sentences(tr("As in DLMtool 6.0.7, on the fishery's first index."), remark),
        )

    def stepping(percent: int) -> Standard:
        remark = tr("Its reference index is assumed to be the mean of the last five past years.")
        label = tr("IT{percent}: {percent}% steps to a target", percent=percent)
        return rule(label, "target-ratio", remark, recent_years=5, most_change=percent / 100)

    rules = (
        rule(tr("Islope1: a gentle slope"), "index-slope", gain=0.4, opening_share=0.8, opening_year=last + 2),
        rule(tr("GB_slope: slope on the last catch"), "index-slope", base="catch", most_change=0.2),
        rule(
            tr("Itarget1: an index target"), "index-target",
            recent_years=5, index_from=max(last - 9, context.first_year), target=1.5, threshold=0.8,
        ),
        stepping(5),
        stepping(10),
        rule(tr("ICI: steps on an unusual index"), "index-interval", base="catch"),
        rule(
            tr("SBT1: slope in the index's units"), "index-slope",
            base="catch", slopes="units", slope_years=10, gain=3, falling_gain=1.5,
        ),
    )  # fmt: skip
    return dict(zip(ON_AN_INDEX, rules, strict=True))
