"""Published values beside ours."""

from collections.abc import Callable, Iterator
from pathlib import Path

from hcrlab.bundled.validation import cod, data_limited, eqsim, fisheries, forecast, peers
from hcrlab.bundled.validation.check import NO_EVIDENCE, Check
from hcrlab.errors import InputError, unknown

__all__ = ["BUNDLED", "NO_EVIDENCE", "ONLY_BY_NAME", "Check", "validate"]

BUNDLED: dict[str, Callable[[], Iterator[Check]]] = {
    checks.__name__: checks for checks in (fisheries.trl, fisheries.scrl, fisheries.nightingale, fisheries.hake)
}
NEEDING_DATA: dict[str, Callable[[Path], Iterator[Check]]] = {
    "haddon": peers.haddon,
    "msetool": peers.msetool,
    "cod": cod.cod,
    forecast.CASE: forecast.sole,
    "saithe": eqsim.saithe,
    "ices-official": eqsim.official,
    "ices-stocks": eqsim.stocks,
    "plaice": data_limited.plaice,
    "spotted-ray": data_limited.spotted_ray,
    "swordfish": data_limited.swordfish,
}
ONLY_BY_NAME = ("ices-stocks",)  # which takes minutes


def validate(name: str | None = None, data: Path | None = None) -> list[Check]:
    """The checks of one fishery or peer, or of all. Those against peers need the public tables in `data`."""
    if name is not None and name not in BUNDLED | NEEDING_DATA:
        raise unknown("fishery", "fishery or peer", name, BUNDLED | NEEDING_DATA)
    if name in NEEDING_DATA and data is None:
        raise InputError("--data", f"{name} is checked against tables that hcrlab does not carry. Name their folder")
    results = [check for source, checks in BUNDLED.items() if name in (None, source) for check in checks()]
    if data is not None:
        chosen = [source for source in NEEDING_DATA if source == name or not (name or source in ONLY_BY_NAME)]
        results += [check for source in chosen for check in NEEDING_DATA[source](data)]
    return results
