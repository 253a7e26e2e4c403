"""What must be said beside every result that rests on an imported assessment.

It is worked out from the model as it now is, so it also covers any later change.
"""

from collections.abc import Iterator

import numpy as np

from hcrlab.engine.age_structured.conditioning import at_estimates
from hcrlab.engine.reference_points import msy, yield_curves
from hcrlab.fishery import Fishery
from hcrlab.fishery.import_report import RunReport
from hcrlab.importing.steps import step_doubts
from hcrlab.importing.trajectory import Trajectory, worst_gap
from hcrlab.language import tr

FAR_UNFISHED = 4.0  # times the most spawners of the past
FAR_RECRUITS = 2.0  # times the past's mean, or that many times fewer
JUMP, OFF_SOURCE = 0.2, 0.1  # from the year before; from the source's own value
OFF_CATCH = 0.2
RECENT_YEARS = 10


def under_first_tac(fishery: Fishery, om: str) -> Trajectory:
    tac, fleets = fishery.definition.management.agreed_tacs[0], fishery.models[om].fleets
    catch = {name: tac * fleet.share for name, fleet in fleets.items()}
    return Trajectory.of(at_estimates(fishery, om), fishery.history, [catch])


def import_doubts(fishery: Fishery, om: str) -> dict[str, str]:
    """By their kind."""
    imported, run = fishery.definition.imported, under_first_tac(fishery, om)
    report = imported.oms.get(om, imported.oms[imported.base]) if imported else None
    doubts = {
        "mismatch": _mismatch(run, report) if report else (),
        "catch": _other_catch(fishery, run) if report else (),
        "steps": step_doubts(report) if report else (),
        "jump": _jump(fishery, om, run, report),
        "unfished": _far_unfished(fishery, om, run),
        "recruits": _far_recruits(fishery, om, run),
    }
    return {kind: said for kind, doubt in doubts.items() for said in doubt}


def _mismatch(run: Trajectory, report: RunReport) -> Iterator[str]:
    source = dict(zip(report.years, report.source_ssb, strict=True))
    past = {year: value for year, value in source.items() if year <= min(report.last_year, run.past[-1])}
    gaps = worst_gap(run.ssb, past), worst_gap(dict(zip(report.years, report.ssb, strict=True)), source)
    gap, year = max(gaps)
    if gap > report.tolerance:
        yield tr(
            "the model does not match the imported assessment: its spawning stock is out by {percent:g}% in {year}.",
            percent=float(f"{100 * gap:.2g}"),
            year=year,
        )


def _other_catch(fishery: Fishery, run: Trajectory) -> Iterator[str]:
    """A TAC is set against the last recorded catches, so the source's fishing must land about as much."""
    years, landed, recorded = run.past[-3:], run.landed[-3:], fishery.history.catch[-3:].sum(axis=1)
    odd = np.abs(landed - recorded) > OFF_CATCH * np.maximum(recorded, recorded.mean())
    if odd.sum() > 1 or recorded[-1] < landed[-1] / 2 - OFF_CATCH * recorded.mean():
        yield tr(
            "The assessment's numbers imply a catch far from the recorded one in {years}.",
            years=", ".join(str(year) for year, is_odd in zip(years, odd, strict=True) if is_odd),
        )


def _jump(fishery: Fishery, om: str, run: Trajectory, report: RunReport | None) -> Iterator[str]:
    """Against the source's own figure if it has one, and else against the changes of the last years."""
    first, ssb = run.past.stop, run.ssb
    stated = dict(zip(report.years, report.source_ssb, strict=True)).get(first) if report else None
    if stated and not fishery.models[om].spawns_late:
        if abs(ssb[first] / stated - 1) > OFF_SOURCE:
            yield tr(
                "the future starts in {year} with {share:.0%} of the spawning stock that the assessment has then.",
                year=first,
                share=ssb[first] / stated,
            )
        return
    recent = [ssb[year] for year in range(max(first - RECENT_YEARS - 1, run.past.start), first + 1)]
    changes = np.abs(np.diff(np.log(np.maximum(recent, 1e-300))))
    if recent[-2] > 0 and changes[-1] > max([np.log1p(JUMP), *changes[:-1]]):
        yield tr(
            "the spawning stock jumps as the future starts: in {year} it is {share:.0%} of that of the year before.",
            year=first,
            share=recent[-1] / recent[-2],
        )


def _far_unfished(fishery: Fishery, om: str, run: Trajectory) -> Iterator[str]:
    """Under the first year's biology, which shares of unfished are taken of, or the future's."""
    future = sum(curve.at(0.0).spawners for curve in yield_curves(fishery, om))
    unfished = max(future, float(at_estimates(fishery, om).curve.unfished_spawners.sum()))
    if (times := unfished / (run.spawners[: len(run.past)].sum(axis=1).max() or np.inf)) > FAR_UNFISHED:
        yield tr(
            "the unfished stock is {times:,.1f} times the largest in the assessment. Shares of unfished, and futures "
            "with little fishing, lie far beyond the data.",
            times=times,
        )


def _far_recruits(fishery: Fishery, om: str, run: Trajectory) -> Iterator[str]:
    """At the stock that gives MSY against the whole past; and at the last years' spawners against their recruits."""
    curve, count = at_estimates(fishery, om).curve, len(run.past)
    at_msy_spawners = np.array([[stock.spawners] for stock in msy(fishery, om)])
    if not all(stock.at(0.0).spawners for stock in yield_curves(fishery, om)):
        yield tr("with its recent growth, mortality and recruitment, the stock dies out even with no fishing.")
        return
    recruits = run.recruits[:count].sum(axis=1)
    at_msy = curve.expected(at_msy_spawners).sum()
    rows = np.arange(count)[-RECENT_YEARS:]
    parents = run.spawners[np.maximum(rows - fishery.models[om].recruitment.lag, 0)]
    lately = curve.expected(parents.T).sum(axis=0).mean()
    for expected, seen in ((at_msy, recruits), (lately, recruits[rows])):
        if seen.any() and not 1 / FAR_RECRUITS < expected / seen.mean() < FAR_RECRUITS:
            yield tr(
                "future recruits are about {times:,.1f} times the average of {first} to {last}, so future catches "
                "rest on the stock-recruit curve more than on the data.",
                times=expected / seen.mean(),
                first=run.past.stop - len(seen),
                last=run.past[-1],
            )
            return
