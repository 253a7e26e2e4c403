"""What the rules that take a slope of each index have in common."""

from collections.abc import Iterator
from typing import Literal

from hcrlab.controls import Context, control
from hcrlab.language import listed, tr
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
        reaching = [tr("the {index}", index=context.indices[name]) for name in used if self.by_values(name)]
        if not reaching:
            return ""
        if len(reaching) == len(used):
            return tr(
                "Where years are missing, a trend reaches back to the latest {years} values.", years=self.slope_years
            )
        return tr(
            "Where years are missing, the trend in {indices} reaches back to the latest {years} values.",
            indices=listed(reaching, alternatives=True),
            years=self.slope_years,
        )
