"""Reference points by simulation, against closed forms, a plain loop, and ICES's published values."""

import json
import tomllib

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import hcrlab
from hcrlab import InputError
from hcrlab.bundled.validation import eqsim as published
from hcrlab.refpoints import EqSim, EqSimSettings
from hcrlab.refpoints.adoption import by_hand, with_points
from hcrlab.refpoints.resampling import Fits
from tests import made_up_assessments as made_up
from tests.science.simple_fishery import MASS, MATURITY, R0, SELECTIVITY, STEEPNESS, K, M, simple

FEW = {"replicates": 10, "years": 100}
CERTAIN = {"recruitment.sigma": 0, "reference_points.fbar_ages": [2, 4]}
PATTERN = SELECTIVITY / SELECTIVITY[1:4].mean()


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("refpoints") / "stock.rds"
    path.write_bytes(made_up.rds(made_up.flstock()))
    return path


@pytest.fixture(scope="module")
def stock(source):
    return hcrlab.import_sources(source, break_at=5000)


def at_rest(fishing):
    """The spawners, and the numbers at age, under an F at age."""
    alive = np.exp(-np.cumsum([0, *(M + fishing[:-1])]))
    alive[-1] /= 1 - np.exp(-M - fishing[-1])
    each = alive @ (MASS * MATURITY)
    spawners = max((4 * STEEPNESS * R0 * each - K * (1 - STEEPNESS)) / (5 * STEEPNESS - 1), 0)
    return spawners, alive * spawners / each


def steady_yield(fbar):
    fishing = fbar * PATTERN
    return at_rest(fishing)[1] @ (MASS * fishing / (M + fishing) * -np.expm1(-M - fishing))


def test_with_nothing_random_the_points_are_those_of_the_equilibrium():
    points = hcrlab.reference_points(simple(CERTAIN), 100, f_cv=0, f_max=1, f_count=101, **FEW)
    best = minimize_scalar(lambda fbar: -steady_yield(fbar), bounds=(0, 0.8)).x
    edges = [brentq(lambda f: steady_yield(f) / steady_yield(best) - 0.95, *span) for span in ((0, best), (best, 1))]
    assert [points.fmsy, points.fmsy_lower, points.fmsy_upper] == pytest.approx([best, *edges], abs=5e-4)
    assert (points.msy, points.ssb_unfished) == pytest.approx((steady_yield(best), K), rel=1e-3)
    assert points.flim == pytest.approx(brentq(lambda f: at_rest(f * PATTERN)[0] - 100, 0, 1), abs=0.006)


def test_below_the_trigger_f_falls_in_proportion():
    eqsim = EqSim(simple(CERTAIN), EqSimSettings(limit=100, trigger=500, f_cv=0, **FEW))
    settled = brentq(lambda ssb: at_rest(0.6 * ssb / 500 * PATTERN)[0] - ssb, 1, 500)
    assert eqsim.scan("rule", [0.6])[0].ssb.median == pytest.approx(settled, rel=1e-6)


def test_a_pulse_is_fished_at_the_harvest_rate_that_gives_the_fbar():
    eqsim = EqSim(simple(CERTAIN | {"fleets.trawl.timing": 0.5}), EqSimSettings(limit=100, **FEW))
    rate = brentq(lambda rate: -np.log1p(-rate * SELECTIVITY[1:4]).mean() - 0.3, 0, 0.9)
    assert eqsim.scan("exact", [0.3])[0].ssb.median == pytest.approx(at_rest(-np.log1p(-rate * SELECTIVITY))[0], 1e-3)
    assert eqsim.f_values[-1] <= -np.log1p(-0.9 * SELECTIVITY[1:4]).mean()


def plain_eqsim(target, limit, trigger, count=4000):
    """The made-up stock, with its break at 5,000 and the last five years resampled. Gives the landings and the risk."""
    random, spawned, recruited = np.random.default_rng(0), made_up.ssb()[:11], made_up.N[1:12, 0]
    logs = np.log(recruited / np.minimum(spawned, 5000))
    resamples = random.choice(logs, (count, 11))
    slope, sigma, rho = np.exp(resamples.mean(axis=1)), resamples.std(axis=1), np.corrcoef(logs[1:], logs[:-1])[0, 1]
    numbers, fishing, error, deviation, kept = np.tile(made_up.N[-1], (count, 1)), 0, 0, 0, []
    for _ in range(100):
        mass, pattern = made_up.MASS[random.integers(7, 12, count)], made_up.F[0] / made_up.F[0, 1:3].mean()
        output = numbers * mass * made_up.MATURITY[0] * np.exp(-made_up.M_FIRST * made_up.M[0])
        ssb = (output * np.exp(-made_up.F_FIRST * fishing)).sum(axis=1)
        error = 0.423 * error + 0.212 * random.normal(size=count)
        fishing = (target * np.minimum(ssb / trigger, 1) * np.exp(error))[:, None] * pattern
        total = fishing + made_up.M[0]
        caught = numbers * fishing / total * -np.expm1(-total)
        kept.append([(caught * made_up.LANDED[0] * 1.3 * mass).sum(axis=1), ssb < limit])
        deviation = rho * deviation + np.sqrt(1 - rho**2) * random.normal(size=count)
        left = numbers * np.exp(-total)
        young = slope * np.minimum(ssb, 5000) * np.exp(sigma * np.clip(deviation, -3, 3))
        numbers = np.column_stack([young, left[:, 0], left[:, 1], left[:, 2:].sum(axis=1)])
    landings, below = np.array(kept[50:]).swapaxes(0, 1)
    return np.median(landings), below.mean()


def test_the_yield_and_the_risk_are_those_of_a_plain_loop(stock):
    settings = EqSimSettings(limit=7500, trigger=9000, recent_years=5, replicates=4000, years=100)
    (ours,), (landings, risk) = EqSim(stock, settings).scan("rule", [0.6]), plain_eqsim(0.6, 7500, 9000)
    assert 0.1 < risk < 0.9
    assert ours.landings.median == pytest.approx(landings, rel=0.01)
    assert ours.risk == pytest.approx(risk, abs=0.02)


def test_no_result_depends_on_the_other_values_of_f(stock):
    eqsim = EqSim(stock, EqSimSettings(limit=5000, trigger=7000, replicates=130, years=100))
    assert eqsim.scan("rule", eqsim.f_values)[17] == eqsim.scan("rule", eqsim.f_values[17:18])[0]


@pytest.mark.parametrize(
    ("shape", "curve"),
    [
        ("segmented", lambda ssb: 50 * np.minimum(ssb / 437, 1)),
        ("beverton-holt", lambda ssb: 50 * ssb / (437 + ssb)),
        ("ricker", lambda ssb: 50 * ssb * np.exp(-ssb / 437)),
    ],
)
def test_the_curve_that_made_the_pairs_is_chosen_and_recovered(shape, curve):
    ssb = np.linspace(100, 1000, 12)
    fits = Fits.of(ssb, curve(ssb), np.ones((1, 12)), ["ricker", "segmented", "beverton-holt"], None)
    assert fits.shapes[fits.choice[0]] == shape
    assert fits.expected(ssb + 30)[:, 0] == pytest.approx(curve(ssb + 30), rel=1e-5)


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"break_at": 5000}, "The break point is held at 5,000."),
        ({}, "The break point is fitted too."),
        ({"recruit_years": (2005, 2013)}, "9 pairs that were spawned from 2004 to 2012. The break point is fitted"),
        ({"recruitment": "ricker"}, "A ricker curve, fitted"),
        ({"recruitment": "resampled"}, "The model's own resampled curve"),
    ],
)
def test_recruitment_is_by_default_as_it_was_imported(source, choices, said):
    eqsim = EqSim(hcrlab.import_sources(source, **choices), EqSimSettings(limit=5000, **FEW))
    assert said in eqsim.futures[0].recruits.in_words


def test_fmsy_and_its_range_are_capped_at_the_precautionary_f():
    points = hcrlab.reference_points(simple(), 400, **FEW)
    assert points.fmsy_lower < points.fmsy == points.fp05 == points.fmsy_upper < points.fmsy_uncapped


def test_a_limit_above_the_unfished_stock_leaves_no_precautionary_f_and_nothing_to_adopt():
    points = hcrlab.reference_points(simple(), 2 * K, **FEW)
    assert (points.fmsy, points.fp05, points.flim) == (0, 0, 0)
    assert "no F is precautionary" in points.warnings[0]
    with pytest.raises(InputError, match="nothing to adopt"):
        with_points(simple(), points)


def test_a_limit_that_looks_like_a_percentage_is_doubted():
    def doubted(limit):
        return any("not a percentage" in said for said in hcrlab.reference_points(simple(), limit, **FEW).warnings)

    assert (doubted(0.002 * K), doubted(0.2 * K)) == (True, False)


def test_a_point_beyond_the_scan_is_not_made_up():
    points = hcrlab.reference_points(simple(), 10, f_max=0.05, **FEW)
    assert (points.fmsy, points.fp05, points.flim, points.msy) == (None,) * 4
    assert "Flim lies beyond the highest F that was tried, 0.05. A higher f_max may find it." in points.warnings


def test_a_stock_too_slow_to_settle_is_said_to_be():
    def unsettled(mortality):
        slow = simple(CERTAIN | {"biology.natural_mortality": mortality})
        return any("has not settled" in said for said in hcrlab.reference_points(slow, 10, **FEW).warnings)

    assert (unsettled(0.01), unsettled(0.3)) == (True, False)


def test_the_models_are_pooled_by_their_weights():
    small = {"label": "Small", "weight": 3, "overrides": {"recruitment": {"unfished_spawning_biomass": K / 2}}}
    eqsim = EqSim(simple(CERTAIN | {"oms.small": small}), EqSimSettings(limit=0.7 * K, replicates=20, years=100))
    assert eqsim.scan("exact", [0.0])[0].risk == 0.75


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"trigger": 10}, "trigger: must be at least the limit"),
        ({"recent_years": 13}, "recent_years: the history of .* is the 12 years from 2001 to 2012"),
        ({"spawning_years": (2009, 2020)}, "spawning_years: a curve needs 5 pairs, and these years have 3"),
        ({"recruitment": ["ricker"], "break_at": 5000}, "break_at: only a segmented curve"),
        ({"recruitment": ["own"], "spawning_years": (2001, 2010)}, "keeps its own curve"),
        ({"f_cv": float("nan")}, "f_cv: must be a finite number"),
    ],
)
def test_a_bad_setting_is_named(stock, settings, said):
    with pytest.raises(InputError, match=said):
        hcrlab.reference_points(stock, 5000, **settings)


def test_recruits_that_only_follow_the_models_curve_are_not_fitted():
    with pytest.raises(InputError, match="tell nothing of their variation"):
        hcrlab.reference_points(simple(catch=100), 100, recruitment=["beverton-holt"])


def test_several_stocks_are_refused_by_name(cli):
    assert "hake has 2 stocks (paradoxus, capensis)" in cli("refpoints hake --limit 1000").stderr


def test_adopting_turns_shares_into_amounts_and_marks_fmsy_as_derived():
    before = simple({"reference_points.target": 0.4, "reference_points.threshold": 0.05})
    points = hcrlab.reference_points(before, 100, 140, **FEW)
    after = with_points(with_points(before, points), points)
    assert after.definition.reference_points.levels == {"limit": 100, "threshold": 140, "target": 400}
    assert (after.context.fmsy, after.context.trigger) == (pytest.approx(points.fmsy, abs=5e-4), 140)
    rule = after.rule("target-f")
    assert (rule.f_target, rule.ssb_trigger, rule.ssb_limit) == (after.context.fmsy, 140, 100)
    assert [entry.status for entry in after.definition.inputs] == ["derived", "assumed"]
    written = tomllib.loads(by_hand(before, points).partition("\n")[2])
    assert written["reference_points"] == after.document["definition"]["reference_points"]


def test_the_command_gives_the_functions_answer_on_an_imported_folder(cli, source, stock):
    cli("import", source, "--out", "mine", "--break-at", 5000)
    command = "refpoints mine --limit 5000 --trigger 7000 --recent-years 5 --replicates 10 --years 100"
    given, direct = (
        json.loads(cli(command, "--json").stdout),
        hcrlab.reference_points(stock, 5000, 7000, recent_years=5, **FEW),
    )
    assert [given[key] for key in ("fmsy", "fp05", "flim")] == [direct.fmsy, direct.fp05, direct.flim]
    assert "To adopt these, replace [reference_points]" in cli(command).stdout
    assert cli("refpoints mine --limit 5000 --recent-years 0").stderr.startswith("hcrlab: --recent-years: must be")


def test_saithe_is_as_in_eqsims_own_example(shared_data):
    assert [check.within for check in published.saithe(shared_data)] == [True] * 13


def test_stocks_of_ices_have_their_stored_values(shared_data):
    """One spawns late in the year, and one has discards. benchmarks/refpoints.py has all 46."""
    assert [check.within for check in published.stocks(shared_data, ["her.27.nirs", "cod.27.6a"])] == [True] * 12
