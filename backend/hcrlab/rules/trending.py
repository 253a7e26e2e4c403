"""What the rules that take a slope of each index have in common."""

from collections.abc import Iterator
from typing import Literal

from hcrlab.controls import Context, control
from hcrlab.rules.base import Need
from hcrlab.rules.weighted import Weighted


class Trending(Weighted):
    slope_years: int = control(
        5, "Years in each trend", "More years give a steadier but slower rule.",
        unit="years", slider=(2, 10, 1), ge=2, le=50, topic="reaction",
    )  # fmt: skip
    # Years are the default, since a rule that was saved without this parameter meant years.
    windows: dict[str, Literal["years", "values"]] = control(
        {}, "{}: its trend covers", "They differ only where it has gaps.", group="timing", each="index",
        choices={"years": "The last years, leaving out gaps", "values": "As many of its latest values"},
    )  # fmt: skip

    def by_values(self, index: str) -> bool:
        return self.windows.get(index) == "values"

    def trend_needs(self, context: Context) -> Iterator[Need]:
        for name in self.shares(context):
            yield Need(name, self.slope_years, self.responds_to(), by_values=self.by_values(name))

    def windows_in_words(self, context: Context) -> str:
        used = self.shares(context)
        reaching = [f"the {context.indices[name]}" for name in used if self.by_values(name)]
        if not reaching:
            return ""
        whose = "a trend" if len(reaching) == len(used) else f"the trend in {' or '.join(reaching)}"
        return f" Where years are missing, {whose} reaches back to the latest {self.slope_years} values."
