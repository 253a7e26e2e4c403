"""Seasons, movement, values by year, discards and late spawning together, against a plain loop."""

import numpy as np
import pytest
from scipy.optimize import fsolve, minimize_scalar, root

import hcrlab
from hcrlab import Fishery
from hcrlab.engine.reference_points import msy
from hcrlab.fitting.replay import HistoryReplay
from tests.support import edited

# Arrays are (area, age), for the areas inshore and offshore and ages 0 to 4+.
LENGTHS, FIRST, NOW = (0.3, 0.7), 2000, 2006
MASS, OUTPUT = np.array([0.1, 0.4, 0.9, 1.5, 2.0]), np.array([0, 0, 3.0, 9, 16])
SELECTED = np.array([[[0.4, 1, 1, 0.5, 0.2], [0] * 5], [[0, 0.1, 0.2, 0.2, 0.2], [0, 0.2, 0.6, 1, 1]]])  # by fleet
KEPT, DYING = np.array([[0, 0.5, 1, 1, 1], [1] * 5]), 0.6
LANDED_MASS, DISCARD_MASS = np.array([1.2 * MASS, 1.1 * MASS]), 0.7 * MASS
SEASON_SHARES, TAC_SHARES = np.array([[0.8, 0.2], [0.3, 0.7]]), np.array([0.4, 0.6])  # by fleet
ENTERING = np.array([[0.45, 0.15], [0.3, 0.1]])  # by season and area
OUT, BACK = np.array([0.05, 0.1, 0.3, 0.3, 0.4]), 0.15  # `BACK` only after the first season
B0, H, CATCHES = 5000.0, 0.75, [20, 40, 80, 120, 60, 70]


def mortality(year, season):
    return (0.25, 0.4)[season] if year < 2003 else 0.35


def definition(timing, spawning, lag):
    fleets = {
        name: {
            "label": name,
            "share": TAC_SHARES[n],
            "timing": timing,
            "season_shares": {"winter": SEASON_SHARES[n, 0], "summer": SEASON_SHARES[n, 1]},
            "selectivity": {"at_age": {"inshore": SELECTED[n, 0].tolist(), "offshore": SELECTED[n, 1].tolist()}},
            "mass": LANDED_MASS[n].tolist(),
        }
        for n, name in enumerate(("nets", "trawl"))
    }
    fleets["nets"] |= {"retention": KEPT[0].tolist(), "discard_mortality": DYING, "discard_mass": DISCARD_MASS.tolist()}
    return plain(
        {
            "format": 1,
            "name": "seasons",
            "title": "A made-up fishery",
            "spawning_unit": "million eggs",
            "population": {
                "first_age": 0,
                "last_age": 4,
                "areas": ["inshore", "offshore"],
                "seasons": {"winter": 0.3, "summer": 0.7},
            },
            "biology": {
                "natural_mortality": {"2000": {"winter": 0.25, "summer": 0.4}, "2003": 0.35},
                "mass": MASS.tolist(),
                "spawning_output": OUTPUT.tolist(),
                "spawning_time": spawning,
            },
            "recruitment": {
                "unfished_spawning_biomass": B0,
                "steepness": H,
                "lag": lag,
                "sigma": 0.5,
                "area_shares": {"inshore": 0.75, "offshore": 0.25},
                "season_shares": {"winter": 0.6, "summer": 0.4},
            },
            "movement": {"inshore": {"offshore": OUT.tolist()}, "offshore": {"inshore": {"winter": BACK}}},
            "start": {"year": FIRST},
            "fleets": fleets,
            "indices": {
                "survey": {
                    "label": "Survey",
                    "survey": "s",
                    "selectivity": {"at_age": 1},
                    "timing": 0.79,
                    "sigma": 0,
                    "catchability": 1,
                }
            },
            "management": {"agreed_tacs": [90], "reference_year": NOW, "default_rule": "constant"},
            "reference_points": {"limit": 0.2},
            "oms": {"base": {"label": "Base"}},
        }
    )


def plain(part):
    if isinstance(part, dict):
        return {key: plain(value) for key, value in part.items()}
    return float(part) if isinstance(part, np.floating) else part


def fishery(timing="continuous", spawning=0.51, lag=1):
    history = {"year": list(range(FIRST, NOW))}
    history |= {
        f"catch_{name}": (share * np.array(CATCHES)).tolist()
        for name, share in zip(("nets", "trawl"), TAC_SHARES, strict=True)
    }
    return Fishery(definition(timing, spawning, lag), history)


def one_year(numbers, recruits, year, timing, spawning, tac=0.0, rates=None):
    """The numbers a year later, and what happened."""
    dead = SELECTED * (KEPT + (1 - KEPT) * DYING)[:, None]
    landed = SELECTED * (KEPT * LANDED_MASS)[:, None]
    said = {"catch": 0.0, "discards": 0.0, "rates": []}
    for season, (start, length) in enumerate(zip((0, 0.3), LENGTHS, strict=True)):
        numbers, natural = numbers.copy(), mortality(year, season)
        numbers[:, 0] += recruits * ENTERING[season]

        def alive(rate, time, numbers=numbers, natural=natural, length=length):
            fishing = np.tensordot(rate, dead, 1)
            if timing == "continuous":
                return numbers * np.exp(-(natural + fishing) * time)
            return numbers * np.exp(-natural * time) * (1 - fishing * (time > timing * length))

        def exposed(rate, numbers=numbers, natural=natural, length=length):
            if timing == "continuous":
                return (numbers - alive(rate, length)) / (natural + np.tensordot(rate, dead, 1))
            return alive(rate, timing * length)

        def catch(rate):
            return rate * (landed * exposed(rate)).sum(axis=(1, 2))

        sought = tac * TAC_SHARES * SEASON_SHARES[:, season]
        rate = (
            root(lambda rate, sought=sought: catch(rate) - sought, [0.0, 0.0], tol=1e-12).x
            if rates is None
            else rates[season]
        )
        said["rates"].append(rate)
        said["catch"] += catch(rate).sum()
        said["discards"] += rate[0] * (SELECTED[0] * (1 - KEPT[0]) * DYING * DISCARD_MASS * exposed(rate)).sum()
        for name, time, weights in (("ssb", spawning, OUTPUT), ("expected_survey", 0.79, MASS)):
            if start <= time < start + length:
                said[name] = (alive(rate, time - start) * weights).sum()
        numbers = alive(rate, length)
        if season:
            numbers = np.column_stack([[0, 0], numbers[:, :3], numbers[:, 3:].sum(axis=1)])
        moving = numbers[0] * OUT - numbers[1] * BACK * (season == 0)
        numbers = numbers + np.array([-moving, moving])
    return numbers, said


def per_recruit(year, timing, spawning, rates):
    numbers = np.zeros((2, 5))
    for _ in range(130):
        numbers, said = one_year(numbers, 1.0, year, timing, spawning, rates=rates)
    return numbers, said


def plain_loop(timing, spawning, tacs):
    numbers, unfished = per_recruit(FIRST, timing, spawning, np.zeros((2, 2)))
    r0, spawners, years = B0 / unfished["ssb"], B0, []
    numbers = numbers * r0
    for year, tac in enumerate(tacs, FIRST):
        recruits = 4 * H * r0 * spawners / (B0 * (1 - H) + spawners * (5 * H - 1))
        numbers, said = one_year(numbers, recruits, year, timing, spawning, tac)
        spawners = said["ssb"]
        years.append(said | {"recruits": recruits})
    return r0, years


@pytest.mark.parametrize("timing", ["continuous", 0.25])
@pytest.mark.parametrize("spawning", [0, 0.2, 0.3, 0.51])
def test_the_projection_is_the_plain_loops(timing, spawning):
    stock = fishery(timing, spawning)
    result = hcrlab.evaluate(stock, stock.rule(tac=90), replicates=1, years=8, assumptions={"recruitment_variation": 0})
    _, years = plain_loop(timing, spawning, [*CATCHES, *[90] * 8])
    assert years[-1]["ssb"] < 0.8 * B0
    for name in ("ssb", "recruits", "catch", "discards", "expected_survey"):
        np.testing.assert_allclose(
            result.series(name).ravel(), [year[name] for year in years[6:]], rtol=1e-9, err_msg=name
        )


@pytest.mark.parametrize("timing", ["continuous", 0.25])
def test_msy_is_the_plain_loops_under_the_last_years_biology_and_fishing_pattern(timing):
    r0, years = plain_loop(timing, 0.51, CATCHES)
    pattern = np.mean([year["rates"] for year in years[-3:]], axis=0)

    def equilibrium(scale):
        said = per_recruit(NOW, timing, 0.51, scale * pattern)[1]
        spawners = (4 * H * r0 * said["ssb"] - B0 * (1 - H)) / (5 * H - 1)
        return said["catch"] * spawners / said["ssb"], spawners

    scale = minimize_scalar(lambda scale: -equilibrium(scale)[0], bounds=(0, 5), options={"xatol": 1e-5}).x
    (best,) = msy(fishery(timing), "base")
    assert best.catch == pytest.approx(equilibrium(scale)[0], rel=1e-9)
    assert best.spawners == pytest.approx(equilibrium(scale)[1], rel=1e-5)


@pytest.mark.parametrize("timing", ["continuous", 0.25])
def test_a_depleted_start_is_an_equilibrium_through_the_seasons_and_areas(timing):
    """Found by fishing on at steady rates, in the ratio of the fleets' shares, that hold the stock where it started."""
    stock = edited(fishery(timing), {"start.depletion": 0.5, "biology.natural_mortality": 0.35})
    pattern = (TAC_SHARES[:, None] * SEASON_SHARES).T / (np.array(LENGTHS)[:, None] if timing == "continuous" else 1)
    r0 = B0 / per_recruit(NOW, timing, 0.51, 0 * pattern)[1]["ssb"]
    recruits = 4 * H * r0 * 0.5 / (1 - H + 0.5 * (5 * H - 1))
    (scale,) = fsolve(lambda scale: per_recruit(NOW, timing, 0.51, scale * pattern)[1]["ssb"] * recruits - B0 / 2, 0.1)
    rates = {
        name: {
            str(year): {"winter": scale * pattern[0, n], "summer": scale * pattern[1, n]} for year in range(FIRST, NOW)
        }
        for n, name in enumerate(("nets", "trawl"))
    }
    stock = edited(stock, {"past.fishing": plain(rates)})
    np.testing.assert_allclose(HistoryReplay(stock, stock.models["base"], 1).spawners()[:6].ravel(), B0 / 2, rtol=1e-7)


def test_recruits_that_enter_after_spawning_come_from_that_years_spawners():
    stock = edited(fishery(spawning=0.2, lag=0), {"recruitment.season_shares": {"summer": 1}})
    result = hcrlab.evaluate(stock, stock.rule(tac=90), replicates=1, years=6, assumptions={"recruitment_variation": 0})
    depletion, recruits = result.series("depletion").ravel(), result.series("recruits").ravel()
    r0 = recruits / (4 * H * depletion / (1 - H + (5 * H - 1) * depletion))
    assert np.ptp(depletion) > 0.05
    np.testing.assert_allclose(r0, r0[0], rtol=1e-12)


def test_recruits_that_enter_before_their_parents_spawn_are_corrected_to_the_true_spawners():
    stock = fishery(spawning=0.51, lag=0)
    result = hcrlab.evaluate(stock, stock.rule(tac=50), replicates=1, years=6, assumptions={"recruitment_variation": 0})
    depletion, recruits = result.series("depletion").ravel(), result.series("recruits").ravel()
    r0 = B0 / per_recruit(FIRST, "continuous", 0.51, np.zeros((2, 2)))[1]["ssb"]
    expected = r0 * 4 * H * depletion / (1 - H + (5 * H - 1) * depletion)
    np.testing.assert_allclose(recruits, expected, rtol=1e-9)


def test_a_replicate_is_the_same_to_the_last_bit_in_any_batch_with_every_option_on():
    options = {
        "future": {"biology_years": [2001, 2005], "resample": True},
        "biology.survival_sigma": 0.1,
        "recruitment.area_variation": {"sigma": 0.3},
        "draws": {
            "recruitment.steepness": [0.6, 0.9, 1.4],
            "recruitment.curve": ["beverton-holt", "ricker", "ricker"],
            "movement.offshore.inshore.winter": [0.1, 0.2, 0.3],
        },
    }
    stock = edited(fishery(), options)
    few, many = (hcrlab.evaluate(stock, stock.rule(tac=400), replicates=count, years=12) for count in (1, 37))
    assert many.series("shortfall").any()
    for name in ("ssb", "catch", "discards", "observed_survey"):
        np.testing.assert_array_equal(few.series(name)[:, 0], many.series(name)[:, 0], name)


def test_catches_at_age_are_added_over_the_seasons():
    stock = edited(fishery(), {"fit.compositions.nets": {"fleet": "nets", "of": "age"}, "fleets.nets.mass": 1})
    model = stock.models["base"]
    shares = (
        HistoryReplay(stock, model, 1, [2004])
        .composition(model.fit.compositions["nets"], [2004], np.arange(5.0))
        .ravel()
    )
    # A fish of one age weighs a little more, so the same numbers weigh more by that age's share of them.
    counted = {"past.catch_numbers.nets": {str(y): 0.4 * catch for y, catch in enumerate(CATCHES, FIRST)}}
    for age in range(5):
        heavier = edited(stock, counted | {"fleets.nets.mass": (1 + np.eye(5)[age]).tolist()})
        tonnes = HistoryReplay(heavier, heavier.models["base"], 1).truth.catch[4, 0].item()
        assert tonnes / (0.4 * CATCHES[4]) - 1 == pytest.approx(shares[age], abs=1e-9)
