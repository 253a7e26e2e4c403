"""The three sets of panels of Plagányi et al. (2016): biomass, catch by sector, and the indices."""

from hcrlab.engine.series import series_of
from hcrlab.figures.fan import fan, jump_note, reference_lines
from hcrlab.figures.grid import grid
from hcrlab.figures.style import Spec, headed, legend_on_top
from hcrlab.figures.view import View
from hcrlab.language import tr
from hcrlab.performance.msy_statistics import uses_msy
from hcrlab.performance.status import StockStatus


def biomass(view: View) -> Spec:
    ends = {"share": view.scores.headline("ssb_final_over_unfished"), "year": view.scores.years[-1]}
    finding = tr("In {year} the stock is about {share:.0%} of what it would be with no more fishing", **ends)
    return headed(_biomass(view), finding, _about())


def _biomass(view: View) -> Spec:
    fishery = view.futures.fishery
    stocks, basis = fishery.definition.population.stocks, StockStatus(fishery).basis.series
    if len(stocks) > 1:
        names = (
            basis,
            *["ssb_over_msy"] * uses_msy(fishery),
            "ssb_over_unfished",
            "catch" if basis == "ssb" else "ssb",  # so that each stock still fills its rows
            "recruits",
            "harvest_rate",
        )
        return _panels(view, [f"{name}_{stock}" for stock in stocks for name in names])
    catch_rates = [f"expected_{name}" for name, index in fishery.indices.items() if index.fleet]
    return _panels(view, ["ssb", basis, "ssb_over_unfished", "harvest_rate", *catch_rates])


def sectors(view: View) -> Spec:
    fleets = view.futures.fishery.context.fleets
    each = [f"catch_{name}" for name in fleets if len(fleets) > 1]
    each += [f"catch_{stock}" for stock in view.futures.fishery.definition.population.stocks]
    erring = any(fleet.implementation_sigma for fleet in view.futures.fishery.definition.fleets.values())
    assumed = map(view.futures.assumptions_of, view.futures.oms)
    erring = erring or any(each.implementation_bias or each.unreported_catch for each in assumed)
    effort = ["relative_cpue", "effort", "economic_performance"]
    rule = view.projection.rule
    if rule.limits_effort:
        effort = ["relative_cpue", "fishing_effort", *(f"fishing_effort_{name}" for name in fleets if len(fleets) > 1)]
    erring = rule.has_tac and (erring or rule.limits_effort or bool(rule.carry_over or rule.borrowing))
    discards = ["discards"] * bool(rule.size_limits)
    figure = _panels(view, ["catch", *each, "value", *["tac_minus_catch"] * erring, *effort, *discards])
    jumps = [
        said for sector in (None, *fleets)[: 1 + len(fleets) * (len(fleets) > 1)] for said in jump_note(view, sector)
    ]
    catch = view.scores.headline("catch_mean")
    return headed(figure, tr("The sectors share about {catch:,.0f} t in a typical year", catch=catch), _about(), jumps)


def indices(view: View) -> Spec:
    figure = _panels(view, [f"observed_{name}" for name in view.futures.fishery.context.indices])
    return headed(figure, tr("What the surveys and catch rates would show under this rule"), _about())


def _about() -> str:
    return tr("The shaded years are the past. Thin lines are the same futures in every panel.")


def _panels(view: View, names: list[str]) -> Spec:
    series = series_of(view.futures.fishery)
    names = [name for name in dict.fromkeys(names) if name in series]
    margin = {"l": 72, "r": 66, "t": 84 if view.narrow else 62, "b": 28}
    titles = [series[name].label for name in names]
    figure, panels = grid(titles, 1 if view.narrow else 3, panel_height=240, margin=margin, **legend_on_top())
    for panel, name in zip(panels, names, strict=True):
        fan(panel, view, name, legend=panel is panels[0])
        reference_lines(panel, view, name)
    return figure
