"""The likelihood profile and the retrospective."""

import math

import numpy as np

from hcrlab.figures.fit.frame import amount_axis, frame, years_axis
from hcrlab.figures.grid import Panel
from hcrlab.figures.style import DANGER, INK, LIVE, MUTED, SAVED, Spec, axis, faded, note, numbers, spelt_out, text
from hcrlab.fitting.profile import CUT_OFF, FAR_ENOUGH, Profile
from hcrlab.fitting.retrospective import Peel, Retrospective

MAX_PARTS = 5  # drawn by themselves; the rest are summed
FAR_APART = 8  # times: values that span more go on a logarithmic axis


def profile_figure(profile: Profile, narrow: bool) -> Spec:
    best, parts = profile.best, _parts(profile)
    titles = ["Misfit, against the best", f"Spawning stock at the start of {profile.year}"]
    short = [number for number, point in enumerate(profile.points) if not point.supplied]
    rows = 1 + len(parts) + bool(short)
    figure, (misfit, status) = frame(titles, narrow, rows, below=True, right=36)
    if not narrow and len(parts) > 3:
        figure["layout"]["margin"]["t"] += 19
        figure["layout"]["height"] += 19
    values = [point.value for point in profile.points]
    line = {"mode": "lines", "x": numbers(values), "showlegend": True}
    total = {"name": "Total", "y": numbers([point.objective - best.objective for point in profile.points])}
    heavy = {"mode": "lines+markers", "line": {"color": INK, "width": 2.5}, "marker": {"size": 5}}
    misfit.add(line | heavy | total)
    for (name, changes), colour in zip(parts.items(), (LIVE, *SAVED), strict=False):
        misfit.add(line | {"name": name, "y": numbers(changes), "line": {"color": colour, "width": 1.5}})
    depletion = np.array([100 * point.depletion for point in profile.points])
    drawn = {"name": "Against unfished", "y": numbers(depletion), "showlegend": False}
    status.add(line | heavy | drawn)
    if short:
        crosses = {"mode": "markers", "marker": {"symbol": "x", "color": DANGER, "size": 8}, "showlegend": True}
        places = {"x": numbers(np.take(values, short)), "y": numbers(depletion[short])}
        status.add(crosses | places | {"name": "Cannot supply the catches"})
    across = _scale(text(profile.label, 48) + text(f", {spelt_out(profile.unit)}") * bool(profile.unit), values) | {
        "showgrid": False
    }
    lowest = max(min((min(changes) for changes in parts.values()), default=0), -FAR_ENOUGH)
    misfit.axes(across, axis("negative log-likelihood", range=[min(lowest, 0) - 0.25, 1.4 * FAR_ENOUGH]))
    status.axes(across, amount_axis("% of unfished"))
    misfit.level(CUT_OFF, "95%")
    for panel in (misfit, status):
        ends = (values[0] if profile.low is None else profile.low, values[-1] if profile.high is None else profile.high)
        panel.shade_until(ends[1], ends[0])
        figure["layout"]["shapes"][-1]["fillcolor"] = faded(LIVE, 0.08)
    return figure


def _parts(profile: Profile) -> dict[str, list[float]]:
    """Each part of the objective against its value at the best point, for those that move; none if only one does."""
    best = profile.best
    changes = {
        name: np.array([point.components[name] - value for point in profile.points])
        for name, value in best.components.items()
    }
    moving = sorted((n for n in changes if np.ptp(changes[n]) > 0.01), key=lambda name: -np.ptp(changes[name]))
    apart = moving if len(moving) <= MAX_PARTS + 1 else moving[:MAX_PARTS]
    parts = {text(name.replace("_", " ").capitalize(), 40): changes[name].tolist() for name in apart}
    if rest := [changes[name] for name in moving if name not in apart]:
        parts[f"The other {len(rest)} parts"] = np.sum(rest, axis=0).tolist()
    return parts if len(moving) > 1 else {}


def retrospective_figure(retrospective: Retrospective, narrow: bool, unit: str) -> Spec:
    whole, rho = retrospective.whole, retrospective.rho
    titles = ["Spawning stock" + ", all together" * bool(whole.by_stock), "Against the fit to all the data"]
    rows = math.ceil((len(retrospective.peels) + 1) / (2 if retrospective.failed else 3))
    figure, (amount, change) = frame(titles, narrow, legend_rows=rows)
    fitted = [peel for peel in retrospective.peels if not peel.problem]
    for number, peel in enumerate([whole, *retrospective.peels] if not whole.problem else []):
        colour = (LIVE, *SAVED)[(number - 1) % (len(SAVED) + 1)] if number else INK
        trace = _line(retrospective.first_year, peel, colour, whole=not number)
        amount.add(trace | {"y": numbers(peel.spawning_biomass) or [None], "showlegend": True})
        if number and not peel.problem:
            against = np.divide(peel.spawning_biomass, whole.spawning_biomass[: len(peel.spawning_biomass)])
            change.add(trace | {"y": numbers(100 * (against - 1))})
    peaks = [max(peel.spawning_biomass, default=1) for peel in (whole, *fitted)]
    every = [value for peel in (whole, *fitted) for value in peel.spawning_biomass]
    across = years_axis(retrospective.first_year, whole.last_year)
    up = text(spelt_out(unit))
    amount.axes(across, _scale(up, every) if max(peaks) > FAR_APART * min(peaks) else amount_axis(up))
    change.axes(across, amount_axis("% difference") | {"zeroline": True, "zerolinecolor": INK, "hoverformat": "+.1f"})
    if rho is not None:
        figure["layout"]["annotations"][1]["text"] += f"  Mohn's rho {rho:+.2f}".replace("-", "−")
    for panel in [change] * (not fitted) + [amount] * bool(whole.problem):
        _say(
            panel,
            "The fit failed" if whole.problem else "Every refit failed" if retrospective.peels else "Too few years",
        )
    return figure


def _line(first: int, peel: Peel, colour: str, whole: bool) -> Spec:
    """With a dot at its end. A refit that failed keeps its place in the legend."""
    count = len(peel.spawning_biomass)
    name = "All the data" if whole else f"To {peel.last_year}" + ": failed" * bool(peel.problem)
    line = {"color": MUTED, "dash": "dot"} if peel.problem else {"color": colour, "width": 2.5 if whole else 1.5}
    end = {"size": [0] * (count - 1) + [8], "color": colour, "opacity": 1, "line": {"width": 0}}
    years = list(range(first, first + count)) or [peel.last_year]
    return {"mode": "lines+markers" if count else "lines", "name": name, "x": years, "line": line, "marker": end}


def _say(panel: Panel, words: str) -> None:
    panel.add({"x": [], "y": [], "name": words})
    panel.axes({}, {"showticklabels": False, "showgrid": False, "zeroline": False})
    place = (f"x{panel.suffix} domain", f"y{panel.suffix} domain")
    panel.figure["layout"]["annotations"].append(note(words, 0.5, 0.5, *place))


def _scale(title: str, values: list[float]) -> Spec:
    plain = axis(title, separatethousands=True, exponentformat="none", hoverformat=",.4~r")
    low, high = min(values), max(values)
    if low <= 0 or high <= FAR_APART * low:
        return plain
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = (1, 2, 5) if high < 100 * low else (1,)
    return plain | {"type": "log", "tickvals": [step * 10.0**power for power in powers for step in steps]}
