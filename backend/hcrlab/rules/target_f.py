"""The ICES advice rule: a target F that falls below a trigger, turned into a TAC by a short-term forecast."""

import math
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.at_age import MOST_AVERAGED, AtAge
from hcrlab.rules.base import Advice, Need, Rule, Sketch, Step
from hcrlab.rules.forecast import Forecast, geometric_mean, root
from hcrlab.rules.observations import EXPECTED_CATCH, Observations

ASSUMED_F, USUAL_TRIGGER = 0.2, 0.4
TRIGGER_OVER_LIMIT = 1.4  # ICES's usual B_pa over B_lim
IN_AMOUNTS, IN_SHARES = {"basis": ["absolute"]}, {"basis": ["unfished"]}


class Intermediate(NamedTuple):
    """A year between the assessment's data and the TAC."""

    stock: Forecast
    f: Floats
    given: Literal["expected_catch", "catch", "tac", "fishing"]  # what set that F
    amount: Floats  # of that


class TargetF(Rule):
    """F = F_target min(1, SSB / trigger), with SSB that of the TAC's year. The TAC is the landings at that F."""

    family = "target-f"
    title = tr_noop("Target F with a forecast (ICES advice rule)")
    needs_ages = True

    f_target: float = control(
        ASSUMED_F, "Target F", "The fishing mortality (Fbar) while the stock is above the trigger, such as F_MSY.",
        plain="Fishing pressure on a healthy stock", slider=(0, 1, 0.005), ge=0, le=3, topic="amount",
    )  # fmt: skip
    ssb_trigger: float = control(
        0, "Cut F below", "Below this spawning stock, F falls in proportion to it (MSY Btrigger).",
        plain="Fish less hard below", scale="spawners", slider=(0, 3, 0.01), needs=IN_AMOUNTS, ge=0, le=1e20,
        topic="reaction",
    )  # fmt: skip
    status_trigger: float = control(
        USUAL_TRIGGER, "Cut F below", "Below this share of the unfished stock, F falls in proportion to it.",
        plain="Fish less hard below", percent=True, needs=IN_SHARES, ge=0, le=2, topic="reaction",
    )  # fmt: skip
    ssb_limit: float | None = control(
        None, "Leave at least", "F is cut further, to zero if need be, to leave this spawning stock a year on (Blim).",
        group="details", scale="spawners", slider=(0, 2, 0.01), when_on=0.7, needs=IN_AMOUNTS, ge=0, le=1e20,
    )  # fmt: skip
    status_limit: float | None = control(
        None, "Leave at least", "F is cut further, to zero if need be, to leave this share of unfished a year on.",
        group="details", scale="limit", percent=True, when_on=1, needs=IN_SHARES, ge=0, le=2,
    )  # fmt: skip
    basis: Literal["absolute", "unfished"] = control(
        "unfished", "The trigger is", "A share suits operating models that differ in the size of the stock.",
        group="details", choices={"absolute": "An amount", "unfished": "A share of unfished"},
    )  # fmt: skip
    intermediate: Literal["tac", "catch", "fishing"] = control(
        "tac", "The intermediate year has", "It lies between the assessment's last data and the TAC's year.",
        group="details",
        choices={"tac": "Its TAC, landed in full", "catch": "Its reported catch", "fishing": "The year before's F"},
    )  # fmt: skip
    biology_years: int = control(
        3, "Biology is the mean of", "The forecast's masses, maturity, natural mortality and landed shares.",
        unit="years", group="details", slider=(1, MOST_AVERAGED, 1), ge=1, le=MOST_AVERAGED,
    )  # fmt: skip
    selectivity_years: int = control(
        3, "Selectivity is the mean of", "The forecast's pattern of F at age.",
        unit="years", group="details", slider=(1, MOST_AVERAGED, 1), ge=1, le=MOST_AVERAGED,
    )  # fmt: skip
    recruit_years: int | None = control(
        None, "Recruits are the mean of", "The forecast takes their geometric mean. If this is off, of all years.",
        unit="years", group="details", slider=(1, 40, 1), when_on=10, ge=1, le=1000,
    )  # fmt: skip
    recruits_left_out: int = control(
        0, "Newest recruits left out", "The latest year classes are the least well known.",
        unit="years", group="details", slider=(0, 10, 1), ge=0, le=20,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        """The fishery's own points. With no trigger, its threshold or target stands in, or 1.4 times its limit."""
        amounts, shares = context.ssb_points, context.status_points
        stated = context.trigger or amounts.get("threshold") or amounts.get("target")
        own: dict[str, Any] = {
            "f_target": context.fmsy or ASSUMED_F,
            "basis": "absolute" if stated or amounts else "unfished",
            "ssb_trigger": stated or TRIGGER_OVER_LIMIT * amounts.get("limit", 0) or context.ssb_scale,
            "ssb_limit": amounts.get("limit"),
            "status_trigger": shares.get("threshold") or shares.get("target") or USUAL_TRIGGER,
            "status_limit": shares.get("limit"),
        }
        return super().defaults(context) | own

    def check(self, context: Context) -> None:
        super().check(context)
        if self.recruits_left_out > context.last_year - context.first_year:
            raise InputError("recruits_left_out", tr("this leaves no year of recruits"))

    def needs(self, context: Context) -> list[Need]:
        return []

    def levels(self, assessed: AtAge) -> tuple[Floats, Floats | None]:
        """The trigger and the limit, as amounts."""
        if self.basis == "absolute":
            unit, trigger, limit = np.ones_like(assessed.unfished), self.ssb_trigger, self.ssb_limit
        else:
            unit, trigger, limit = assessed.unfished, self.status_trigger, self.status_limit
        return trigger * unit, limit * unit if limit else None

    def recruiting_years(self, assessed: AtAge) -> range:
        first = assessed.year - len(assessed.recruits)
        return range(first, max(assessed.year - self.recruits_left_out, first + 1))[-(self.recruit_years or 0) :]

    def forecast(self, seen: Observations) -> tuple[Forecast, list[Intermediate]]:
        """The stock in the TAC's year, and the years that lead to it."""
        assessed, year, between = seen.at_age, seen.first_year + len(seen.catch), []
        assert assessed is not None
        years = self.recruiting_years(assessed)
        recruits = geometric_mean(assessed.recruits[years.start - assessed.year :][: len(years)])
        stock = Forecast.of(assessed, self.biology_years, self.selectivity_years, recruits)
        while stock.year < year:
            between.append(self._intermediate(stock, assessed, seen, over=stock.year < year - 1))
            stock = stock.after(between[-1].f)
        return stock, between

    def _intermediate(self, stock: Forecast, assessed: AtAge, seen: Observations, over: bool) -> Intermediate:
        """Only real advice can state an expected catch, or have a year that is `over` and not yet assessed."""
        row = stock.year - seen.first_year
        if EXPECTED_CATCH in seen.estimates and np.isfinite(expected := seen.estimates[EXPECTED_CATCH][row]).all():
            return Intermediate(stock, stock.f_giving(stock.catch, expected), "expected_catch", expected)
        given = "catch" if over and np.isfinite(seen.catch[row]).all() else self.intermediate
        if given == "fishing":
            f = assessed.fbar(assessed.recent[-1].fishing)
            return Intermediate(stock, f, given, f)
        landed = seen.past(given)[row]
        return Intermediate(stock, stock.f_giving(stock.landings, landed), given, landed)

    def advise(self, seen: Observations) -> Advice:
        if seen.at_age is None:
            return Advice(np.full(seen.replicates, np.nan))
        (stock, between), (trigger, limit) = self.forecast(seen), self.levels(seen.at_age)
        sloped = np.full(seen.replicates, self.f_target)
        if trigger.all():  # where some fishing comes before spawning, the SSB itself depends on F
            sloped = np.minimum(sloped, root(lambda f: f - self.f_target * stock.ssb(f) / trigger, seen.replicates))
        f, closed = sloped, None
        if limit is not None and (short := stock.next_ssb(sloped) < limit).any():
            f = np.where(short, stock.f_leaving(limit), sloped)
            closed = short & (f == 0)

        def working() -> Iterator[Step]:
            unit = seen.context.ssb_unit
            yield Step(tr("Recruits in each forecast year"), stock.recruits, tr_noop("thousands"))
            yield from (Step(tr("F in {year}", year=year.stock.year), year.f) for year in between)
            yield Step(tr("Spawning stock in {year}", year=stock.year), stock.ssb(f), unit)
            yield Step(tr("The trigger"), trigger, unit)
            yield Step(tr("Target F"), np.full(len(f), self.f_target))
            if (f < sloped).any():
                yield Step(tr("F before the cut that protects the limit"), sloped)
            yield Step(tr("F in {year}", year=stock.year), f)
            yield Step(tr("Spawning stock in {year}", year=stock.year + 1), stock.next_ssb(f), unit)

        return Advice(stock.landings(f), closed=closed, working=working)

    def sketch(self) -> Sketch:
        trigger, across = self.ssb_trigger, tr("Forecast spawning stock")
        step = 10.0 ** math.floor(math.log10(1.5 * trigger or 1))
        widest = next(times * step for times in (2, 5, 10) if times * step >= 1.5 * trigger)  # still, under a drag
        if self.basis == "unfished":
            trigger, across = 100 * self.status_trigger, tr("Assessed spawning stock (% of unfished)")
            widest = max(120, trigger)
        x = np.unique([*np.linspace(0, widest, 121), trigger])
        f = self.f_target * (np.minimum(x / trigger, 1) if trigger else np.ones(len(x)))
        finding = tr("F is {f:.3g} above the trigger, and falls with the stock below it", f=self.f_target)
        return Sketch(across, x, tr("Fishing mortality"), f, tr("F in the TAC's year, before the limits"), finding)

    def in_words(self, context: Context) -> str:
        def level(amount: float | None, share: float | None) -> str:
            if self.basis == "unfished":
                return tr("{percent:g}% of unfished", percent=round(100 * share, 2)) if share else ""
            return tr("{amount:,.6g} {unit}", amount=amount, unit=context.ssb_unit) if amount else ""

        trigger, limit = level(self.ssb_trigger, self.status_trigger), level(self.ssb_limit, self.status_limit)
        return sentences(
            tr(
                "Each year the stock is assessed, and forecast to the TAC's year. The TAC is what would then be landed "
                "at a fishing mortality (F) of {f:.4g}.",
                f=self.f_target,
            ),
            trigger and tr("With a spawning stock below {level}, F is cut in proportion.", level=trigger),
            limit and tr("F is cut further, to zero if need be, to leave {level} a year later.", level=limit),
        )
