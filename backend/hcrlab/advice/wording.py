"""Phrases that the screen, the terminal and the paper share."""

from collections.abc import Iterable

from hcrlab.language import listed, number, tr


def tonnes(value: float) -> str:
    return tr("{amount} t", amount=number(round(value, 2), ",.14g"))


def rounded(value: float, figures: int = 4) -> str:
    return number(float(f"{value:.{figures}g}"), ",.12g")


def span(years: range) -> str:
    return tr("{first} to {last}", first=years[0], last=years[-1]) if len(years) > 1 else str(years[0])


def each_year(years: Iterable[int]) -> str:
    return listed(map(str, years))


def finding(year: int, tac: float, last_tac: float | None) -> str:
    said = {"year": year, "tac": tonnes(tac)}
    if tac == 0:
        return tr("The rule closes the fishery in {year}", year=year)
    if not last_tac:
        return tr("The rule gives {tac} for {year}", **said)
    if tonnes(tac) == tonnes(last_tac):
        return tr("The rule gives {tac} for {year}, the same as the last TAC", **said)
    if tac > last_tac:
        return tr("The rule gives {tac} for {year}, {change:.1%} above the last TAC", change=tac / last_tac - 1, **said)
    return tr("The rule gives {tac} for {year}, {change:.1%} below the last TAC", change=1 - tac / last_tac, **said)
