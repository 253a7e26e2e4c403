"""The three rules that a frontier comes down to: cautious, balanced and bold."""

from collections.abc import Sequence

import numpy as np

from hcrlab.fishery.definition import MeaningfulChange
from hcrlab.language import tr, tr_noop
from hcrlab.performance.dominance import beaten_by
from hcrlab.tuning.problem import Trial

NAMES = {"cautious": tr_noop("Cautious"), "balanced": tr_noop("Balanced"), "bold": tr_noop("Bold")}


def three_choices(trials: Sequence[Trial], sizes: MeaningfulChange, risk_is_bad: bool = True) -> dict[str, Trial]:
    """By the method that `method` states. Where there is little to choose from, two may be the same."""
    fewest = min(len(trial.failed) for trial in trials)
    able = [trial for trial in trials if len(trial.failed) == fewest]
    merits = np.array([[trial.catch, -trial.risk if risk_is_bad else trial.risk, -trial.aav] for trial in able])
    front = np.flatnonzero(beaten_by(merits) < 0)
    catch, safety, steadiness = merits[front].T
    least = np.array([sizes.catch * catch.max(), sizes.risk, sizes.aav])

    bold = int(np.lexsort((catch, safety, catch >= catch.max() - least[0]))[-1])
    safest = safety >= safety.max() - sizes.risk
    if safest[bold]:  # risk does not tell them apart
        safest &= steadiness >= steadiness[safest].max() - sizes.aav
    cautious = int(np.lexsort((safety, catch, safest))[-1])

    between = (catch >= catch[cautious]) & (catch <= catch[bold]) & (safety >= min(safety[[cautious, bold]]))
    between[[cautious, bold]] = True
    pool = merits[front[between]]
    short = (pool.max(axis=0) - pool) / np.maximum(np.ptp(pool, axis=0), np.maximum(least, 1e-12))
    places = np.flatnonzero(between)
    balanced = int(places[np.lexsort(((short**2).sum(axis=1), np.isin(places, [cautious, bold])))[0]])
    return {name: able[front[place]] for name, place in zip(NAMES, (cautious, balanced, bold), strict=True)}


def method(meets_all: bool) -> str:
    among = (
        tr("The three choices are from the candidates that meet every objective, and that none of those beats.")
        if meets_all
        else tr("No candidate meets every objective, so the three choices are from those that miss the fewest.")
    )
    how = tr(
        "Bold has the most catch and cautious the least risk, setting aside differences too small to matter. Where "
        "risk does not tell them apart, cautious has the steadiest catch. Balanced lies between them, nearest to "
        "having the best catch, risk and steadiness at once, each on a scale from the worst to the best."
    )
    return f"{among} {how}"
