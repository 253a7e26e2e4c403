"""What the import report says was taken from a run, what was assumed, and what was left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from hcrlab.importing.stock_synthesis.fleets import ReportedFleets
from hcrlab.importing.stock_synthesis.indices import ReportedIndices
from hcrlab.importing.stock_synthesis.layout import Layout
from hcrlab.importing.stock_synthesis.recruitment import ReportedRecruitment
from hcrlab.importing.stock_synthesis.spawning import Spawning


@dataclass(frozen=True)
class Remarks:
    layout: Layout
    fleets: ReportedFleets
    spawning: Spawning
    recruitment: ReportedRecruitment
    indices: ReportedIndices

    def taken(self) -> Iterator[str]:
        history, forecast, section = self.layout.history, self.layout.forecast, self.recruitment.section
        yield (
            f"The numbers at age of {history[0]}, and each year's recruits and fishing by fleet to {history[-1]}. "
            "Every later number is worked out by hcrlab."
        )
        yield (
            f"Natural mortality, spawning output, selectivity and each fleet's catch weights, by year to "
            f"{self.layout.years[-1]}{', the end of the forecast' * bool(forecast)}."
        )
        yield f"The {section['curve']} stock-recruit curve, with its unfished stock and a σ of {section['sigma']:g}."
        if self.layout.sex_count == 1:
            share = self.spawning.female_share
            counted = "both sexes: twice a figure for females" if share == 1 else f"females, as {share:.0%} of the fish"
            yield f"One sex. Spawning output counts {counted}."
        if self.indices.sections:
            yield "Each index's selectivity, timing and error, and its catchability in its last year."

    def assumed(self, unit: str, has_mass: bool) -> Iterator[str]:
        fleets, recruitment, last = self.fleets, self.recruitment, self.layout.years[-1]
        yield f"The biology, the selectivity and the recruits' shares of {last} go on for ever."
        yield (
            f"The TAC is of landings, in tonnes. Fleets and seasons share it as they did from {fleets.recent[0]} to "
            f"{fleets.recent[-1]}, whatever the source's forecast did."
        )
        if bycatch := [fleets.names.label(e.fleet) for e in fleets.fishing.efforts if fleets.is_bycatch(e)]:
            rate = "the forecast's" if self.layout.forecast else "their recent"
            yield f"These fish at {rate} rate whatever the TAC, and at MSY too: {', '.join(bycatch)}."
        if any(gear.retention is not None for gear in fleets.fishing.gears):
            yield (
                "Selectivity is that of the fish that die. Retention at age is printed for one year only. In others "
                "it is adjusted, with the weights, to meet the source's landings and dead discards."
            )
        multiplier = [*recruitment.section.get("multiplier", {"": 1}).values()][-1]
        if abs(multiplier - 1) > 0.005:
            yield f"Recruits stay at {multiplier:.1%} of the curve's, as they are in {last}. MSY is that of the curve."
        if recruitment.enters_before_spawning:
            yield "Recruits enter before their parents spawn, so their first season's catch rests on a forecast."
        if unit != "t":
            yield "The report does not name its unit of spawning output, which may be eggs or pups. It is not tonnes."
        if not has_mass:
            yield "The stock's weights are not printed, so the first fleet's are shown. No result depends on them."
        for label, gap in self.indices.approximate.items():
            yield f"The index {label} follows the source's vulnerable biomass only to within {gap:.1%}."

    def left_out(self) -> Iterator[str]:
        yield "MCMC draws and the parameters' covariance are not carried: each future starts from this run's estimates."
        yield "The source's harvest control rule, and its data on lengths, ages and tags."
        if not self.layout.forecast:
            yield "The report has no usable forecast, so only its history is compared."
        if len(self.layout.areas) > 1 or len(self.layout.morphs) > 1:
            yield "Any random variation in how future recruits are shared among areas, seasons and growth patterns."
        if "INDEX_2" not in self.indices.report.tables:
            yield "Any indices: the report has no INDEX_2."
        if self.indices.left_out:
            yield (
                "Indices that cannot be rebuilt from the report as numbers, biomass or spawning output, such as those "
                f"of effort or of recruitment deviations: {', '.join(self.indices.left_out)}."
            )
