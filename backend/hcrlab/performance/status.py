"""The stock against its reference points, in the terms that the fishery gives them in.

Whatever compares the stock with a reference point, or draws one, takes the series and the level from here.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.projection import Projection, Series
from hcrlab.engine.reference_points import msy
from hcrlab.engine.series import series_of
from hcrlab.fishery import Fishery
from hcrlab.language import cached_by_language, listed, number, tr, tr_noop


class Scale(NamedTuple):
    """One way to measure the stock. Its words are messages of the catalogue."""

    series: str
    final: str  # the statistic that is its value in the last year
    divisor: str  # as it stands in a formula
    title: str = ""  # of an axis; an amount has its unit instead
    share: str = ""  # one value in words


OF_UNFISHED = Scale(
    "depletion", "ssb_final_over_k", "/K", tr_noop("% of unfished"), tr_noop("{percent:g}% of unfished")
)
OF_MSY = Scale(
    "ssb_over_msy", "ssb_final_over_msy", "/B_MSY", tr_noop("% of the MSY level"),
    tr_noop("{percent:g}% of the MSY level"),
)  # fmt: skip
AMOUNT = Scale("ssb", "ssb_final", "")
# The amounts of several stocks share no axis, and their total would let one hide behind another.
OF_LIMIT = Scale(
    "ssb_over_limit", "ssb_final_over_limit", "/B_limit", tr_noop("% of its limit"),
    tr_noop("{percent:g}% of its limit"),
)  # fmt: skip
SCALES = {"unfished": OF_UNFISHED, "msy": OF_MSY, "absolute": AMOUNT}
AGAINST = {
    "limit": tr_noop("Worst-off stock against its limit"),
    "threshold": tr_noop("Worst-off stock against its threshold"),
    "target": tr_noop("Worst-off stock against its target"),
}


class Level(NamedTuple):
    """A reference point. The stock, or the worst-off of several, is below it where `series` is below `value`."""

    series: str
    value: float
    divisor: str
    words: str  # such as "20% of unfished"

    def formula(self, when: str = "") -> str:
        return f"B{when}{self.divisor} < {self.value:.10g}"


@dataclass(frozen=True)
class StockStatus:
    """How a fishery's stock is judged and shown."""

    fishery: Fishery

    @property
    def basis(self) -> Scale:
        """That of the reference points, as they are written. With several stocks, each has `SERIES_STOCK`."""
        return SCALES[self.fishery.definition.reference_points.basis]

    @property
    def scale(self) -> Scale:
        """That of a chart, or a figure, for the fishery as a whole."""
        return OF_LIMIT if self.basis is AMOUNT and len(self._stocks) > 1 else self.basis

    @property
    def unit(self) -> str:
        return self.fishery.definition.ssb_unit if self.scale is AMOUNT else "%"

    @property
    def title(self) -> str:
        """Of an axis."""
        return tr(self.scale.title) or (tr("tonnes") if self.unit == "t" else self.unit)

    @property
    def limit(self) -> Level:
        return self.levels["limit"]

    @property
    def levels(self) -> dict[str, Level]:
        """The limit, and the threshold and the target where there are any."""
        return {point: self._level(point, by_stock) for point, by_stock in self.by_stock.items()}

    @property
    def by_stock(self) -> dict[str, dict[str, float]]:
        """The same as they are written, by point and then by stock."""
        return {
            point: {stock: level[stock] if isinstance(level, dict) else level for stock in self._stocks}
            for point, level in self.fishery.definition.reference_points.levels.items()
        }

    def levels_on(self, series: str) -> dict[str, float]:
        """The points that are one line on a chart of this series."""
        for stock in self._stocks:
            if series == f"{self.basis.series}_{stock}":
                return {point: by_stock[stock] for point, by_stock in self.by_stock.items()}
        return {point: level.value for point, level in self.levels.items() if level.series == series}

    def in_words(self, value: float) -> str:
        """A value on `scale`."""
        return self._amount(value) if self.scale is AMOUNT else tr(self.scale.share, percent=100 * value)

    def rounded(self, value: float) -> float:
        """To a whole percent, or an amount to three figures."""
        return float(f"{value:.3g}") if self.scale is AMOUNT else round(100 * value) / 100

    def on_scale(self, om: str, spawners: Floats, unfished: Floats) -> Floats:
        """One model's spawning output, (..., stock), with each stock on `scale`."""
        if self.scale is OF_LIMIT:
            return ratio(spawners, np.array([*self.by_stock["limit"].values()]))
        if self.scale is OF_MSY:
            return ratio(spawners / unfished, np.array([stock.depletion for stock in msy(self.fishery, om)]))
        return spawners / unfished if self.scale is OF_UNFISHED else spawners

    @property
    def _stocks(self) -> list[str]:
        return self.fishery.definition.population.stocks

    def _level(self, point: str, by_stock: Mapping[str, float]) -> Level:
        if self.scale is OF_LIMIT:
            label = self.fishery.definition.label
            each = (tr("{amount} for {stock}", amount=self._amount(by_stock[s]), stock=label(s)) for s in by_stock)
            return Level(f"ssb_over_{point}", 1, f"/B_{point}", listed(each))
        value = by_stock[self._stocks[0]]
        return Level(self.scale.series, value, self.scale.divisor, self.in_words(value))

    def _amount(self, value: float) -> str:
        return f"{number(value, ',.15g')} {self.fishery.definition.ssb_unit}"


@cached_by_language(64)
def all_series(fishery: Fishery) -> dict[str, Series]:
    """The engine's, and for several stocks with levels of their own, the worst-off against each point."""
    status = StockStatus(fishery)
    return series_of(fishery) | {
        f"ssb_over_{point}": Series(tr(AGAINST[point]), "%", partial(_worst_off, by_stock))
        for point, by_stock in status.by_stock.items()
        if status.scale is OF_LIMIT
    }


def whole_series(projection: Projection, name: str) -> Floats:
    """As `Projection.whole`, for any of `all_series`."""
    fishery = projection.futures.fishery
    if name in series_of(fishery) or name not in all_series(fishery):
        return projection.whole(name)
    return all_series(fishery)[name].compute(projection)


def _worst_off(levels: Mapping[str, float], projection: Projection) -> Floats:
    least: Floats = np.min([projection.whole(f"ssb_{stock}") / level for stock, level in levels.items()], axis=0)
    return least
