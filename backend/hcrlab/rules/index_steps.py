"""A table of steps and plateaus on an index, as for North Atlantic swordfish and many lobster fisheries."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from pydantic import field_validator

from hcrlab.arrays import Bools, Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError, quoted
from hcrlab.language import listed, number, sentences, tr, tr_noop
from hcrlab.rules.base import MAX_TONNES, Advice, Need, Sketch, Step, Working
from hcrlab.rules.observations import EFFORT, Observations
from hcrlab.rules.stepping import AgainstBase, window_mean
from hcrlab.rules.weighted import unmeasured

MAX_STEPS = 50
FIGURES = 12  # of a level, so that one which is on an edge but for rounding error falls in the band that it opens


@lru_cache(256)
def steps_in(text: str) -> tuple[tuple[float, float], ...]:
    """From "0: 0.5; 0.75: 1": each level, with what is set from there up."""
    steps = []
    for part in re.split("[;,]", text):
        try:
            level, amount = map(float, part.split(":"))
        except ValueError:
            level = amount = math.nan
        if not (0 <= level <= 1e15 and 0 <= amount <= MAX_TONNES):
            problem = tr("{given} is not a level and an amount from 0 up, such as 0.75: 1", given=quoted(part.strip()))
            raise ValueError(problem)
        steps.append((level, amount))
    if len(steps) > MAX_STEPS:
        raise ValueError(tr("there may be at most {count} steps", count=MAX_STEPS))
    if steps[0][0] != 0 or any(lower >= upper for (lower, _), (upper, _) in pairwise(steps)):
        raise ValueError(tr("the levels must start at 0, and each must be above the one before"))
    return tuple(steps)


class IndexSteps(AgainstBase):
    """TAC = multiplier x `tac` x step(J), with J the level. Each band includes its lower edge."""

    family = "index-steps"
    title = tr_noop("Steps and plateaus on an index")

    tac: float = control(
        ..., "Base TAC", "Each step is a multiple of this.",
        unit="t", scale="catch", slider=(0, 2, 0.005), needs={"base": ["share"]}, ge=0, le=MAX_TONNES, topic="amount",
    )  # fmt: skip
    steps: str = control(
        "0: 0.25; 0.5: 0.5; 0.75: 1; 1.25: 1.2", "Steps", "Each row holds from its level up to that of the next.",
        kind="steps", topic="reaction",
    )  # fmt: skip
    between: Literal["steps", "lines"] = control(
        "steps", "Between the rows", "With straight lines, two rows of the same amount make a plateau.",
        choices={"steps": "Flat steps", "lines": "Straight lines"}, topic="reaction",
    )  # fmt: skip
    levels: Literal["relative", "units"] = control(
        "relative", "The levels are", "Such as 1.2 times the base years' average, or 1.2 kg a pot.",
        group="details", choices={"relative": "Against the base years", "units": "In the index's own units"},
    )  # fmt: skip
    base: Literal["share", "tonnes", "effort"] = control(
        "share", "The steps give", "Effort is measured against that of the last past year.",
        group="details",
        choices={"share": "A multiple of the base TAC", "tonnes": "The TAC, in tonnes", "effort": "An effort limit"},
    )  # fmt: skip

    @field_validator("steps", mode="before")
    @classmethod
    def _as_text(cls, steps: object) -> str:
        """A file may list them as [level, amount]."""
        if isinstance(steps, Mapping):
            steps = list(steps.items())
        if isinstance(steps, list | tuple):
            steps = ";".join(":".join(map(str, row)) if isinstance(row, list | tuple) else "?" for row in steps)
        return "; ".join(f"{level:.12g}: {amount:.12g}" for level, amount in steps_in(str(steps or "")[:10_000]))

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        weights = dict.fromkeys(list(context.indices)[:1], 1.0)
        return super().defaults(context) | {"tac": context.current_tac, "weights": weights}

    @property
    def sets_effort(self) -> bool:
        return self.base == EFFORT

    def check(self, context: Context) -> None:
        super().check(context)
        if self.levels == "units" and len(self.shares(context)) > 1:
            raise InputError("levels", tr("levels in an index's own units need all the weight on that one index"))

    def unit_warnings(self, context: Context, past: Callable[[str], Floats]) -> list[str]:
        return unmeasured(context, next(iter(self.shares(context)))) if self.levels == "units" else []

    def needs(self, context: Context) -> list[Need]:
        if self.levels == "relative":
            return self.level_needs(context)
        return [Need(name, self.recent_years) for name in self.shares(context)]

    def advise(self, seen: Observations) -> Advice:
        incomplete = np.zeros(seen.replicates, np.bool_)
        level, earlier = self.level(seen, incomplete) if self.levels == "relative" else self._own(seen, incomplete)
        step = self._step_at(level)

        def working() -> Iterator[Step]:
            yield from earlier()
            yield Step(tr("Step at that level"), step, "t" if self.base == "tonnes" else "")
            if self.base == "share":
                yield Step(tr("Base TAC"), np.full(len(step), self.tac), "t")
            if self.multiplier != 1:
                yield Step(tr("Multiplier"), np.full(len(step), self.multiplier))

        tac, effort = (None, self._scale * step) if self.sets_effort else (self._scale * step, None)
        return Advice(tac, incomplete, closed=step == 0, working=working, effort=effort)

    def _own(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        (name,) = self.shares(seen.context)
        level = window_mean(seen.indices[name], self.recent_years, incomplete)
        return level, lambda: [Step(tr("Recent level of the {index}", index=seen.context.indices[name]), level)]

    @property
    def _scale(self) -> float:
        return self.multiplier * (self.tac if self.base == "share" else 1)

    def _step_at(self, level: Floats) -> Floats:
        edges, amounts = np.array(steps_in(self.steps)).T
        if self.between == "lines":
            step = np.interp(level, edges, amounts)
        else:
            step = amounts[np.searchsorted(edges, level * (1 + 10.0**-FIGURES), side="right") - 1]
        return np.where(np.isnan(level), np.nan, step)

    def sketch(self) -> Sketch:
        edges = np.array(steps_in(self.steps))[:, 0]
        x = np.sort([*edges, *edges[1:] * (1 - 1e-9), *np.linspace(0, 1.25 * edges[-1] or 2, 41)[1:]])
        amount = self._scale * self._step_at(x)
        up, y = (tr("% of past effort"), 100 * amount) if self.sets_effort else (None, amount)
        if self.levels == "units":
            return Sketch(tr("Recent index, in its own units"), x, up, y)
        return Sketch(tr("Recent indices (% of their past average)"), 100 * x, up, y)

    def in_words(self, context: Context) -> str:
        relative, recent = self.levels == "relative", self.recent_in_words(context)
        level = (
            tr(
                "Set {level} against the {first}–{last} average.",
                level=recent,
                first=self.index_from,
                last=self.index_to,
            )
            if relative
            else tr("Take {level}.", level=recent)
        )
        rows = [
            {"level": _percent(edge) if relative else number(edge), "amount": self._in_words(self._scale * amount)}
            for edge, amount in steps_in(self.steps)
        ]
        if self.between == "lines":
            points = listed(tr("{amount} at {level}", **row) for row in rows)
            table = tr("The TAC follows straight lines through {points}, and is flat beyond.", points=points)
        else:
            table = tr("The TAC is {steps}.", steps=listed(tr("{amount} from {level}", **row) for row in rows))
        effort = tr("Effort is measured against that of the last past year.") * self.sets_effort
        return sentences(level, table, effort)

    def _in_words(self, amount: float) -> str:
        return _percent(amount) if self.sets_effort else tr("{amount} t", amount=number(amount, ",.7g"))


def _percent(share: float) -> str:
    return tr("{percent:.4g}%", percent=100 * share)
