"""The table of catch options that goes with a forecast, as in ICES's advice sheets."""

from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.advice.data import Data, LackingError, series_of
from hcrlab.advice.wording import rounded, span, tonnes
from hcrlab.arrays import Floats
from hcrlab.errors import refuse
from hcrlab.language import number, tr
from hcrlab.rules import Observations, Rule
from hcrlab.rules.at_age import AtAge
from hcrlab.rules.forecast import HIGHEST_F, Forecast
from hcrlab.rules.target_f import Intermediate, TargetF

TAC_CHANGE, NO_DISCARDS = 0.15, 1e-9
UNLIKE = 0.1  # how far an intermediate year's catch may be from its TAC, or its SSB from the source's, unremarked


class CatchOption(BaseModel):
    key: str = Field(description="The same in every language, such as `rule`, `zero` or `ssb_limit`")
    label: str
    catch: float = Field(description="t: the landings and the dead discards")
    landings: float = Field(description="t: what the TAC limits")
    discards: float
    f: float = Field(description="Fbar")
    ssb: float = Field(description="In the year after the TAC's")
    ssb_change: float | None = Field(description="From the TAC's year, as a fraction")
    tac_change: float | None = Field(description="The landings against the last TAC, as a fraction")
    reached: bool = Field(description="False if no F gives what the label says. The row is then the nearest")

    def cells(self) -> list[str]:
        amounts = (number(amount, ",.0f") for amount in (self.catch, self.landings, self.discards))
        ssb = number(self.ssb, ",.0f") if self.ssb >= 100 else rounded(self.ssb, 3)
        changes = ("" if by is None else number(round(by, 3) + 0, "+.1%") for by in (self.ssb_change, self.tac_change))
        return [self.label, *amounts, number(self.f, ".3f"), ssb, *changes]


class CatchOptions(BaseModel):
    title: str
    headings: list[str]
    rows: list[CatchOption]
    cells: list[list[str]] = Field(description="The rows as they are shown")
    assumptions: list[str] = Field(description="What the forecast assumed")
    recruits: float = Field(description="Thousands, in each forecast year")
    ssb: dict[int, float] = Field(description="By year, up to the TAC's")
    f: dict[int, float] = Field(description="By intermediate year")


def require_forecast(rule: Rule, data: Data) -> None:
    """Refuse a table that lacks what was fished between the assessment and the TAC."""
    if isinstance(rule, TargetF):
        refuse(
            LackingError("last_tac", tr("The rule needs the TAC of {year}.", year=year))
            if (given, year) == ("tac", data.year - 1)
            else LackingError(
                "data",
                tr("The rule needs the {series} for {years}.", series=series_of(data.fishery)[given], years=year),
            )
            for stock, _, given, amount in rule.forecast(data.observations())[1]
            if np.isnan(amount[0]) and (year := stock.year)
        )


def catch_options(rule: Rule, data: Data, seen: Observations, tac: float | None) -> CatchOptions | None:
    """`tac` is the rule's, within its limits."""
    if not isinstance(rule, TargetF) or seen.at_age is None or tac is None:
        return None
    (stock, between), last_tac, unit = rule.forecast(seen), float(seen.tac[-1, 0]), data.fishery.definition.ssb_unit
    rows = [_option(stock, last_tac, *choice) for choice in _choices(rule, seen, stock, between, tac)]
    ssb = {year.stock.year: float(year.stock.ssb(year.f)[0]) for year in between}
    ssb[stock.year] = float(stock.ssb(np.array([rows[0].f]))[0])
    headings = [tr("Basis"), tr("Catch (t)"), tr("Landings (t)"), tr("Discards (t)"), tr("F")]
    headings += [tr("SSB in {year} ({unit})", year=stock.year + 1, unit=unit), tr("SSB change"), tr("TAC change")]
    assumed = list(_assumptions(rule, seen.at_age, stock, between, f"{rounded(ssb[stock.year], 5)} {unit}"))
    table = [headings, *(row.cells() for row in rows)]
    if any(row.discards > NO_DISCARDS * row.catch for row in rows):
        assumed.append(tr("The TAC limits the landings, and so its change is that of the landings."))
    else:  # there are none, or the fishery counts them in its TAC and cannot tell them apart
        table = [cells[:2] + cells[4:] for cells in table]
    return CatchOptions(
        title=tr("Catch options for {year}", year=stock.year),
        headings=table[0],
        rows=rows,
        cells=table[1:],
        assumptions=assumed,
        recruits=float(stock.recruits[0]),
        ssb=ssb,
        f={year.stock.year: float(year.f[0]) for year in between},
    )


def _choices(
    rule: TargetF, seen: Observations, stock: Forecast, between: list[Intermediate], tac: float
) -> Iterator[tuple[str, str, Floats, bool]]:
    """Each one's key, label and F, and whether that F does what the label says."""
    context, assessed, last_tac = seen.context, seen.at_age, float(seen.tac[-1, 0])
    assert assessed is not None

    def landing(amount: float) -> tuple[Floats, bool]:
        f = stock.f_giving(stock.landings, np.array([amount]))
        return f, bool(f[0] < HIGHEST_F)

    def leaving(ssb: Floats) -> tuple[Floats, bool]:
        f = stock.f_leaving(ssb)
        return f, bool(0 < f[0] < HIGHEST_F)

    yield "rule", tr("The rule's TAC"), *landing(tac)
    yield "target", tr("The target F"), np.array([rule.f_target]), True
    if context.fmsy and context.fmsy != rule.f_target:
        yield "fmsy", tr("F = F_MSY"), np.array([context.fmsy]), True
    yield "zero", tr("No fishing"), np.zeros(1), True
    status_quo = between[-1].f if between else assessed.fbar(assessed.recent[-1].fishing)
    yield "status_quo", tr("F as in {year}", year=stock.year - 1), status_quo, True
    if last_tac > 0:
        yield "tac_down", tr("TAC {change:.0%} lower", change=TAC_CHANGE), *landing(last_tac * (1 - TAC_CHANGE))
        yield "tac_same", tr("TAC unchanged"), *landing(last_tac)
        yield "tac_up", tr("TAC {change:.0%} higher", change=TAC_CHANGE), *landing(last_tac * (1 + TAC_CHANGE))
    trigger, limit = rule.levels(assessed)
    if limit is None:
        limit = context.ssb_points.get("limit", 0) + context.status_points.get("limit", 0) * assessed.unfished
    if limit[0]:
        yield "ssb_limit", tr("SSB in {year} at the limit", year=stock.year + 1), *leaving(limit)
    if trigger[0]:
        yield "ssb_trigger", tr("SSB in {year} at the trigger", year=stock.year + 1), *leaving(trigger)


def _option(stock: Forecast, last_tac: float, key: str, label: str, f: Floats, reached: bool) -> CatchOption:
    landings, discards, ssb, now = (
        float(of(f)[0]) for of in (stock.landings, stock.discards, stock.next_ssb, stock.ssb)
    )
    return CatchOption(
        key=key, label=label if reached else tr("{option} (cannot be reached)", option=label), reached=reached,
        catch=landings + discards, landings=landings, discards=discards, f=float(f[0]), ssb=ssb,
        ssb_change=ssb / now - 1 if now else None, tac_change=landings / last_tac - 1 if last_tac > 0 else None,
    )  # fmt: skip


def _assumptions(
    rule: TargetF, assessed: AtAge, stock: Forecast, between: list[Intermediate], ssb: str
) -> Iterator[str]:
    past = range(assessed.year - len(assessed.recent), assessed.year)
    yield tr(
        "The forecast starts from the assessment's survivors of {year}. F is the mean over ages {ages}.",
        year=assessed.year - 1,
        ages=span(assessed.fbar_ages),
    )
    yield tr(
        "From {year} on, each year has {recruits:,.0f} thousand recruits: the geometric mean of {years}.",
        year=assessed.year,
        recruits=float(stock.recruits[0]),
        years=span(rule.recruiting_years(assessed)),
    )
    yield tr(
        "Masses, maturity, natural mortality and landed shares are the means of {biology}, and selectivity of "
        "{selectivity}.",
        biology=span(past[-rule.biology_years :]),
        selectivity=span(past[-rule.selectivity_years :]),
    )
    for year in between:
        said = {"year": year.stock.year, "f": float(year.f[0]), "amount": tonnes(float(year.amount[0]))}
        yield {
            "expected_catch": tr(
                "In {year} the catch with its discards is {amount}, which takes an F of {f:.3f}.", **said
            ),
            "catch": tr("In {year} the landings are {amount}, which takes an F of {f:.3f}.", **said),
            "tac": tr("In {year} the TAC of {amount} is landed in full, which takes an F of {f:.3f}.", **said),
            "fishing": tr("In {year} F stays at the assessment's last, {f:.3f}.", **said),
        }[year.given]
    yield tr("The forecast spawning stock (SSB) is {ssb} in {year}.", ssb=ssb, year=stock.year)


def doubts(rule: Rule, data: Data, seen: Observations) -> Iterator[str]:
    if not isinstance(rule, TargetF):
        return
    if seen.context.fmsy is None:
        yield tr("The fishery states no F_MSY. Check the target F, {f:.4g}, and the trigger.", f=rule.f_target)
    imported = data.fishery.definition.imported
    base = imported and imported.oms[imported.base]
    stated = dict(zip(base.years, base.source_ssb, strict=True)) if base else {}
    for year in rule.forecast(seen)[1]:
        theirs, ours = stated.get(year.stock.year), float(year.stock.ssb(year.f)[0])
        if theirs and abs(ours / theirs - 1) > UNLIKE:
            yield tr(
                "The forecast's spawning stock of {year} is {gap:+.0%} from the assessment's own, since it takes mean "
                "recruits and biology. Check the years that are averaged.",
                year=year.stock.year,
                gap=ours / theirs - 1,
            )
        caught = float(seen.catch[year.stock.year - seen.first_year, 0])
        if year.given == "tac" and abs(caught - year.amount[0]) > UNLIKE * year.amount[0]:
            said = {"year": year.stock.year, "catch": tonnes(caught)}
            yield tr("The rule takes the TAC of {year} as caught, and does not use that year's catch, {catch}.", **said)
        if year.f[0] >= HIGHEST_F:
            yield tr("The assessed stock cannot supply the catch of {year}. Check it.", year=year.stock.year)
