"""What must be said beside every result of a fishery."""

import functools

from hcrlab.building.assessment import Reproduction
from hcrlab.fishery import Fishery
from hcrlab.fitting.doubts import size_doubt


@functools.lru_cache(maxsize=32)
def cautions(fishery: Fishery) -> list[str]:
    oms = fishery.choose_oms()
    doubted = {om: doubt for om in oms if om in fishery.fits and (doubt := size_doubt(fishery, om))}
    found = [f"{', '.join(doubted)}: {doubt}" for doubt in list(doubted.values())[:1]]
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
