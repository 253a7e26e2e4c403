"""Lengths, areas, species and effort, against the papers' equations written out again."""

from dataclasses import replace

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import yearly_factors
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.loop import project
from hcrlab.engine.reference_points import best_of, msy, replacement_yield, yield_curves
from hcrlab.engine.saturation import saturation_at, saturation_for
from hcrlab.engine.scenario import build_scenario, expected_model
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import bundled_names
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.performance.scores import Scores
from tests.science import lobster_loop as loop
from tests.science.structured_fishery import CONTINUOUS, QUIET, structured
from tests.support import edited

FITTED = ["scrl", "nightingale", "hake"]


def test_lengths_a_legal_size_discards_and_a_depleted_start_follow_the_tristan_equations():
    fishery = edited(loop.fishery(), {"start.depletion": 0.8, "start.harvest_rate": 0.01})
    truth, rows = HistoryReplay(fishery, fishery.models["base"], 1).truth, loop.run(**loop.TRUE, theta=0.8, phi=0.01)
    np.testing.assert_allclose(truth.spawners[:30, 0, 0], [row["ssb"] for row in rows], rtol=1e-10)
    np.testing.assert_allclose(truth.exploitable[:30, 0], [row["exploitable"] for row in rows], rtol=1e-10)


@pytest.mark.parametrize("kind", ["shift", "tilt"])
def test_selectivity_that_varies_by_year_follows_the_south_coast_equations(kind):
    stated = {"sigma": 1, "values": {"all": {"1985": 0.7}}} | (
        {"from_length": 50, "to_length": 75} if kind == "tilt" else {}
    )
    curve = {"by": "length", "half": 60, "width": 12, "scale": {"male": 1, "female": 1.25}, kind: stated}
    bump = {"bump": {"mode": 63, "spread": 7, "weight": 0.76}}
    fishery = edited(loop.fishery(), {"fishing": {}, "fleets.traps.selectivity": curve | bump})
    lengths = loop.LENGTHS
    first = 1 / (1 + np.exp(-np.log(19) * (lengths - (60 + 0.7 * (kind == "shift"))) / 12))
    expected = 1.25 * (0.24 * first + 0.76 * np.exp(-((lengths - 63) ** 2) / 49))
    if kind == "tilt":
        x = np.exp(0.7)
        factor = np.where(lengths <= 50, x, np.where(lengths >= 75, 1, x + (lengths - 50) * (1 - x) / 25))
        expected *= factor / factor.mean()
    at_age = loop.spread("female") @ expected
    factors = yearly_factors(Cells(fishery.models["base"]), None, range(1985, 1986))
    np.testing.assert_allclose(factors[0, :11, 0], at_age, rtol=1e-10)
    # And the stock is fished with it, in that year alone.
    years = []
    run = run_history(Prepared(fishery.models["base"]), fishery.landings, watch=lambda p: years.append(p.stages.copy()))
    (before, after, _), rate, truth = years[5][..., 0], run.rates[5].item(), run.population.truth
    males = loop.spread("male") @ expected / 1.25
    np.testing.assert_allclose(1 - after / before, rate * np.append(at_age, males), atol=1e-12)
    weights = np.append(at_age * loop.mass("female", loop.AGES + 0.5), males * loop.mass("male", loop.AGES + 0.5))
    for measured in (truth.exploitable[5, 0], truth.abundance[5, 0, 0], 150 / rate):
        assert measured == pytest.approx(weights @ before * np.exp(-loop.M / 2))


def test_areas_share_the_recruits_with_error():
    fishery = structured(**{"recruitment.area_variation": {"sigma": 0.3}})
    model, by_area = build_scenario(SimulationSpec.of(fishery, replicates=2000, years=10)).model.branch(), []
    for _ in range(10):
        model.advance(np.zeros((2, 2000)))
        by_area.append(model.state.numbers.reshape(2, 2, 2, 7, -1)[0, :, :, 0].sum(axis=0))
        np.testing.assert_allclose(by_area[-1].sum(axis=0), model.truth.recruits[-1, 0])
    log_ratio = np.log([north / south for north, south in by_area])
    assert (log_ratio.mean(), log_ratio.std()) == pytest.approx((np.log(0.7 / 0.3), 0.3 * 2**0.5), abs=0.01)


def test_effort_saturation_follows_equations_2_to_5_and_is_solved_for_the_catch():
    effort, ratio = np.array([0.5, 1, 1.25, 1.5, 2, 4]), np.array(2.0)
    np.testing.assert_allclose(saturation_at(effort, ratio), [1, 1, 0.75 + 0.25 / 1.25, 0.5 + 0.5 / 1.5, 0.5, 0.25])
    catches = (effort * saturation_at(effort, ratio))[:4]
    np.testing.assert_allclose(saturation_for(catches, ratio), saturation_at(effort[:4], ratio))
    assert saturation_for(np.array(9.0), ratio) == pytest.approx(0.5 + 0.5 / 1.5)


def without_saturation(fit):
    return fit.model_copy(update={"estimates": [e for e in fit.estimates if ".saturation." not in e.name]})


def test_saturation_lowers_the_catch_rate_only_when_effort_is_high():
    scrl = hcrlab.load("scrl")
    plain = edited(scrl, {"oms.C.overrides.indices": None}).with_fits({"C": without_saturation(scrl.fits["C"])})
    for tac, expected in ((100, 1), (700, 5 / 6)):
        rule, options = scrl.rule("constant", tac=tac), {"oms": "C", "replicates": 1, "years": 4}
        index = f"expected_{next(iter(scrl.indices))}"
        ours, theirs = (hcrlab.evaluate(fishery, rule, **options).series(index)[0, 0, -1] for fishery in (scrl, plain))
        assert ours / theirs == pytest.approx(expected)


@pytest.mark.parametrize("wanted", [(20, 60), (100, 900), (300, 1200), (5000, 5000)])
def test_fleets_fish_in_order_and_move_between_species_as_in_appendix_2(wanted):
    first, second = np.array([0, 0, 0, 0.2, 0.6, 1, 1]), np.array([0, 0.3, 1, 1, 0.7, 0.5, 0.3])
    changes = {"fishing.shortfall": "in_order", "fleets.north.selectivity.at_age": list(first)}
    fishery = structured((0.5, 0.5), **changes, **{"fleets.south.selectivity.at_age": list(second)})
    population = build_scenario(SimulationSpec.of(fishery, replicates=1, assumptions=QUIET)).model.branch()
    population.state.pressure[:, 0] = [1, 0.4, 1, 0.25]
    cells = Cells(fishery.models["base"])
    to_mid_year = np.exp(-cells.spread(fishery.definition.biology.natural_mortality) / 2)
    mass = cells.mass(0.5).reshape(2, 4, 7)
    start = (population.state.numbers * to_mid_year).reshape(2, 4, 7)

    def rates(numbers, selectivity, catch, ratio):
        biomass = (mass * numbers * selectivity).sum(axis=(1, 2))
        return biomass, np.array([1, ratio]) * catch / (biomass[0] + ratio * biomass[1])

    fleets = list(zip((first, second), wanted, (0.4, 0.25), strict=True))
    together = [rates(start, *fleet) for fleet in fleets]
    left = start * (1 - sum(f[:, None, None] * fleet[0] for (_, f), fleet in zip(together, fleets, strict=True)))
    catches = [biomass * f for biomass, f in together]
    if (left < 0.1 * start).any():
        left, used, catches = start, np.zeros(2), []
        for selectivity, catch, ratio in fleets:
            biomass, f = rates(left, selectivity, catch, ratio)
            if used[0] + f[0] > 0.9:
                f[0] = 0.9 - used[0]
                f[1] = min((catch - f[0] * biomass[0]) / biomass[1], 0.9 - used[1])
            used, left = used + f, left * (1 - f[:, None, None] * selectivity)
            catches.append(f * biomass)
    np.testing.assert_allclose(
        population.advance(np.array(wanted, float)[:, None]).catch[:, 0], np.ravel(catches), atol=1e-9
    )
    np.testing.assert_allclose((population.stages[1] * to_mid_year).reshape(2, 4, 7), left, atol=1e-9)
    assert (left >= 0.1 * start - 1e-9).all()


@pytest.mark.parametrize("name", [*FITTED, "trl", "continuous"])
def test_fishing_at_f_msy_settles_at_b_msy_and_yields_msy(name):
    fishery = structured(CONTINUOUS) if name == "continuous" else hcrlab.load(name)
    om = "C" if name == "scrl" else fishery.choose_oms()[0]
    if name == "scrl":  # whose areas otherwise keep the mean of their estimated deviations
        estimates = [e for e in fishery.fits[om].estimates if ".area_variation." not in e.name]
        fishery = fishery.with_fits({om: fishery.fits[om].model_copy(update={"estimates": estimates})})
    best, population = msy(fishery, om), expected_model(fishery, om, 200).branch()
    rates = sum(stock.fishing * curve.pattern for stock, curve in zip(best, yield_curves(fishery, om), strict=True))
    for _ in range(200):
        catch = population.advance(rates, "rate").catch
    np.testing.assert_allclose(population.truth.spawners[-1, :, 0], [stock.spawners for stock in best], rtol=1e-3)
    assert catch.sum() == pytest.approx(sum(stock.catch for stock in best), rel=1e-3)


def test_the_replacement_yield_leaves_the_stock_where_it_was():
    fishery = hcrlab.load("nightingale")
    rule = fishery.rule("constant", tac=replacement_yield(fishery, "M4"))
    result = hcrlab.evaluate(fishery, rule, oms="M4", years=10, replicates=1, assumptions={"recruitment_variation": 0})
    assert result.statistics["ssb_final_over_start"].mean == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("name", FITTED)
@pytest.mark.parametrize("uncertainty", [0, 1])
def test_every_statistic_is_the_same_to_the_last_bit_in_any_batch(name, uncertainty):
    fishery = hcrlab.load(name)
    whole = SimulationSpec.of(fishery, replicates=6, years=12, assumptions={"parameter_uncertainty": uncertainty})
    rule = fishery.rule(multiplier=1.5, max_increase=0.2, max_tac=None)  # enough to exhaust the stock
    together = Scores.of(project(build_scenario(whole), rule))
    for number, om in enumerate(whole.oms):
        apart = Scores.of(project(build_scenario(replace(whole, oms=(om,), replicates=range(4, 5))), rule))
        for key in together:
            np.testing.assert_array_equal(apart.source(key)[..., 0], together.source(key)[..., 6 * number + 4], key)


@pytest.mark.parametrize("name", bundled_names())
def test_every_preset_runs_on_every_model_and_a_larger_catch_leaves_fewer_spawners(name):
    fishery = hcrlab.load(name)
    options = {"oms": list(fishery.models), "replicates": 3}
    for preset in fishery.presets:
        result = hcrlab.evaluate(fishery, preset, **options)
        assert np.isfinite(result.statistics.matrix).all()
        assert not result.statistics.per_future("past_shortfall").any()
    rules = (fishery.rule("constant", tac=share * fishery.context.current_tac) for share in (0, 0.8, 1.2))
    left = [hcrlab.evaluate(fishery, rule, **options).series("ssb")[..., -1] for rule in rules]
    assert (np.diff(left, axis=0) < 0).all()


def test_hakes_statistics_follow_its_paper():
    hake = hcrlab.load("hake")
    result = hcrlab.evaluate(hake, oms="RSb", replicates=10)
    projection = project(build_scenario(result.statistics.futures), hake.rule())

    def of(key):
        return result.statistics.per_future(key).ravel()

    reach, tac = projection.truth.effort_exploitable, projection.whole("tac")[-22:]  # 25 past years, then 2009 to 2030
    effort, base = tac / reach[25:], reach[19:22].mean(axis=0)
    np.testing.assert_allclose(of("effort_final_over_start"), effort[-1] / effort[0])
    np.testing.assert_allclose(of("risk_low_cpue"), (reach[25:] < 1.2 * base).mean(axis=0))
    past_catch = hake.history.catch.sum(axis=1)[-10:, None]
    cost = (past_catch / (past_catch / reach[15:25])).min(axis=0)
    np.testing.assert_allclose(
        of("economic_performance_mean"), (projection.ahead("catch") - cost * effort).mean(axis=0)
    )
    assert abs(projection.whole("economic_performance")[15:25].min(axis=0)).max() < 1e-6
    against = np.zeros(20)
    for year in range(2010, 2031):
        changes = []
        for name, index in hake.indices.items():
            seen = projection.whole(f"observed_{name}")[year - 1 - index.lag - 2031 - 1 :][:2]
            changes.append(np.sign(seen[1] - seen[0]))
        move = np.sign(tac[year - 2009] - tac[year - 2010])
        against += (np.array(changes) * move < 0).sum(axis=0) >= 6
    assert against.any()
    np.testing.assert_allclose(of("tac_against_indices"), against / 21)
    each = [result.series(f"depletion_{stock}") for stock in ("paradoxus", "capensis")]
    np.testing.assert_array_equal(result.series("depletion"), np.minimum(*each))
    np.testing.assert_allclose(result.series("ssb_capensis_male"), result.series("ssb_capensis") / 2)
    np.testing.assert_allclose(
        result.series("catch_capensis") + result.series("catch_paradoxus"), result.series("catch")
    )
    assert [t.name for t in result.figure("worms").data if t.fill][:3] == ["95% range", "75% range", "50% range"]


def test_b_msy_does_not_hang_on_the_last_bit_of_a_yield(monkeypatch):
    """Another unit of catch rounds differently, as another processor does, and has the same peak."""
    stock = yield_curves(hcrlab.load("scrl"), "B")[0]
    in_tonnes, expected = stock.at, best_of(stock).spawners
    for unit in (0.3, 1.1, 7.0, 2204.6):
        monkeypatch.setattr(stock, "at", lambda f, unit=unit: replace(own := in_tonnes(f), catch=unit * own.catch))
        assert best_of(stock).spawners == pytest.approx(expected, rel=1e-10)
