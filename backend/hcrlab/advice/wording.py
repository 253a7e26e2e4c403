"""Phrases that the screen, the terminal and the paper share."""

import math
from collections.abc import Iterable

from hcrlab.language import listed, number, tr


def tonnes(value: float) -> str:
    return tr("{amount} t", amount=number(round(value, 2), ",.14g"))


def amount_of(value: float, of_effort: bool) -> str:
    """A TAC, or an effort limit."""
    return tr("{percent:.4g}%", percent=100 * value) if of_effort else tonnes(value)


def rounded(value: float, figures: int = 4) -> str:
    return number(float(f"{value:.{figures}g}"), ",.12g")


def span(years: range) -> str:
    return tr("{first} to {last}", first=years[0], last=years[-1]) if len(years) > 1 else str(years[0])


def each_year(years: Iterable[int]) -> str:
    return listed(map(str, years))


def finding(year: int, tac: float, last_tac: float | None, shown: str) -> str:
    """Of a TAC, or likewise of an effort limit. `shown` is the amount in words."""
    said = {"year": year, "tac": shown}
    if tac == 0:
        return tr("The rule closes the fishery in {year}", year=year)
    if not last_tac:
        return tr("The rule gives {tac} for {year}", **said)
    if math.isclose(tac, last_tac, rel_tol=1e-4):
        return tr("The rule gives {tac} for {year}, the same as the last TAC", **said)
    if tac > last_tac:
        return tr("The rule gives {tac} for {year}, {change:.1%} above the last TAC", change=tac / last_tac - 1, **said)
    return tr("The rule gives {tac} for {year}, {change:.1%} below the last TAC", change=1 - tac / last_tac, **said)
