"""A search's candidates on the plot of catch against risk."""

from collections.abc import Sequence

from hcrlab.figures.style import INK, MUTED, Spec, factor, headed, note, numbers, text
from hcrlab.figures.tradeoff import framed
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.tuning.explore import on_front
from hcrlab.tuning.problem import Trial


def cloud(trials: Sequence[Trial], across: Statistic, name: str, marker: Spec) -> Spec:
    hover = f"%{{y:,.0f}} t<br>{text(across.label)}: %{{x:.2~f}} {text(across.unit)}"
    hover += f"<br>{tr('Yearly change in catch')}: %{{marker.color:.1f}} %"
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": numbers([trial.risk * factor(across.unit) for trial in trials]),
        "y": numbers([trial.catch for trial in trials]),
        "marker": marker | {"color": numbers([100 * trial.aav for trial in trials]), "coloraxis": "coloraxis"},
        "hovertemplate": hover + "<extra></extra>",
    }


def frontier(fishery: Fishery, risk: str, trials: Sequence[Trial], winners: int, names: Sequence[str] = ()) -> Spec:
    """The last `winners` of the trials are starred, with any `names`. A trace's `meta.rules` has its points' places."""
    across, count = statistic(fishery, risk), len(trials) - winners
    front = set(on_front(trials[:count], across.better != "higher"))
    edge, faint = {"line": {"color": INK, "width": 1}}, {"line": {"color": MUTED, "width": 0.6}}

    def those(unbeaten: bool, passing: bool) -> list[int]:
        return [n for n in range(count) if (n in front) == unbeaten and (not trials[n].failed) == passing]

    groups: list[tuple[str, list[int], Spec]] = [
        (tr("Beaten, fails an objective"), those(False, False), faint | {"size": 5, "symbol": "x", "opacity": 0.4}),
        (tr("Beaten, meets them all"), those(False, True), edge | {"size": 5, "opacity": 0.5}),
        (tr("On the front, fails an objective"), those(True, False), faint | {"size": 9, "symbol": "x"}),
        (tr("On the front, meets them all"), those(True, True), edge | {"size": 9}),
        (
            tr("Found"),
            list(range(count, len(trials))),
            {"size": 20, "symbol": "star", "line": {"color": "#d55e00", "width": 2}},
        ),
    ]
    data = [
        cloud([trials[n] for n in places], across, name, marker) | {"meta": {"rules": places}, "showlegend": False}
        for name, places, marker in groups
    ]
    for name, places, marker in groups:
        key = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "name": name, "showlegend": bool(places)}
        data.append(key | {"marker": marker | {"color": "#c9b96b", "size": min(marker["size"] + 2, 11)}})
    right = max((trial.risk * factor(across.unit) for trial in trials), default=0) or 1
    top = max((trial.catch for trial in trials), default=0) or fishery.context.catch_scale
    figure = framed(
        data, [], across, statistic(fishery, "catch_mean"), (-0.04 * right, 1.06 * right), (0, 1.1 * top), (1, 1)
    )
    named: dict[tuple[float, float], list[str]] = {}
    for name, trial in zip(names, trials[count:], strict=False):
        named.setdefault((trial.risk * factor(across.unit), trial.catch), []).append(name)
    for place, ((x, y), labels) in enumerate(sorted(named.items(), key=lambda at: -at[0][1])):
        arrow = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "standoff": 10, "ax": 44, "ay": 14 + 18 * place}
        words = f"<b>{text(', '.join(labels))}</b>"
        figure["layout"]["annotations"].append(
            note(words, x, y, "x", "y", INK, xanchor="left", bgcolor="white") | arrow
        )
    catches = [trial.catch for trial in trials if not trial.failed]
    finding = tr("No candidate meets every objective")
    if catches:
        finding = tr("Within the objectives, the catch can be up to {catch:,.0f} t a year", catch=max(catches))
    return headed(figure, finding, tr("Each point is a candidate. Press one to open it in Tune, or drag to zoom."))
