"""What each assumption means, how a model's and a run's combine, and the standard set."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hcrlab
from hcrlab import InputError
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.language_choice import in_language
from tests.science.structured_fishery import QUIET, structured
from tests.support import edited

LASTING = [
    "implementation_bias", "unreported_catch", "catchability_trend", "index_autocorrelation", "recruitment_change",
    "mortality_change", "mass_change",
]  # fmt: skip
SERIES = ["catch", "tac", "ssb", "recruits", "observed_preseason1", "observed_cpue_tvh"]
# A change_from_year, and how many years of trl's future come before it.
STARTS = pytest.mark.parametrize(("start", "before"), [(None, 0), (2018, 3)])


def run(fishery, rule=None, replicates=3, years=8, **assumptions):
    return hcrlab.evaluate(fishery, rule, replicates=replicates, years=years, assumptions=assumptions)


def everything(result):
    """(series, om, replicate, year)."""
    return np.array([result.series(name) for name in SERIES])


def index_error(result, index):
    """(future, year), in logarithms."""
    error = np.log(result.series(f"observed_{index}") / result.series(f"expected_{index}"))
    return error.reshape(-1, len(result.years))


@pytest.mark.parametrize("key", LASTING)
def test_at_zero_a_change_leaves_every_bit_as_it_was(trl, key):
    assert_array_equal(everything(run(trl, change_from_year=2017, **{key: 0})), everything(run(trl)))


@pytest.mark.parametrize("key", LASTING)
def test_a_later_change_leaves_the_years_before_it_as_they_were(trl, key):
    usual, changed = everything(run(trl)), everything(run(trl, change_from_year=2019, **{key: 0.1}))
    assert_array_equal(changed[..., :3], usual[..., :3])  # the last survey of 2018 may see the animals of 2019
    assert not np.allclose(changed[..., 4:6], usual[..., 4:6])


@STARTS
@pytest.mark.parametrize("key", ["implementation_bias", "unreported_catch"])
def test_every_fleets_true_catch_is_a_tenth_higher(trl, key, start, before):
    usual, changed = run(trl, "current-tac"), run(trl, "current-tac", change_from_year=start, **{key: 0.1})
    factor = np.array([1] * before + [1.1] * (8 - before))
    for name in ("catch", "catch_tib", "catch_tvh", "catch_png"):
        assert_allclose(changed.series(name), usual.series(name) * factor, rtol=1e-12, err_msg=name)
    assert_allclose(changed.series("tac_minus_catch"), usual.series("tac") - usual.series("catch") * factor, atol=1e-9)
    assert not changed.series("shortfall").any()


class LastCatch(hcrlab.Rule):
    """Its TAC shows what it was told."""

    family = "last-catch"
    title = "The last catch"

    def needs(self, context):
        return [hcrlab.rules.Need("catch", 1)]

    def advise(self, seen):
        return hcrlab.rules.Advice(seen.catch[-1].copy(), working=list)

    def in_words(self, context):
        return self.title


@STARTS
@pytest.mark.parametrize(("key", "hidden"), [("implementation_bias", 1), ("unreported_catch", 1.1)])
def test_the_rule_is_told_of_an_overcatch_but_not_of_an_unreported_one(trl, key, hidden, start, before):
    result = run(trl, LastCatch(), change_from_year=start, **{key: 0.1})
    true_over_told = result.series("catch")[..., :-1] / result.series("tac")[..., 1:]
    assert_allclose(true_over_told, np.broadcast_to([1] * before + [hidden] * (7 - before), (4, 3, 7)), rtol=1e-12)


@STARTS
def test_catch_rates_creep_up_a_tenth_each_year_and_surveys_do_not(trl, start, before):
    usual, changed = run(trl, "current-tac"), run(trl, "current-tac", catchability_trend=0.1, change_from_year=start)
    creep = [1] * before + [1.1**years for years in range(1, 9 - before)]
    for name in ("observed_cpue_tvh", "observed_cpue_tib"):
        assert_allclose(changed.series(name), usual.series(name) * creep, rtol=1e-12)
    assert_array_equal(changed.series("observed_preseason1"), usual.series("observed_preseason1"))


@pytest.mark.parametrize("index", ["preseason1", "cpue_tvh"])
def test_autocorrelated_errors_follow_a_plain_loop_over_the_independent_ones(trl, index):
    expected = index_error(run(trl), index)
    for year in range(3, 8):
        expected[:, year] = 0.1 * expected[:, year - 1] + 0.99**0.5 * expected[:, year]
    assert_allclose(
        index_error(run(trl, index_autocorrelation=0.1, change_from_year=2018), index), expected, atol=1e-12
    )


def test_autocorrelated_errors_have_that_correlation_and_their_old_variance_from_the_first_year(trl):
    error = index_error(run(trl, replicates=1000, years=4, index_autocorrelation=0.7), "preseason1")
    assert_allclose(error.std(axis=0), trl.models["OM1"].indices["preseason1"].sigma, rtol=0.04)  # 3.5 errors
    assert_allclose(np.diag(np.corrcoef(error.T), 1), 0.7, atol=0.03)


def biology(series, start, **changes):
    """A series over the usual one, from 2001, in an unfished stock whose females spawn from age 2 and have M = 0.3."""
    usual, changed = (
        run(structured(), "no-fishing", 1, **QUIET | more) for more in ({}, changes | {"change_from_year": start})
    )
    return (changed.series(series) / usual.series(series))[0, 0]


@pytest.mark.parametrize(("start", "before"), [(None, 0), (2004, 3)])
def test_recruits_are_a_tenth_more_until_they_themselves_spawn(start, before):
    assert_allclose(biology("recruits", start, recruitment_change=0.1)[: before + 2], [1] * before + [1.1] * 2)


@pytest.mark.parametrize(("start", "before"), [(None, 0), (2004, 3)])
def test_a_tenth_more_natural_mortality_thins_the_spawners_by_that_much_each_year(start, before):
    expected = [1] * before + [np.exp(-0.03 * years) for years in range(3)]
    assert_allclose(biology("ssb", start, mortality_change=0.1)[: before + 3], expected)


@pytest.mark.parametrize(("start", "before"), [(None, 0), (2004, 3)])
@pytest.mark.parametrize("series", ["ssb", "depletion", "ssb_over_msy", "exploitable"])
def test_a_tenth_more_mass_is_a_tenth_more_biomass_against_the_same_reference_points(series, start, before):
    assert_allclose(biology(series, start, mass_change=0.1)[: before + 1], [1] * before + [1.1])


def test_every_assumption_changes_some_result(trl):
    def outcome(rule, **assumed):
        return run(trl, rule, 5, 20, implementation_bias=0.05, **assumed).statistics.pooled

    keys = Assumptions().shown(trl).keys() - {"implementation_bias"}
    assert len(keys) == 31
    for key in keys:
        rule = "40-10" if key.startswith("assessment") else "preseas-mid-cp"
        if key in ("effort_error", "release_mortality"):
            rule = trl.rule("constant-effort", size_limits={"tib": 90})
        rule = "rfb" if key == "length_sample" else rule
        assert outcome(rule, **{key: 2020 if key.endswith("year") else 0.5}) != outcome(rule), key


def test_under_every_change_a_replicate_does_not_depend_on_its_batch(trl):
    whole = SimulationSpec.of(trl, replicates=40, assumptions=dict.fromkeys(LASTING, 0.1) | {"change_from_year": 2017})
    part = replace(whole, oms=("OM2",), replicates=range(17, 20))
    together, apart = (project(build_scenario(futures), trl.rule()) for futures in (whole, part))
    for name in SERIES:
        assert_array_equal(apart.ahead(name), together.ahead(name)[:, 57:60], err_msg=name)


@pytest.mark.parametrize(
    ("assumptions", "rule"),
    [
        *(({key: 0.1, "change_from_year": 2017}, None) for key in LASTING),
        ({"recruitment_variation": 2, "survey_error": 2, "missed_survey_chance": 0.3, "price": {"tib": 1}}, None),
        ({"assessment_bias": 0.2, "assessment_error": 0.4}, "40-10"),
    ],
)
def test_a_model_that_sets_an_assumption_is_as_a_run_that_does_and_the_others_are_untouched(trl, assumptions, rule):
    by_model = run(edited(trl, {"oms.OM2.assumptions": assumptions}), rule)
    by_run, usual = run(trl, rule, **assumptions), run(trl, rule)
    for name in (*SERIES, "value"):
        assert_array_equal(by_model.series(name)[1], by_run.series(name)[1], err_msg=name)
        assert_array_equal(by_model.series(name)[[0, 2, 3]], usual.series(name)[[0, 2, 3]], err_msg=name)


@pytest.mark.parametrize(
    ("key", "of_model", "of_run", "together"),
    [
        ("recruitment_change", -0.3, -0.2, -0.44),
        ("implementation_bias", 0.1, 0.1, 0.21),
        ("survey_error", 2, 1.5, 3),
        ("index_error", {"preseason1": 2, "cpue_tib": 4}, {"preseason1": 1.5}, {"preseason1": 3, "cpue_tib": 4}),
        ("missed_survey_chance", 0.5, 0.2, 0.6),
        ("index_autocorrelation", 0.5, 0.2, 0.2),
        ("change_from_year", 2020, None, 2020),
    ],
)
def test_a_run_adds_to_its_models_assumptions(trl, key, of_model, of_run, together):
    futures = SimulationSpec.of(edited(trl, {f"oms.OM2.assumptions.{key}": of_model}), assumptions={key: of_run})
    assert getattr(futures.assumptions_of("OM2"), key) == pytest.approx(together)
    assert getattr(futures.assumptions_of("OM1"), key) == of_run


def test_a_caption_says_where_a_models_year_delays_a_what_if(trl):
    fishery = edited(trl, {"oms.OM2.assumptions": {"mass_change": -0.1, "change_from_year": 2020}})
    caption = SimulationSpec.of(fishery, assumptions={"what_if": "overcatch"}).in_words()
    assert caption.endswith("What if: catches are 10% above the TAC (on OM2, the changes start in 2020)")


def test_a_models_assumptions_leave_its_fit_standing():
    fishery = hcrlab.load("nightingale")
    om = next(iter(fishery.fits))
    assert edited(fishery, {f"oms.{om}.assumptions.mortality_change": 0.2}).fits == fishery.fits


@pytest.mark.parametrize(
    ("assumptions", "message"),
    [
        ({"mortality_chnage": 0.1}, 'mortality_chnage: there is no such setting. Did you mean "mortality_change"'),
        ({"mass_change": -1}, "mass_change: .*-0.95"),
        ({"mass_change": True}, "mass_change: true and false"),
        ({"change_from_year": 2014}, "change_from_year: must be after 2014"),
        ({"index_error": {"preseason": 2}}, "index_error.preseason: "),
    ],
)
def test_a_mistake_in_a_models_assumptions_is_named_when_the_fishery_is_read(trl, assumptions, message):
    with pytest.raises(InputError, match=f"fishery.toml, oms.OM2.assumptions.{message}"):
        edited(trl, {"oms.OM2.assumptions": assumptions})


@pytest.mark.parametrize(
    ("assumptions", "message"),
    [
        ({"change_from_year": 2014}, "change_from_year: must be after 2014"),
        ({"change_from_year": 2023}, "change_from_year: is after 2022"),
        ({"what_if": "overcach"}, "what_if: .*overcatch"),
        ({"what_if": "overcatch", "implementation_bias": 0.2}, "implementation_bias: the what-if sets this too"),
    ],
)
def test_a_mistake_in_a_runs_assumptions_is_named(trl, assumptions, message):
    with pytest.raises(InputError, match=f"assumptions.{message}"):
        run(trl, **assumptions)


def test_an_overcatch_takes_its_effort():
    hake, options = hcrlab.load("hake"), {"replicates": 2, "years": 4}
    rule, changed = hake.rule("constant", tac=100_000), {"implementation_bias": 0.1, "change_from_year": 2012}
    usual, over = (hcrlab.evaluate(hake, rule, assumptions=assumed, **options) for assumed in (None, changed))
    assert_allclose(over.series("effort") / usual.series("effort"), np.broadcast_to([1, 1, 1, 1.1], (4, 2, 4)))


def test_a_catch_rate_without_error_still_creeps(trl):
    usual, crept = (
        hcrlab.evaluate(trl, "current-tac", replicates=1, years=3, assumptions={"catchability_trend": trend})
        for trend in (0, 0.1)
    )
    assert_allclose((crept.series("expected_cpue_tib") / usual.series("expected_cpue_tib"))[0, 0], [1.1, 1.21, 1.331])


def test_each_what_if_is_named_with_its_size_and_runs_by_its_key(trl):
    assert {key: what_if.label for key, what_if in trl.what_ifs.items()} == {
        "overcatch": "Catches are 10% above the TAC",
        "unreported-catch": "20% more is caught than reported",
        "catchability-creep": "Fishing gets 2% more efficient each year",
        "low-recruitment": "20% fewer young join the stock",
        "high-mortality": "Natural mortality is 20% higher",
        "missed-surveys": "25% of surveys are missed",
    }
    for key, what_if in trl.what_ifs.items():
        assert_array_equal(everything(run(trl, what_if=key)), everything(run(trl, **what_if.assumptions)))


@pytest.mark.parametrize(("index", "what_if"), [("survey", "missed-surveys"), ("cpue", "catchability-creep")])
def test_a_what_if_is_left_out_of_a_fishery_that_lacks_what_it_changes(trl, index, what_if):
    fishery = structured(**{f"indices.{index}": None})
    assert trl.what_ifs.keys() - fishery.what_ifs.keys() == {what_if}
    with pytest.raises(InputError, match="what_if: this has no effect in this fishery"):
        run(fishery, what_if=what_if)


def test_changed_assumptions_are_said_in_the_readers_words(trl):
    assumptions = Assumptions(implementation_bias=-0.025, change_from_year=2020, survey_error=1.5)
    assert assumptions.in_words(trl.context) == (
        "catches are 2.5% below the TAC, the changes start in 2020 and “Survey error” is 1.5 ×"
    )
    with in_language("es"):
        assert assumptions.in_words(trl.context).startswith("las capturas quedan un 2,5\xa0% por debajo del TAC")


def test_catches_a_tenth_above_the_tac_about_double_the_risk_of_rhcr7(trl):
    usual, over = (run(trl, "rhcr7", 200, 20, **more).statistics for more in ({}, {"what_if": "overcatch"}))
    assert 1.8 < over["risk_limit_years"].mean / usual["risk_limit_years"].mean < 2.2
