"""One model made ready to run: what follows from its description alone, worked out when first needed."""

from collections.abc import Mapping
from functools import cached_property

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured import equilibrium
from hcrlab.engine.age_structured.calendar import Calendar, Variant, Years
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import Recruiting, survival_errors, yearly_factors
from hcrlab.engine.age_structured.dynamics import Dynamics, build_dynamics
from hcrlab.engine.age_structured.given import GivenPast, assessed_residuals, given_rates, resampled_recruits
from hcrlab.engine.age_structured.joining import join
from hcrlab.engine.age_structured.population import ModelInputs
from hcrlab.engine.age_structured.recruitment import Curve, curve_of
from hcrlab.engine.age_structured.stages import Stages
from hcrlab.engine.saturation import EffortSaturation
from hcrlab.engine.streams import Streams
from hcrlab.fishery.model import Model


class Prepared:
    """The unfished stock, and so the stock-recruit curve, is that of the first year's biology."""

    def __init__(self, model: Model) -> None:
        self.model, self.cells = model, Cells(model)
        self._dynamics: dict[tuple[Variant, ...], Dynamics] = {}

    def check(self) -> None:
        """Raise InputError for what shows only once the model is built."""
        years: list[Years] = [(year,) for year in self.cells.years_of_change] or [(None,)]
        _ = (
            self.curve,
            self.start,
            GivenPast.of(self.cells),
            self.dynamics(tuple(Variant(year, year) for year in years)),
        )

    @cached_property
    def per_recruit(self) -> equilibrium.PerRecruit:
        return equilibrium.PerRecruit(Stages(self.cells))

    @cached_property
    def resampled(self) -> Floats | None:
        return resampled_recruits(self.cells)

    @cached_property
    def curve(self) -> Curve:
        return curve_of(self.cells, self.per_recruit.spawners(self.per_recruit.unfished), self.resampled)

    @cached_property
    def start(self) -> tuple[Floats, Floats]:
        return equilibrium.starting_stock(self.per_recruit, self.curve)

    @cached_property
    def log_catchability(self) -> Floats:
        return equilibrium.log_catchability(self.per_recruit, self.curve)

    @cached_property
    def rates(self) -> dict[int, Floats]:
        return given_rates(self.cells)

    @cached_property
    def assessed_residuals(self) -> Mapping[int, Floats]:
        """By year, (stock, column). None without an assessment's table."""
        model = self.model
        logs = assessed_residuals(model, model.assessment, self.curve)[:, None] if model.assessment else ()
        return dict(zip(model.assessed_years, logs, strict=True))

    def dynamics(self, variants: tuple[Variant, ...]) -> Dynamics:
        """Those under a what-if are not kept, as there is no end to them."""
        dynamics = self._dynamics.get(variants) or build_dynamics(self.cells, variants, deviating=True)
        if all(variant.mortality == variant.mass == 1 for variant in variants):
            self._dynamics[variants] = dynamics
        return dynamics

    def inputs(
        self, years: range, calendar: Calendar, recruiting: Recruiting, streams: Streams | None, replicates: int, *,
        process_error: bool = False, saturating: bool = True, fbar_ages: range = range(0),
        noise_at_age: Floats | None = None,
    ) -> ModelInputs:  # fmt: skip
        model, covered = self.model, range(years.start, years.stop + 1)
        saturating = saturating and any(index.saturation for index in model.indices.values())
        dynamics, forecast_years = self.dynamics(calendar.variants), frozenset[int]()
        early = any(season.entry for season in dynamics.seasons[: model.spawning_season + model.spawns_within_season])
        if early and model.recruitment.lag == 0:
            forecast_years = frozenset(years).difference(model.past.recruit_years)
        inputs = ModelInputs(
            years, dynamics, calendar, self.curve, frozenset(model.recruitment.unfished_years), forecast_years,
            recruiting, yearly_factors(self.cells, streams, covered, noise_at_age),
            survival_errors(self.cells, streams, covered) if process_error else None,
            EffortSaturation.of(model, self.log_catchability) if saturating else None,
            range(*(max(age - model.population.first_age, 0) for age in (fbar_ages.start, fbar_ages.stop))),
        )  # fmt: skip
        return join([inputs], replicates)
