"""Effort limits, size limits, shares and quota flexibility, against plain loops and closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import truncnorm

import hcrlab
from benchmarks.production import simulated
from hcrlab.errors import InputError, RuleError
from hcrlab.rules import Advice, Rule
from hcrlab.rules.description import describe
from tests.science import lobster_loop
from tests.science.simple_fishery import MASS, MATURITY, R0, SELECTIVITY, STEEPNESS, SURVIVORS, K, M, simple
from tests.support import edited

EXACT = {"recruitment_variation": 0, "effort_error": 0}
POTS = {"label": "Pots", "share": 0.25, "timing": "continuous", "selectivity": {"at_age": SELECTIVITY.tolist()}}


def fished(changes=None):
    return simple({"management.agreed_tacs": [60]} | (changes or {}), catch=60)


def two_fleets(changes=None):
    definition = {"fleets.pots": POTS, "fleets.trawl.share": 0.75, "management.agreed_tacs": [80]} | (changes or {})
    return edited(fished(), definition, catch_pots=[20] * 10)


def run(fishery, family, assumptions=EXACT, replicates=1, years=6, **settings):
    """Gives each series of the first future."""
    result = hcrlab.evaluate(
        fishery, fishery.rule(family, **settings), replicates=replicates, years=years, assumptions=assumptions
    )
    return lambda name: result.series(name)[0, 0]


def loop(catches, efforts):
    """`simple` through its history and agreed year, and then at multiples of its last past F. Gives those catches."""
    numbers, rates, taken = R0 * SURVIVORS, [], []

    def catch_at(rate):
        z = M + rate * SELECTIVITY
        return float(MASS @ (numbers * rate * SELECTIVITY / z * (1 - np.exp(-z))))

    for year in range(len(catches) + len(efforts)):
        if year < len(catches):
            rates.append(brentq(lambda rate, year=year: catch_at(rate) - catches[year], 0, 3, xtol=1e-14))
        else:
            rates.append(efforts[year - len(catches)] * rates[9])
            taken.append(catch_at(rates[-1]))
        spawners, left = numbers @ (MASS * MATURITY), numbers * np.exp(-M - rates[-1] * SELECTIVITY)
        recruits = 4 * STEEPNESS * R0 * spawners / (K * (1 - STEEPNESS) + spawners * (5 * STEEPNESS - 1))
        numbers = np.array([recruits, *left[:-2], left[-2:].sum()])
    return taken


@pytest.mark.parametrize(
    ("assumed", "efforts"), [({}, [1.5] * 5), ({"catchability_trend": 0.1}, 1.5 * 1.1 ** np.arange(2, 7))]
)
def test_an_effort_limit_is_a_multiple_of_the_last_past_f_and_creep_adds_to_it(assumed, efforts):
    series = run(fished(), "constant-effort", EXACT | assumed, effort=1.5)
    assert series("catch")[1:] == pytest.approx(loop([60] * 11, efforts), rel=1e-9)
    assert series("fishing_effort")[1:] == pytest.approx(1.5)
    assert not series("shortfall").any()


def test_effort_error_has_its_size_and_leaves_the_mean_as_it_is():
    fishery = fished()
    result = hcrlab.evaluate(fishery, "constant-effort", replicates=2000, years=3, assumptions={"effort_error": 0.3})
    effort = result.series("fishing_effort")[0, :, 1:]
    assert (effort.mean(), np.log(effort).std()) == pytest.approx((1, 0.3), abs=0.015)


@pytest.mark.parametrize("timing", ["continuous", 0.5])
def test_each_fleet_stops_at_whichever_limit_it_meets_first(timing):
    fishery = two_fleets({"fleets.trawl.timing": timing, "fleets.pots": POTS | {"timing": timing}})
    series = run(fishery, "constant", tac=80, effort_limits={"pots": 0.5, "trawl": 3})
    assert series("fishing_effort_pots")[1:] == pytest.approx(0.5)
    assert series("catch_trawl")[1:] == pytest.approx(60)
    assert not series("shortfall").any()


def test_a_fleet_on_effort_alone_passes_its_share_but_not_a_closure():
    settings = {"effort_limits": {"pots": 2}, "limited_by": {"pots": "effort"}}
    assert run(two_fleets(), "constant", tac=8, **settings)("fishing_effort_pots")[1:] == pytest.approx(2)
    assert not run(two_fleets(), "constant", tac=0, **settings)("catch")[1:].any()


def test_a_rule_that_sets_effort_may_have_a_tac_beside_it_and_other_efforts_for_each_fleet():
    assert run(two_fleets(), "constant-effort", effort=3, max_tac=50)("catch")[1:] == pytest.approx(50)
    series = run(two_fleets(), "constant-effort", effort=0.8, effort_limits={"pots": 0.5})
    assert (series("fishing_effort_trawl")[2], series("fishing_effort_pots")[2]) == pytest.approx((0.8, 0.4))


def test_the_shared_limits_act_on_effort():
    settings = {"base": "effort", "gain": 0, "multiplier": 0.5, "max_decrease": 0.2, "min_effort": 0.5}
    effort = run(fished(), "index-slope", **settings)("fishing_effort")
    assert effort[1:] == pytest.approx([0.8, 0.64, 0.512, 0.5, 0.5])


def test_effort_on_a_production_model_is_a_harvest_rate():
    stock = simulated(np.random.default_rng(3), 10)[0]
    fishery = edited(stock, {"fit": None, "production": {"growth_rate": 0.4, "unfished_biomass": 3000}})
    biomass = 3000.0
    for catch in fishery.history.catch[:, 0]:
        rate, biomass = catch / biomass, biomass + 0.4 * biomass * (1 - biomass / 3000) - catch
    assert run(fishery, "constant-effort", effort=0.7)("harvest_rate")[1:] == pytest.approx(0.7 * rate)


def test_a_size_limit_takes_the_place_of_the_legal_size():
    """With no past catch, a fishery whose legal size is already that must give the same."""
    lobster = edited(lobster_loop.fishery(), {"management.agreed_tacs": [0]}, catch_traps=[0] * 30)
    for size in (40, 75):
        limited = run(lobster, "constant", tac=150, size_limits={"traps": size})
        stated = run(edited(lobster, {"fishing.legal_size": size}), "constant", tac=150)
        for name in ("ssb", "discards", "expected_survey"):
            assert limited(name) == pytest.approx(stated(name), rel=1e-9)
    assert limited("discards")[1] > 0


def test_undersized_animals_partly_die_when_selectivity_is_by_age():
    growth = {"asymptotic_length": 100, "rate": 0.3, "mass_coefficient": 0.005, "mass_exponent": 3}
    fishery = simple({"biology.growth": growth, "biology.mass": None, "fleets.trawl.timing": 0.5})
    assumed = EXACT | {"release_mortality": 0.4}
    series = run(fishery, "constant", assumed, tac=10, size_limits={"trawl": 60})
    length = 100 * (1 - np.exp(-0.3 * (np.arange(1, 6) + 0.5)))
    met = np.exp(-M * np.arange(5)) / [1, 1, 1, 1, 1 - np.exp(-M)] * SELECTIVITY * length**3
    legal = truncnorm.sf(60, -3, 3, length, 0.1 * length)
    assert series("discards")[1] == pytest.approx(10 * 0.4 * (met @ (1 - legal)) / (met @ legal))


@pytest.mark.parametrize("name", ["trl", "scrl", "hake"])
def test_a_size_limit_below_every_animal_changes_nothing_and_a_high_one_does(name):
    fishery = hcrlab.load(name)

    def stock(size):
        rule = fishery.rule(size_limits=dict.fromkeys(fishery.context.fleets, size))
        return hcrlab.evaluate(fishery, rule, replicates=4, years=5).series("exploitable")

    assert stock(0.001) == pytest.approx(stock(None), rel=1e-9)
    assert (stock(90)[..., -1] < 0.99 * stock(None)[..., -1]).all()


@pytest.mark.parametrize(
    ("shares", "catches"),
    [({"pots": 0.4}, (60, 40)), ({"pots": 0.2, "trawl": 0.2}, (50, 50)), ({"pots": 0}, (100, 0))],
)
def test_shares_start_after_the_agreed_tac_and_add_up_to_it(shares, catches):
    series = run(two_fleets(), "constant", tac=100, tac_shares=shares)
    assert [series(f"catch_{fleet}")[0] for fleet in ("trawl", "pots")] == pytest.approx([60, 20])
    assert [series(f"catch_{fleet}")[1] for fleet in ("trawl", "pots")] == pytest.approx(catches)


@pytest.mark.parametrize(
    ("settings", "assumed", "catches"),
    [
        ({"tac": 50, "borrowing": 0.1}, {}, [55, 50, 50]),
        ({"tac": 80, "carry_over": 0.1}, {}, [72, 80, 80]),
        ({"tac": 58, "borrowing": 0.1}, {}, [60, 60, 59.8]),
        ({"tac": 80, "borrowing": 0.1, "quota_use": "early"}, {}, [88, 80, 80]),
        ({"tac": 80, "carry_over": 0.1, "quota_use": "early"}, {"implementation_bias": -0.05}, [76, 79.8, 79.99]),
        ({"tac": 0, "borrowing": 0.1, "carry_over": 0.1}, {}, [0, 0, 0]),
    ],
)
def test_what_is_borrowed_is_paid_back_and_what_is_carried_over_is_taken(settings, assumed, catches):
    assert run(fished(), "constant", EXACT | assumed, **settings)("catch")[1:4] == pytest.approx(catches)


@pytest.mark.parametrize(
    ("fishery", "family", "settings", "said"),
    [
        (fished, "constant", {"size_limits": {"trawl": 30}}, "size_limits: a size limit needs lengths"),
        (simple, "constant-effort", {}, "there was no catch in 2009"),
        (simple, "constant", {"effort_limits": {"trawl": 1}}, "effort_limits.trawl: there was no catch in 2009"),
        (fished, "constant-effort", {"carry_over": 0.1}, "carry_over: this has no effect, since the rule sets no TAC"),
        (fished, "constant-effort", {"min_tac": 5}, "min_tac: this has no effect"),
        (fished, "constant", {"tac_shares": {"trawl": 0}}, "give at least one sector a share"),
        (fished, "constant", {"effort_limits": {"nets": 1}}, "nets"),
    ],
)
def test_a_measure_that_could_do_nothing_is_refused_by_name(fishery, family, settings, said):
    with pytest.raises(InputError, match=said):
        fishery().rule(family, **settings)


def test_a_rule_that_gives_effort_must_say_so():
    class Mistaken(Rule):
        family = title = "mistaken"

        def advise(self, seen):
            return Advice(effort=np.ones(seen.replicates))

        def in_words(self, context):
            return ""

    with pytest.raises(RuleError, match="sets_effort"):
        hcrlab.evaluate(fished(), Mistaken(), replicates=1)


def test_advice_on_effort_is_in_the_fisherys_own_unit():
    fishery = two_fleets({"management.efforts": {"trawl": 900, "pots": 100}, "management.effort_unit": "days"})
    rule = fishery.rule("index-ratio", base="effort", max_decrease=0.1, effort_limits={"pots": 0.5})
    data = {"year": range(2010, 2015), "survey": [2, 2, 2, 1.7, 1.7], "effort": [None] * 4 + [0.8]}
    advised = hcrlab.advise(fishery, rule, data)
    assert (advised.tac, advised.sectors, advised.effort) == (None, {}, pytest.approx(0.72))
    assert advised.fleet_limits == [
        "Trawl: at most 648 days (72% of the effort of 2009).",
        "Pots: at most 36 days (36% of the effort of 2009).",
    ]
    words = [describe(rule, fishery.context), advised.finding(), *advised.limits, *(s.label for s in advised.steps)]
    assert " ".join(words).count("TAC") == " ".join(words).count("There is no TAC.") == 1
    assert {step.unit for step in advised.steps} == {"", "%"}
    with pytest.raises(InputError, match="must be a fraction"):
        hcrlab.advise(fishery, rule, data | {"effort": [80] * 5})
