"""The fleets in the fishery file's terms: their gear, their past rates, and how they share the future's catch."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, printable
from hcrlab.fishery.values import Varying
from hcrlab.importing.stock_synthesis.compact import by_group, by_year, nested
from hcrlab.importing.stock_synthesis.fishing import Effort, ReportedFishing, ReportedGear
from hcrlab.importing.stock_synthesis.layout import Layout
from hcrlab.importing.stock_synthesis.report import Report
from hcrlab.importing.stock_synthesis.support import BYCATCH, fleet_rows, fleet_types

RECENT_YEARS = 3  # whose landings share out the future's


class Names:
    """Of the fleets and the surveys, which share one numbering."""

    def __init__(self, report: Report) -> None:
        labels = [row[-1] for row in fleet_rows(report)] or report.stated("fleet_names", "fleet_name")
        self._labels = {fleet: printable(label)[:60] for fleet, label in enumerate(labels, 1)}

    def label(self, fleet: int) -> str:
        return self._labels.get(fleet, f"Fleet {fleet}")

    def key(self, fleet: int) -> str:
        """One that a fishery file allows, and that no other has."""
        key = _plain(self.label(fleet))
        shared = sum(_plain(label).lower() == key.lower() for label in self._labels.values()) > 1
        reserved = re.fullmatch(r"year|tac|(catch|harvest)_.*|.*_cv|[^a-z].*|", key.lower())
        return f"fleet{fleet}_{key}".rstrip("_") if shared or reserved else key


def _plain(label: str) -> str:
    return re.sub(r"[^A-Za-z0-9_-]+", "_", label).strip("_")[:22]


@dataclass(frozen=True)
class ReportedFleets:
    report: Report
    layout: Layout
    fishing: ReportedFishing
    names: Names

    @property
    def efforts(self) -> dict[str, Effort]:
        return {self.names.key(effort.fleet): effort for effort in self.fishing.efforts}

    @property
    def recent(self) -> range:
        return self.layout.history[-RECENT_YEARS:]

    def _during(self, values: Floats, years: range) -> Floats:
        return values[years.start - self.layout.years.start : years.stop - self.layout.years.start]

    def is_bycatch(self, effort: Effort) -> bool:
        """Declared so, or fishing on without landing anything."""
        years = self.layout.forecast or self.recent
        landed, dead = (self._during(effort.totals[name], years).sum() for name in ("retain(b)", "dead(b)"))
        return bool(landed < 1e-3 * dead) or fleet_types(self.report).get(effort.fleet) == BYCATCH

    def sections(self) -> dict[str, Any]:
        landings = [
            self._during(effort.totals["retain(b)"], self.recent).sum(axis=0) * (not self.is_bycatch(effort))
            for effort in self.fishing.efforts
        ]
        if not np.sum(landings) > 0:
            problem = f"no fleet lands anything from {self.recent[0]} to {self.recent[-1]}, so no TAC can be shared out"
            raise InputError(self.report["TIME_SERIES"].place, problem)
        return {
            name: self._section(effort, gear, seasons, float(seasons.sum() / np.sum(landings)))
            for (name, effort), gear, seasons in zip(self.efforts.items(), self.fishing.gears, landings, strict=True)
        }

    def in_area(self, effort: Effort, selectivity: Varying) -> Varying:
        return {self.layout.areas[effort.area]: selectivity} if self.layout.area_count > 1 else selectivity

    def _section(self, effort: Effort, gear: ReportedGear, seasons: Floats, share: float) -> dict[str, Any]:
        layout = self.layout
        section: dict[str, Any] = {
            "label": self.names.label(effort.fleet),
            "share": share,
            "timing": 0.5 if self.fishing.pulse else "continuous",
            "selectivity": {"at_age": self.in_area(effort, by_group(layout, gear.dead))},
            "mass": by_group(layout, gear.mass),
        }
        if gear.retention is not None and gear.discard_mass is not None:
            section["retention"] = by_group(layout, gear.retention)
            section["discard_mass"] = by_group(layout, gear.discard_mass)
        if len(layout.seasons) > 1:
            section["season_shares"] = {str(layout.years.start): nested(seasons, layout.seasons)}
        if self.is_bycatch(effort):
            future = range(layout.history.stop, layout.history.stop + max(len(layout.forecast), 1))
            rates = self._during(effort.rate, layout.forecast or self.recent)
            rates = rates if layout.forecast else rates.mean(axis=0, keepdims=True)
            section["bycatch_rate"] = {str(layout.years.start): 0.0} | by_year(rates, future, layout.seasons)
        return section

    def caps(self) -> dict[str, float]:
        """The usual one, unless the source fishes harder."""
        highest = float(self.fishing.removed.max())
        if self.fishing.pulse:
            return {"max_harvest_rate": min(round(highest + 0.01, 3), 0.999)} if highest > 0.89 else {}
        return {"max_fishing_mortality": min(round(1.1 * highest, 1), 20)} if highest > 2.7 else {}

    def _each_year(self, values: Floats, years: range) -> dict[str, Any]:
        rows = zip(years, self._during(values, years), strict=True)
        return {str(year): nested(row, self.layout.seasons) for year, row in rows}

    def past_rates(self) -> dict[str, Any]:
        return {name: self._each_year(effort.rate, self.layout.history) for name, effort in self.efforts.items()}

    def landings(self, years: range) -> dict[str, list[float]]:
        return {
            name: [float(f"{tonnes:.9g}") for tonnes in self._during(effort.totals["retain(b)"], years).sum(axis=1)]
            for name, effort in self.efforts.items()
        }

    def forecast_seasons(self) -> dict[str, Any]:
        """Overrides that share each forecast year's landings among the seasons as the source did."""
        if len(self.layout.seasons) == 1 or not self.layout.forecast:
            return {}
        return {
            name: {"season_shares": self._each_year(effort.totals["retain(b)"], self.layout.forecast)}
            for name, effort in self.efforts.items()
        }
