"""What any rule may set for each fleet: its share of the TAC, an effort limit, a size limit, and quota flexibility."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import Field, field_validator

from hcrlab.controls import Context, Tunable, control
from hcrlab.errors import InputError, quoted_path
from hcrlab.language import capital, listed, number, sentences, tr

MAX_EFFORT = 20  # times that of the last year of the history
FLEXIBLE: dict[str, list[str]] = {"carry_over": [], "borrowing": []}


class SectorMeasures(Tunable):
    """They act from the first year whose TAC is not yet agreed. Effort is relative to the last year of the history."""

    tac_shares: dict[str, Annotated[float, Field(ge=0, le=1)]] = control(
        {}, "{}: share of the TAC", "The other sectors split the rest, in their usual proportions.",
        group="sectors", each="fleet", scale="share", percent=True, slider=(0, 1, 0.01), when_on=1,
    )  # fmt: skip
    effort_limits: dict[str, Annotated[float, Field(ge=0, le=MAX_EFFORT)]] = control(
        {}, "{}: effort limit", "As a share of its effort in the last past year. A rule that sets effort scales this.",
        group="sectors", each="fleet", percent=True, slider=(0, 2, 0.01), when_on=1,
    )  # fmt: skip
    limited_by: dict[str, Literal["tac", "effort"]] = control(
        {}, "{}: stops at", "On effort alone it may catch more than its share of the TAC, or less.",
        group="sectors", each="fleet",
        choices={"tac": "Its share of the TAC, or any effort limit", "effort": "Its effort limit alone"},
    )  # fmt: skip
    size_limits: dict[str, Annotated[float, Field(gt=0, le=1e4)]] = control(
        {}, "{}: minimum size", "Shorter animals are put back, and some of them die.",
        group="sectors", each="fleet", scale="length", slider=(0.1, 1, 0.01), when_on=0.5,
    )  # fmt: skip
    carry_over: float | None = control(
        None, "Carry over up to", "The part of its share that a sector may leave uncaught, and take the next year.",
        group="sectors", percent=True, slider=(0, 0.3, 0.01), when_on=0.1, ge=0, le=1,
    )  # fmt: skip
    borrowing: float | None = control(
        None, "Borrow up to", "What a sector may catch beyond its share, and pay back the next year.",
        group="sectors", percent=True, slider=(0, 0.3, 0.01), when_on=0.1, ge=0, le=1,
    )  # fmt: skip
    quota_use: Literal["steady", "early"] = control(
        "steady", "Sectors use this to", "How they are assumed to behave.",
        group="sectors", needs=FLEXIBLE,
        choices={"steady": "Keep their catch steady", "early": "Catch all that they may, as soon as they may"},
    )  # fmt: skip

    @field_validator("tac_shares", "effort_limits", "size_limits", mode="before")
    @classmethod
    def _without_those_that_are_off(cls, table: object) -> object:
        return {key: value for key, value in table.items() if value is not None} if isinstance(table, dict) else table

    @property
    def sets_effort(self) -> bool:
        """Whether `advise` gives an effort limit, and not a TAC."""
        return False

    @property
    def effort_only(self) -> list[str]:
        return [fleet for fleet, limit in self.limited_by.items() if limit == "effort"]

    @property
    def limits_effort(self) -> bool:
        return self.sets_effort or bool(self.effort_limits or self.effort_only)

    def check(self, context: Context) -> None:
        super().check(context)
        if self.size_limits and context.largest_length is None:
            problem = tr("a size limit needs lengths, and this fishery has a model with no growth curve")
            raise InputError("size_limits", problem)
        if self.tac_shares and not any(self.shared_out(context.shares).values()):
            raise InputError("tac_shares", tr("give at least one sector a share"))
        idle = tr("there was no catch in {year}, against which effort is measured", year=context.last_year)
        for name, fleets in (("effort_limits", self.effort_limits), ("limited_by", self.effort_only)):
            for fleet in (fleet for fleet in fleets if not context.last_catch[fleet]):
                raise InputError(quoted_path([name, fleet]), idle)
        if self.sets_effort and not any(context.last_catch.values()):
            raise InputError("rule", idle)

    def shared_out(self, usual: Mapping[str, float]) -> dict[str, float]:
        """Each fleet's share of the TAC. Shares that leave no room, or no fleet to take the rest, are scaled to 1."""
        if not self.tac_shares:
            return dict(usual)
        stated = sum(self.tac_shares.values())
        others = sum(share for fleet, share in usual.items() if fleet not in self.tac_shares)
        rest = max(1 - stated, 0) / others if others else 0.0
        whole = 1.0 if rest or not stated else stated
        return {fleet: self.tac_shares.get(fleet, rest * share) / whole for fleet, share in usual.items()}

    def effort_factors(self, context: Context) -> dict[str, float]:
        """Of the fleets whose effort is limited: the limit, over any that `advise` sets. Bycatch is left as it is."""
        managed = [fleet for fleet, share in self.shared_out(context.shares).items() if share] * self.sets_effort
        limited = {*managed, *self.effort_only, *self.effort_limits}
        return {fleet: self.effort_limits.get(fleet, 1.0) for fleet in context.fleets if fleet in limited}


def of_effort(words: str) -> str:
    """Words on a TAC, made to speak of an effort limit. Each language's term has the gender of its "TAC"."""
    acronym = re.escape(tr("TAC"))
    said = re.sub(rf"\b{acronym}\b", tr("effort limit"), words)
    return capital(said) if re.match(acronym, words) else said


def effort_in_words(context: Context, effort: float, fleet: str | None = None) -> str:
    """A relative effort, of one fleet or all, with its amount where the fishery states one."""
    said = tr("{percent:.4g}% of the effort of {year}", percent=100 * effort, year=context.last_year)
    if not context.efforts:
        return said
    amount = effort * (context.efforts[fleet] if fleet else sum(context.efforts.values()))
    return f"{number(float(f'{amount:.5g}'), ',.12g')} {context.effort_unit} ({said})"


def fleet_limits(rule: SectorMeasures, context: Context, effort: float | None = None) -> Iterator[str]:
    """Each fleet's effort and size limits, in words. `effort` is what a rule that sets effort has set, if known."""
    for fleet, factor in rule.effort_factors(context).items():
        sector = context.fleets[fleet]
        if not rule.sets_effort or effort is not None:
            limit = effort_in_words(context, factor * (1 if effort is None else effort), fleet)
            yield tr("{sector}: at most {effort}.", sector=sector, effort=limit)
        elif factor != 1:
            yield tr("{sector}: {percent:.4g}% of that limit.", sector=sector, percent=100 * factor)
        if fleet in rule.effort_only:
            yield tr("{sector}: the TAC does not limit its catch.", sector=sector)
    for fleet, size in rule.size_limits.items():
        length = f"{number(size)} {context.length_unit}".strip()
        yield tr("{sector}: animals shorter than {length} are put back.", sector=context.fleets[fleet], length=length)


def measures_in_words(rule: SectorMeasures, context: Context) -> Iterator[str]:
    if rule.tac_shares:
        shares = rule.shared_out(context.shares).items()
        parts = (tr("{sector} {percent:.3g}%", sector=context.fleets[key], percent=100 * part) for key, part in shares)
        yield tr("The TAC is shared out: {shares}.", shares=listed(parts))
    yield from fleet_limits(rule, context)
    carried, borrowed = (100 * (part or 0) for part in (rule.carry_over, rule.borrowing))
    if carried or borrowed:
        yield sentences(
            tr("A sector may carry over {percent:.4g}% of its share.", percent=carried) * bool(carried),
            tr("A sector may borrow {percent:.4g}% of its share from next year.", percent=borrowed) * bool(borrowed),
            tr("It is assumed to keep its catch as steady as that allows.")
            if rule.quota_use == "steady"
            else tr("It is assumed to catch all that it may, as soon as it may."),
        )
