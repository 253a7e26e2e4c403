"""Published values beside ours."""

from collections.abc import Callable, Iterator
from pathlib import Path

from hcrlab.bundled.validation import cod, fisheries, forecast, peers
from hcrlab.bundled.validation.check import NO_EVIDENCE, Check
from hcrlab.errors import InputError, unknown

__all__ = ["BUNDLED", "NO_EVIDENCE", "Check", "validate"]

BUNDLED: dict[str, Callable[[], Iterator[Check]]] = {
    checks.__name__: checks for checks in (fisheries.trl, fisheries.scrl, fisheries.nightingale, fisheries.hake)
}
NEEDING_DATA: dict[str, Callable[[Path], Iterator[Check]]] = {
    "haddon": peers.haddon,
    "msetool": peers.msetool,
    "cod": cod.cod,
    forecast.CASE: forecast.sole,
}


def validate(name: str | None = None, data: Path | None = None) -> list[Check]:
    """The checks of one fishery or peer, or of all. Those against peers need the public tables in `data`."""
    if name is not None and name not in BUNDLED | NEEDING_DATA:
        raise unknown("fishery", "fishery or peer", name, BUNDLED | NEEDING_DATA)
    if name in NEEDING_DATA and data is None:
        raise InputError("--data", f"{name} is checked against tables that hcrlab does not carry. Name their folder")
    results = [check for source, checks in BUNDLED.items() if name in (None, source) for check in checks()]
    if data is not None:
        results += [
            check for source, checks in NEEDING_DATA.items() if name in (None, source) for check in checks(data)
        ]
    return results
