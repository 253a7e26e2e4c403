"""The surplus-production model, and its fit to catches and indices alone."""

import json
import math

import numpy as np
import pytest
from scipy.stats import norm

import hcrlab
from benchmarks.production import PRIORS, covered, simulated
from hcrlab.cautions import cautions
from hcrlab.engine.reference_points import msy
from hcrlab.errors import InputError, every_problem
from hcrlab.fitting import fit
from hcrlab.fitting.report import derived_values
from tests.science.simple_fishery import simple
from tests.support import edited

FALLING = [1.07, 1.14, 0.99, 0.68, 0.99, 0.84, 0.63, 0.71, 0.61, 0.54, 0.47, 0.48, 0.35, 0.37, 0.33, 0.4]
CATCH = [150, 214, 279, 343, 407, 471, 536, 600, 600, 580, 560, 540, 520, 500, 480, 460]


def stock(years=10, seed=3):
    return simulated(np.random.default_rng(seed), years)[0]


def stated(**production):
    return edited(stock(), {"fit": None, "production": {"growth_rate": 0.4, "unfished_biomass": 3000} | production})


def table(folder, index=FALLING, heading="cpue"):
    rows = [f"{2001 + n},{catch},{index[n] if index else ''}" for n, catch in enumerate(CATCH)]
    lines = [f"year,catch (t),{heading}", *rows] if index else ["year,catch (t)", *(row[:-1] for row in rows)]
    (folder / "stock.csv").write_text("\n".join(lines))
    return folder / "stock.csv"


@pytest.fixture(scope="module")
def fitted():
    return fit(stock())


@pytest.mark.parametrize(
    ("shape", "surplus", "best"),
    [
        (2, lambda b: 0.4 * b * (1 - b / 3000), (300, 1500)),
        (1, lambda b: -0.4 * b * math.log(b / 3000), (0.4 * 3000 / math.e, 3000 / math.e)),
        (3, lambda b: 0.2 * b * (1 - (b / 3000) ** 2), (0.4 / 3 * 3000 / 3**0.5, 3000 / 3**0.5)),
    ],
    ids=["schaefer", "fox", "pella-tomlinson"],
)
def test_each_curve_follows_a_plain_loop_and_has_its_closed_form_msy(shape, surplus, best):
    fishery, biomass = stated(shape=shape), [3000]
    for catch in [*fishery.history.catch[:, 0], *fishery.definition.management.agreed_tacs, *[100] * 6]:
        biomass.append(biomass[-1] + surplus(biomass[-1]) - catch)
    result = hcrlab.evaluate(fishery, fishery.rule("constant", tac=100), replicates=2, years=8)
    np.testing.assert_allclose(result.series("ssb")[0, 0], biomass[10:], rtol=1e-9)
    assert (msy(fishery, "base")[0].catch, msy(fishery, "base")[0].spawners) == pytest.approx(best)


def test_a_catch_beyond_the_stock_is_cut_to_the_cap():
    fishery = stated()
    result = hcrlab.evaluate(fishery, fishery.rule("constant", tac=1e5), replicates=1, years=60)
    np.testing.assert_allclose(result.series("catch")[..., 1:], 0.9 * result.series("ssb")[..., 1:])
    assert 0 < result.series("ssb")[0, 0, -1] < 1e-9


def test_process_error_has_its_size_and_leaves_the_mean_as_it_is():
    fishery = stated(process_sigma=0.2)
    ssb = hcrlab.evaluate(fishery, "no-fishing", replicates=20_000, years=3).series("ssb")[0]
    factor = ssb[:, 2] / (ssb[:, 1] * (1 + 0.4 * (1 - ssb[:, 1] / 3000)))
    assert (np.log(factor).std(), factor.mean()) == pytest.approx((0.2, 1), abs=0.004)


def test_slower_growth_is_its_what_if_and_those_of_ages_are_refused():
    fishery = stated()
    assert {"low-productivity", "low-recruitment", "high-mortality"} & set(fishery.what_ifs) == {"low-productivity"}
    ssb = hcrlab.evaluate(fishery, "no-fishing", replicates=1, assumptions={"what_if": "low-productivity"}).series(
        "ssb"
    )
    now, then = ssb[0, 0, 1:3]
    assert then == pytest.approx(now + 0.32 * now * (1 - now / 3000))
    with pytest.raises(InputError, match="mortality_change: this has no effect"):
        hcrlab.evaluate(fishery, assumptions={"mortality_change": 0.1})


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"biology": {"natural_mortality": 0.2}}, "biology: this is for an age-structured model"),
        ({"fleets.fleet.selectivity": {"half": 2, "width": 1}}, "selectivity: a surplus-production model has no ages"),
        ({"fishing.legal_size": 30}, "legal_size: a surplus-production model has no ages or lengths"),
        ({"production.growth_rate": -1}, "production.growth_rate: must be"),
        ({"production": None}, "biology: this is required"),
        ({"fit.parameters": {"recruitment.steepness": {"low": 0.2, "high": 1}}}, "recruitment.steepness"),
    ],
)
def test_what_only_ages_give_a_meaning_to_is_refused_by_name(changes, said):
    with pytest.raises(InputError) as refusal:
        edited(stock(), changes)
    assert said in " ".join(map(str, every_problem(refusal.value)))


def test_a_reference_set_may_mix_it_with_ages():
    aged = simple(catch=40)
    pool = {"production": {"growth_rate": 0.4, "unfished_biomass": 900, "process_sigma": 0.1}}
    pool["fleets"] = {"trawl": {"label": "Trawl", "share": 1}}
    kept = ("label", "fleet", "survey", "sigma")
    pool["indices"] = {
        n: {k: v for k, v in i.items() if k in kept} for n, i in aged.document["definition"]["indices"].items()
    }
    replaces = ["population", "biology", "recruitment", "fleets", "indices"]
    mixed = edited(aged, {"oms.pool": {"label": "Pool", "overrides": pool, "replaces": replaces}})
    together, alone = (hcrlab.evaluate(mixed, "regression", replicates=3, oms=oms) for oms in (None, "pool"))
    np.testing.assert_array_equal(together.series("ssb_over_msy")[1], alone.series("ssb_over_msy")[0])


def test_with_no_priors_and_no_process_error_it_reaches_the_optimum_of_namibian_hake(shared_data):
    source = shared_data / "benchmarks" / "polacheck_namibian_hake.csv"
    model = hcrlab.import_sources(source, growth="no-prior", first_status="unfished", process_sigma=0).models["OM1"]
    assert model.production.growth_rate == pytest.approx(0.3701, abs=5e-5)
    assert model.production.unfished_biomass == pytest.approx(2822.9, abs=0.05)
    assert model.indices["cpue"].sigma == pytest.approx(0.12454, abs=5e-6)


def test_the_posterior_is_that_of_weighting_draws_from_the_prior(fitted):
    """By a plain loop, with the catchability integrated in closed form."""
    random, count, logs = np.random.default_rng(0), 400_000, np.log(fitted.history.indices["index0"])[:, None]
    rate, unfished, sigma = (median * np.exp(sd * random.normal(size=count)) for median, sd in PRIORS.values())
    error, biomass, alive = 0.2 * np.exp(0.8 * random.normal(size=count)), [unfished], np.ones(count, bool)
    for catch in fitted.history.catch[:, 0]:
        grown = biomass[-1] * (1 + rate * (1 - biomass[-1] / unfished))
        alive &= catch <= 0.9 * np.minimum(grown, biomass[-1])
        biomass.append(np.where(alive, grown - catch, 1) * np.exp(sigma * random.normal(size=count) - sigma**2 / 2))
    residuals, n = logs - np.log(biomass[:-1] / unfished), len(logs)
    level = norm.pdf(residuals.mean(axis=0), logs.mean() + math.log(2), np.sqrt(4 + error**2 / n))
    weights = alive * level * error ** (1 - n) * np.exp(-n * residuals.var(axis=0) / 2 / error**2)
    assert weights.sum() ** 2 / (weights**2).sum() > 2000
    posterior = fitted.fits["base"].posterior
    expected = {"production.growth_rate": rate, "production.unfished_biomass": unfished, "indices.index0.sigma": error}
    expected |= {"production.process_sigma": sigma, "depletion": biomass[-1] / unfished}
    for key, values in expected.items():
        ours = np.log(posterior.values.get(key) or np.array(posterior.depletion)[:, -1])
        mean = np.average(np.log(values), weights=weights)
        sd = np.average((np.log(values) - mean) ** 2, weights=weights) ** 0.5
        assert ((ours.mean() - mean) / sd, ours.std() / sd) == pytest.approx((0, 1), abs=0.12), key


def test_ninety_percent_intervals_cover_simulated_stocks_about_as_often():
    """The benchmark does this with more stocks. Of 30, fewer than 23 are covered once in a hundred times."""
    hits = list(covered(30, years=12, draws=200))
    assert min(sum(hit[name] for hit in hits) for name in hits[0]) >= 23
    assert not all(all(hit.values()) for hit in hits)


def test_each_future_is_one_draw_with_its_own_past_and_its_own_msy(fitted):
    posterior, result = fitted.fits["base"].posterior, hcrlab.evaluate(fitted, replicates=40)
    unfished, rate = (np.array(posterior.values[f"production.{key}"]) for key in ("unfished_biomass", "growth_rate"))
    now = np.array(posterior.depletion)[:, -1] * unfished
    rows = [np.flatnonzero(now == ssb)[0] for ssb in result.series("ssb")[0, :, 0]]
    assert len(set(rows)) > 30
    np.testing.assert_allclose(
        result.series("fishing_over_msy")[0], result.series("harvest_rate")[0] / (rate[rows, None] / 2)
    )
    np.testing.assert_array_equal(result.series("ssb")[:, :7], hcrlab.evaluate(fitted, replicates=7).series("ssb"))


def test_an_index_is_never_simulated_as_more_exact_than_the_evidence():
    fishery, scattered = stock(), [1.0, 0.75, 1.2, 0.7, 1.15, 0.7, 1.1, 0.65, 1.0, 0.6]
    overstated = fit(edited(fishery, index0=scattered, index0_cv=[0.005] * 10))
    short = fit(edited(fishery, index0=[None] * 8 + [1.0, 0.99]))
    for one, least in ((overstated, 0.2), (short, 0.1)):
        result = hcrlab.evaluate(one, replicates=200)
        assert np.log(result.series("observed_index0") / result.series("expected_index0")).std() > least
    assert "No index has more than 2 values" in cautions(short)[0]


def test_catches_alone_keep_the_stated_status_and_say_how_little_that_is(tmp_path):
    with pytest.raises(InputError, match="status: catches alone cannot tell"):
        hcrlab.import_sources(table(tmp_path, None))
    fishery = hcrlab.import_sources(table(tmp_path, None), status="low", growth="medium")
    now = np.array(fishery.fits["OM1"].posterior.depletion)[:, -1]
    assert np.quantile(now, [0.05, 0.95]) == pytest.approx([0.15, 0.4], rel=0.1)
    assert "Nothing measures this stock" in cautions(fishery)[0]


def test_a_status_is_said_to_fight_the_index_only_if_it_does(tmp_path):
    for status, fights in ((0.9, True), (0.3, False)):
        said = " ".join(cautions(hcrlab.import_sources(table(tmp_path), status=status)))
        assert ("conflicts with the indices" in said) == fights


def test_a_stock_too_small_for_its_catches_fails_with_a_step_that_works():
    size = "fit.parameters"
    bounded = {"production.unfished_biomass": {"low": 10, "high": 100, "log": True}}
    with pytest.raises(InputError, match=r"raise the upper bound of production\.unfished_biomass"):
        hcrlab.evaluate(fit(edited(stock(), {size: bounded})))
    bounded["production.unfished_biomass"]["high"] = 1e4
    assert fit(edited(stock(), {size: bounded})).fits["base"].converged


def test_the_command_fits_a_table_and_its_folder_runs(cli, tmp_path):
    source, out = table(tmp_path, heading="N1"), tmp_path / "out"
    code, printed, _ = cli(f"import {source} --out {out} --column N1=survey --shape fox --growth slow --json")
    (om,), fishery = json.loads(printed)["oms"], hcrlab.load(out)
    assert (code, list(om), om["years"]) == (0, ["name", "years", "ssb", "msy"], list(range(2001, 2017)))
    assert om["msy"] == pytest.approx(derived_values(fishery, "OM1")["stock"]["msy"])
    assert (fishery.models["OM1"].production.shape, fishery.context.surveys) == (1, {"n1"})
    assert [cli(f"{command} {out}")[0] for command in ("check", "run")] == [0, 0]
    (tmp_path / "bare.csv").write_text(source.read_text().replace(" (t)", ""))
    assert "taken to be in tonnes" in cli(f"import {tmp_path / 'bare.csv'} --out {out}3 --status low --json")[1]
    assert "--recruitment: this is for an assessment" in cli(f"import {source} --out {out}2 --recruitment ricker")[2]


def test_the_command_can_be_told_that_an_overdue_index_goes_on(cli, tmp_path):
    source = table(tmp_path, FALLING[:9] + [""] * 7)
    for flag, ended in (("", True), ("--goes-on cpue", False)):
        assert cli(f"import {source} --out {tmp_path / str(ended)} {flag}")[0] == 0
        assert hcrlab.load(tmp_path / str(ended)).definition.indices["cpue"].ended == ended


def test_the_command_picks_one_stock_from_a_table_of_many_and_adds_up_its_ports(cli, tmp_path):
    rows = [
        f"{2001 + n},{species},{port},{catch * share}"
        for n, catch in enumerate(CATCH)
        for species, port, share in (("Cod", "North", 750), ("Cod", "South", 250), ("Hake", "North", 9))
    ]
    (tmp_path / "ports.csv").write_text("\n".join(["Year,Species,Port,Landings (kg)", *rows]))
    command = f"import {tmp_path / 'ports.csv'} --out {tmp_path / 'out'} --status low"
    assert "--select or --keep" in cli(command)[2]
    assert "Hake" in cli(f"{command} --select Haddock")[2]
    assert "--sum-without" in cli(f"{command} --sum-without zeros")[2]
    assert cli(f"{command} --select cod --add-up")[0] == 0
    (catch,) = (values for key, values in hcrlab.load(tmp_path / "out").document["history"].items() if "catch" in key)
    assert catch == pytest.approx(CATCH)


def test_a_rule_that_needs_ages_or_lengths_says_so():
    with pytest.raises(InputError, match=r"ICES advice rule\) needs an assessment by age"):
        stated().rule("target-f")
    with pytest.raises(InputError, match="a size limit needs lengths"):
        stated().rule("constant", size_limits={next(iter(stated().context.shares)): 30})
