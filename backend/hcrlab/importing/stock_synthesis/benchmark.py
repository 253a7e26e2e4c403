"""The run's MSY and what it rests on. The report prints the means of its benchmark years as a year before the first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import dropwhile, islice
from typing import Any

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.importing.source import Benchmark, Difference, Files
from hcrlab.importing.stock_synthesis.compact import by_group, nested
from hcrlab.importing.stock_synthesis.fishing import yearly_rows
from hcrlab.importing.stock_synthesis.fleets import ReportedFleets
from hcrlab.importing.stock_synthesis.layout import Layout
from hcrlab.importing.stock_synthesis.recruitment import ReportedRecruitment, entering_recruits, recruit_shares
from hcrlab.importing.stock_synthesis.report import Report, lines_of, number
from hcrlab.importing.stock_synthesis.spawning import Spawning
from hcrlab.importing.stock_synthesis.stock import printed_mortality
from hcrlab.importing.stock_synthesis.support import BYCATCH, fleet_types

YEARS_BEFORE = 3
FORECAST_REPORT = "Forecast-report.sso"


@dataclass(frozen=True)
class ReportedBenchmark:
    """What the report does not print stays as it is in the future."""

    report: Report
    layout: Layout
    fleets: ReportedFleets
    spawning: Spawning
    recruitment: ReportedRecruitment
    beside: Files

    @cached_property
    def year(self) -> Layout:
        first = self.layout.years.start - YEARS_BEFORE
        return replace(self.layout, years=range(first, first + 1))

    def read(self) -> Benchmark | None:
        """Beside MCMC draws the forecast is all zeros, and MSY is nonsense."""
        broken = not self.layout.forecast and (self.report["TIME_SERIES"].words == "FORE").any()
        if broken or "DERIVED_QUANTITIES" not in self.report.tables:
            return None
        derived = {
            name.lower(): value for name, value in self.report.labelled("DERIVED_QUANTITIES").items() if value > 0
        }
        landings = derived.get("ret_catch_msy", derived.get("retyield_msy"))
        if landings is None:
            return None
        spawners, unfished, recruits = (derived.get(name) for name in ("ssb_msy", "ssb_unfished", "recr_unfished"))
        anchor = {"recruitment.unfished_spawning_biomass": unfished, "recruitment.unfished_recruits": recruits}
        rates = self._rates()
        differences = [
            Difference("the natural mortality of its benchmark years", dict(self._mortality())),
            Difference("the weights and fecundity of its benchmark years", dict(self._growth())),
            Difference("the selectivity of its benchmark years", dict(self._selectivity())),
            Difference("recruits shared among areas as in its benchmark years", self._recruit_shares()),
            Difference("its curve redrawn through their unfished stock", anchor if unfished and recruits else {}),
            *self._fishing(rates),
        ]
        target = "its B_MSY"
        if spawners and spawners in (derived.get("ssb_spr"), derived.get("ssb_sprtgt")) and "spr_msy" in derived:
            target = f"its proxy for MSY, an SPR of {derived['spr_msy']:.0%}"
        elif spawners and spawners == derived.get("ssb_btgt"):
            target = "its proxy for MSY, a target biomass"
        return Benchmark(
            landings, spawners, target, [one for one in differences if one.values], [*self._unprinted(rates)]
        )

    def _rows(self, factor: str, fleet: int) -> Floats:
        return yearly_rows(self.report, self.year, factor, fleet)

    def _change(self, factor: str, fleet: int, future: Floats) -> Floats:
        """The benchmark's rows, with the future's allowance for the fish that are released."""
        last = yearly_rows(self.report, self.layout, factor, fleet)[-1:]
        return self._rows(factor, fleet) * ratio(future[-1:], last, otherwise=1.0)

    def _mortality(self) -> Iterator[tuple[str, Any]]:
        table = self.report.tables.get("Natural_Mortality_Bmark", self.report["Natural_Mortality"])
        if "yr" in table.columns or table is not self.report["Natural_Mortality"]:
            mortality = printed_mortality(table, self.year)
            if np.isfinite(mortality).all():
                yield "biology.natural_mortality", by_group(self.year, np.maximum(mortality, 1e-9))
                if factor := self.recruitment.section.get("entry_factor"):  # survival to the first age, exp(-M t)
                    last = [*factor.values()][-1] if isinstance(factor, dict) else factor
                    future = self.fleets.fishing.natural[-1, 0, 0, 0, 0] / self.layout.lengths[0]
                    yield "recruitment.entry_factor", float(last ** min(mortality[0, 0, 0, 0] / future, 10))

    def _growth(self) -> Iterator[tuple[str, Any]]:
        output = self.spawning.of_year(self.report, self.year)
        if output.any():
            yield "biology.spawning_output", by_group(self.year, output[:, None])
        for (name, effort), gear in zip(self.fleets.efforts.items(), self.fleets.fishing.gears, strict=True):
            if (mass := self._change("bodywt", effort.fleet, gear.mass)).sum() > 0:
                yield f"fleets.{name}.mass", by_group(self.year, mass)

    def _selectivity(self) -> Iterator[tuple[str, Any]]:
        for (name, effort), gear in zip(self.fleets.efforts.items(), self.fleets.fishing.gears, strict=True):
            if (dead := self._change("Asel2", effort.fleet, gear.dead)).sum() > 0:
                yield f"fleets.{name}.selectivity.at_age", self.fleets.in_area(effort, by_group(self.year, dead))

    def _recruit_shares(self) -> dict[str, Any]:
        table, areas = self.report.tables.get("RECRUITMENT_DIST_Bmark"), self.layout.area_count
        column = next((name for name in ("frac/sex", "value") if table and name in table.columns), None)
        if not (table and column and areas > 1):
            return {}
        stated = np.array([table[column][table["area"] == area + 1].sum() for area in range(areas)])
        future = entering_recruits(self.fleets.fishing.numbers)[0][-1:]
        shares = future * ratio(stated, future.sum(axis=(0, 1, 3)))[:, None]
        if not ((shares >= 0).all() and shares.any()):
            return {}
        return {f"recruitment.{key}": value for key, value in recruit_shares(self.year, shares / shares.sum()).items()}

    def _rates(self) -> dict[str, Floats]:
        """Each fleet's, by season. Before 3.30 only the forecast's report has them."""
        efforts = self.fleets.efforts
        printed = {
            name: ratio(*(self._rows(factor, effort.fleet)[0].sum(axis=(1, 2)) for factor in ("F", "Asel2")))
            for name, effort in efforts.items()
        }
        if np.sum([*printed.values()]) > 0:
            return printed
        file = next((file for file in self.beside if file.lower() == FORECAST_REPORT.lower()), None)
        lines = (line for _, line in lines_of(file, self.beside[file])) if file else ()
        after = dropwhile(lambda line: not line.startswith("Bmark_relF"), lines)
        rows = [[*map(number, line.split())] for line in islice(after, 1, 1 + len(self.layout.seasons))]
        if len(rows) < len(self.layout.seasons) or min(map(len, rows)) < max(e.fleet for e in efforts.values()):
            return {}
        return {name: np.array([row[effort.fleet - 1] for row in rows]) for name, effort in efforts.items()}

    def _fishing(self, rates: dict[str, Floats]) -> Iterator[Difference]:
        """Only a fleet that is declared to be bycatch keeps its rate."""
        efforts, types = self.fleets.efforts, fleet_types(self.report)
        scaled = {name: rate for name, rate in rates.items() if types.get(efforts[name].fleet) != BYCATCH}
        if np.sum([*scaled.values()]) > 0 and all((rate >= 0).all() for rate in rates.values()):
            bycatch = any(self.fleets.is_bycatch(efforts[name]) for name in scaled)
            yield Difference(
                "the fleets fishing in the ratio of its benchmark years" + ", and bycatch rising with them" * bycatch,
                {
                    f"fleets.{name}.bycatch_rate": None if name in scaled else nested(rate, self.layout.seasons)
                    for name, rate in rates.items()
                },
                {name: rate.tolist() for name, rate in scaled.items()},
            )

    def _unprinted(self, rates: dict[str, Floats]) -> Iterator[str]:
        gears = self.fleets.fishing.gears
        if not rates and len(gears) * len(self.layout.seasons) > 1:
            yield f"the ratio of the fleets' fishing, which is in {FORECAST_REPORT}"
        if any(gear.retention is not None for gear in gears):
            yield "the retention and discard mortality of its benchmark years"
