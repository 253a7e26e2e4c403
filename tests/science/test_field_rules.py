import csv
from dataclasses import replace

import numpy as np
import pytest
from numpy import nan
from scipy.optimize import minimize

import hcrlab
from hcrlab import InputError
from hcrlab.api.fisheries import describe_fishery
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.rules import Advice, Need, Observations, constraints, families
from hcrlab.rules.constant import Constant
from hcrlab.rules.constraints import decide
from hcrlab.rules.files import RuleFile
from hcrlab.rules.observations import BIOMASS, ESTIMATES, STATUS
from hcrlab.rules.perfect import TRUE_BIOMASS
from hcrlab.rules.standard import ON_AN_INDEX, standard_rules
from tests.support import NO_ERROR, edited, observations

ON_INDICES = ["index-slope", "index-target", "index-ratio", "index-rate", "target-ratio", "index-interval", "schaefer"]
ONE = {"weights": {"preseason1": 1}}
CATCH = [874, 1118, 420, 764, 528, 387, 754, 869, 695, 597, 666]
INDEX = [2.0, 1.7, 1.9, 1.4, 1.6, 1.8, 1.2, 1.5, 1.3, 1.1, 1.4]
NO_PRIORS = {"growth_prior": None, "msy_prior": None, "start_level": 1, "start_spread": None}


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def column(rows, name):
    return np.array([[float(row[name])] for row in rows])


def projected(fishery, rule, **choices):
    return project(scenario_for(SimulationSpec.of(fishery, **choices)), rule)


def test_the_seven_presets_give_dlmtools_tacs(trl, shared_data):
    series, cases = (rows_of(shared_data / "msetool" / f"mp_{name}.csv") for name in ("input_series", "tac_outputs"))
    assert len(cases) == 9
    for case in cases:
        last = int(case["LHYear"])
        context = replace(trl.context, first_year=2001, last_year=last, first_advice_year=last + 1)
        rows = [r for r in series if r["series"] == case["series"] and r["year"] <= case["last_data_year"]]
        catch, index = column(rows, "catch"), column(rows, "index")
        seen = Observations.of(context, 2001, catch, np.full_like(catch, case["prev_TAC"]), {"preseason1": index})
        for name in ON_AN_INDEX:
            _, family, parameters, _ = standard_rules(context, None)[name]
            if family == "target-ratio":
                parameters |= {"target": float(case["Iref"]) / seen.between(index, last - 4, last).mean()}
            rule = RuleFile(family=family, parameters=parameters).build(context)
            expected = next(value for key, value in case.items() if key.lower().replace("_", "-") == name)
            assert decide(rule, seen).tac[0] == pytest.approx(float(expected), abs=1e-9, rel=0), (name, case)


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("index-ratio", {}, 666 * ((1.1 + 1.4) / 2) / ((1.2 + 1.5 + 1.3) / 3)),
        ("index-ratio", {"most_change": 0.05}, 666 * 0.95),
        ("index-rate", {"multiplier": 0.9}, 0.9 * sum(CATCH[-5:]) / sum(INDEX[-5:]) * (1.3 + 1.1 + 1.4) / 3),
    ],
)
def test_the_ratio_and_the_rate_follow_their_formulas(trl, name, changes, expected):
    seen = observations(trl, CATCH, preseason1=INDEX)
    assert decide(trl.rule(name, **ONE, **changes), seen).tac[0] == pytest.approx(expected)


@pytest.mark.parametrize("name", [*ON_INDICES, "sbt1"])
def test_only_sbt1_depends_on_an_indexs_units(trl, name):
    seen = (observations(trl, CATCH, preseason1=[unit * value for value in INDEX]) for unit in (1e-3, 1e4))
    small, large = (decide(trl.rule(name, **ONE), each) for each in seen)
    assert (small.tac == pytest.approx(large.tac, rel=1e-9)) == (name != "sbt1")
    assert not small.events[0]


@pytest.mark.parametrize("name", ON_INDICES)
def test_a_missing_index_gives_way_to_the_rest_and_with_none_the_tac_is_kept(trl, name):
    seen = observations(trl, CATCH, preseason1=INDEX)
    alone, among = (decide(trl.rule(name, **changes), seen) for changes in (ONE, {}))
    assert (among.tac[0], among.events[0]) == (pytest.approx(alone.tac[0]), constraints.INCOMPLETE)
    assert decide(trl.rule(name, **ONE), observations(trl, CATCH, preseason1=[*INDEX[:-1], nan])).events[0] & 1
    none = decide(trl.rule(name), observations(trl, CATCH))
    assert none.tac[0] == 666
    assert none.events[0] & constraints.HELD


@pytest.mark.parametrize("name", [*ON_INDICES, *ON_AN_INDEX])
def test_the_fishery_reopens_after_a_long_closure(trl, name):
    seen = observations(trl, CATCH + [0] * 7, last_year=2021, preseason1=INDEX + [1.5] * 7)
    assert decide(trl.rule(name, **ONE), seen).tac[0] > 200


@pytest.mark.parametrize("name", [*ON_INDICES, "hockey-stick", "sbt1", "itarget1"])
def test_a_table_of_only_what_a_rule_needs_gives_the_simulated_tac(trl, name):
    """One replicate of several, in a table that starts in another year than the history."""
    rule = trl.rule(name, **({"data_from": 2008} if name in ("schaefer", "index-interval") else {}))
    record = projected(trl, rule, replicates=3, years=12, assumptions={"missed_survey_chance": 0.2}).record
    whole, years = record.available(2024 - 2004), np.arange(2000, 2025)
    series = {"catch": whole.catch, "tac": whole.tac, **whole.indices, **whole.estimates}
    table = {key: np.full((len(years), 1), nan) for key in series}
    for need in rule.needs(trl.context):
        used = years[-need.years :] if isinstance(need.years, int) else np.array(need.years)
        used = years[years >= used[0]] if need.onward else used
        table[need.series][used - 2000, 0] = series[need.series][used - 2004, 7]
    estimates = {key: table[key] for key in whole.estimates}
    decision = decide(rule, Observations.of(trl.context, 2000, table["catch"], table["tac"], table, estimates))
    assert decision.tac[0] == pytest.approx(record.tac[2025 - 2004, 7], rel=1e-9)
    assert not decision.events[0] & constraints.HELD
    assert len(list(decision.advice.working())) >= 4


def test_a_fishery_keeps_its_own_preset_of_a_well_known_name(trl, store):
    own = edited(trl, {"presets.IT5": {"label": "Ours", "family": "constant", "parameters": {"tac": 5}}})
    assert own.rule("it5").tac == 5
    listed = {preset.name: preset.standard for preset in describe_fishery("trl", own, store).presets}
    assert (listed["IT5"], listed["it10"], "it5" in listed) == (False, True, False)


@pytest.mark.parametrize(
    ("name", "status", "expected"),
    [("hockey-stick", 0.6, 600), ("hockey-stick", 0.25, 125), ("40-10", 0.4, 400), ("40-10", 0.25, 200)],
)
def test_the_hockey_stick_is_straight_in_the_rate_and_40_10_in_the_catch(trl, name, status, expected):
    estimates = {STATUS: np.array([[status]]), BIOMASS: np.array([[10_000 * status]])}
    seen = replace(observations(trl, [700]), estimates=estimates)
    assert decide(trl.rule(name, harvest_rate=0.1), seen).tac[0] == pytest.approx(expected)


def test_a_low_assessment_closes_the_fishery_and_a_missing_one_keeps_the_tac(trl):
    rule, seen = trl.rule("40-10", max_decrease=0.1), observations(trl, [700, 700])
    for status, expected in ((0.09, 0), (nan, 700)):
        estimates = {STATUS: np.array([[0.9], [status]]), BIOMASS: np.full((2, 1), 900.0)}
        assert decide(rule, replace(seen, estimates=estimates)).tac[0] == expected


def errors_of(projection):
    """(year, replicate): each estimate over the truth at the start of the year after it was made."""
    truth = {STATUS: "depletion", BIOMASS: "exploitable"}
    years = projection.futures.horizon
    return [projection.record.estimates[name][-years:-1] / projection.ahead(truth[name])[1:] for name in ESTIMATES]


@pytest.mark.parametrize("name", ["trl", "scrl", "hake"])
def test_an_assessment_without_error_is_next_years_truth_times_its_bias(name):
    fishery, assumed = hcrlab.load(name), {"assessment_error": 0, "assessment_bias": 0.3}
    errors = errors_of(projected(fishery, fishery.rule("40-10"), replicates=2, years=6, assumptions=assumed))
    assert np.array(errors) == pytest.approx(1.3, rel=1e-12)


def test_assessment_errors_have_the_stated_mean_spread_and_autocorrelation(trl):
    assumed = {"assessment_error": 0.3, "assessment_autocorrelation": 0.6}
    errors = errors_of(projected(trl, trl.rule("40-10"), replicates=500, assumptions=assumed))[0]
    logs = np.log(errors)
    assert errors.mean() == pytest.approx(1, abs=0.01)
    assert logs.std(axis=1) == pytest.approx(0.3, abs=0.02)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.02)


def test_assessment_errors_are_the_same_under_any_rule_batch_horizon_and_interval(trl):
    first = errors_of(projected(trl, trl.rule("40-10"), replicates=6, years=12))[0]
    other = errors_of(projected(trl, trl.rule("hockey-stick", interval=3), replicates=2, years=7, oms="OM2"))[0]
    assert other == pytest.approx(first[:6, 6:8], rel=1e-12)


def test_only_a_reference_rule_is_shown_the_truth(trl):
    class Peeking(Constant):
        def needs(self, context):
            return [Need(TRUE_BIOMASS, 1)]

        def advise(self, seen):
            return Advice(np.full(seen.replicates, 100.0 + len(seen.estimates)))

    assert projected(trl, Peeking(tac=1), replicates=1).ahead("tac")[-1, 0] == 100


def test_perfect_knowledge_settles_at_b_msy(trl):
    result = hcrlab.evaluate(trl, "perfect-fmsy", replicates=1, years=100, oms=["OM1", "OM3"], assumptions=NO_ERROR)
    assert result.series("ssb_over_msy")[..., -1] == pytest.approx(1, abs=1e-4)


def test_perfect_knowledge_holds_the_hardest_fished_stock_to_its_msy_rate():
    result = hcrlab.evaluate("hake", "perfect-fmsy", replicates=2, years=8)
    assert result.series("fishing_over_msy")[..., 1:] == pytest.approx(1, abs=1e-6)


def test_perfect_knowledge_is_offered_only_as_a_reference(trl, store):
    info = describe_fishery("trl", trl, store)
    assert set(families()) - set(info.families) == {"perfect-fmsy"}
    assert [name for name, family in info.families.items() if family.slow] == ["schaefer"]
    assert trl.candidate("perfect-fmsy", {"max_tac": 900}).role == "reference"
    assert "perfect-fmsy" not in [rule.name for rule in trl.reference_rules()]


def test_the_schaefer_fit_finds_the_namibian_hake_optimum(trl, shared_data):
    rows = rows_of(shared_data / "benchmarks" / "polacheck_namibian_hake.csv")
    context, catch = replace(trl.context, first_year=1965, last_year=1988), column(rows, "catch")
    rule = RuleFile(family="schaefer", parameters=ONE | NO_PRIORS).build(context)
    seen = Observations.of(context, 1965, catch, catch, {"preseason1": column(rows, "cpue")})
    fit = rule.fit(seen)
    assert (round(fit.growth[0], 4), round(fit.unfished[0], 1), round(fit.errors[0, 0], 5)) == (0.3701, 2822.9, 0.12454)
    biomass = fit.unfished[0]
    for taken in catch[:, 0]:
        biomass += fit.growth[0] * biomass * (1 - biomass / fit.unfished[0]) - taken
    assert decide(rule, seen).tac[0] == pytest.approx(fit.growth[0] / 2 * biomass)


def schaefer_objective(point, rule, catch, indices):
    growth, unfished, start = np.exp(point)
    biomass = [start * unfished]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] * (1 + growth * (1 - biomass[-1] / unfished)) - taken)
        if biomass[-1] <= 0:
            return 1e9
    total = 0
    for weight, logs in indices:
        residuals = (logs - np.log(biomass)[: len(logs)])[np.isfinite(logs)]
        sigma = max(residuals.std(), rule.least_error)
        total += weight * len(residuals) * (np.log(sigma) + residuals.var() / (2 * sigma**2))
    priors = [growth / rule.growth_prior, growth * unfished / 4 / rule.msy_prior, start / rule.start_level]
    return total + ((np.log(priors) / [rule.growth_spread, rule.msy_spread, rule.start_spread]) ** 2).sum() / 2


@pytest.mark.parametrize(("name", "weights"), [("trl", {"preseason1": 1, "cpue_tvh": 0.5}), ("scrl", {"area1": 1})])
def test_the_schaefer_fit_agrees_with_scipy_on_simulated_replicates(name, weights):
    fishery = hcrlab.load(name)
    rule = fishery.rule("schaefer", weights=weights)
    record = projected(fishery, rule, replicates=1, years=15).record
    seen = record.available(len(record.catch) - 1)
    fit = rule.fit(seen)
    for r in range(seen.replicates):
        data = (rule, seen.catch[:, r].tolist(), [(w, seen.log_indices[key][:, r]) for key, w in weights.items()])
        options = {"xatol": 1e-7, "fatol": 1e-11, "maxfev": 3000}
        starts = np.log([[0.3, 20_000, 0.8], [0.1, 12_000, 0.8]])  # scrl has two minima
        ends = (minimize(schaefer_objective, start, data, "Nelder-Mead", options=options) for start in starts)
        found = min(ends, key=lambda end: end.fun)
        assert [fit.growth[r], fit.unfished[r], fit.start[r]] == pytest.approx(np.exp(found.x), rel=1e-4)


def test_a_schaefer_replicate_is_the_same_in_any_batch(trl):
    many, one = (hcrlab.evaluate(trl, "schaefer", replicates=n, oms=oms) for n, oms in ((9, None), (1, "OM3")))
    assert np.array_equal(many.series("tac")[2, 0], one.series("tac")[0, 0])


@pytest.mark.parametrize(
    ("changes", "catch", "index"),
    [(NO_PRIORS, [700] * 11, [1.0] * 11), ({}, [*CATCH[:3], nan, *CATCH[4:]], INDEX), ({}, CATCH[1:], INDEX[1:])],
    ids=["no contrast and no priors", "a missing catch", "a table that starts late"],
)
def test_a_failed_fit_keeps_the_last_tac(trl, changes, catch, index):
    decision = decide(trl.rule("schaefer", **ONE, **changes), observations(trl, catch, [640], preseason1=index))
    assert decision.tac[0] == 640
    assert decision.events[0] & constraints.FAILED


def test_failed_fits_are_counted(trl):
    results = (hcrlab.evaluate(trl, trl.rule("schaefer", **each), replicates=5) for each in ({}, NO_PRIORS))
    with_priors, without = (result.statistics["failed_fit_years"].mean for result in results)
    assert with_priors < 0.01 < without


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [("index-ratio", 110, 769 * 1.1), ("sbt1", -0.1, 769 * 0.85), ("schaefer", 50, 100), ("40-10", 9, 0)],
)
def test_a_diagram_shows_the_rule_on_its_own_axis(trl, name, x, expected):
    (line,) = hcrlab.evaluate(trl, trl.rule(name, interval=4), replicates=2, years=3).figure("diagram").data
    assert np.interp(x, line.x, line.y) == pytest.approx(expected, rel=1e-3)
    assert np.ptp(line.y) > 0


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("index-target", {"threshold": 1}, "threshold: 1 must be below the target"),
        ("40-10", {"status_limit": 0.5}, "status_limit: 0.5 is above status_trigger"),
        ("ici", {"low_score": 3}, "low_score: 3 is above high_score"),
        ("schaefer", {"data_from": 1990}, "data_from: must be a year from 2004 to 2014"),
    ],
)
def test_parameters_out_of_order_are_refused_by_name(trl, name, changes, message):
    with pytest.raises(InputError, match=message):
        trl.rule(name, **changes)
