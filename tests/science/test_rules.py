import numpy as np
import pytest
from numpy import nan

import hcrlab
from hcrlab import InputError
from hcrlab.errors import RuleError
from hcrlab.rules import Advice, Rule, constraints, families
from hcrlab.rules.constant import Constant
from hcrlab.rules.constraints import decide
from tests.support import edited, observations

STEADY = [700] * 5


def growing(rate, years=5):
    return list(np.exp(rate * np.arange(years)))


def decided(fishery, rule, catch=STEADY, **series):
    decision = decide(rule, observations(fishery, catch, **series))
    return decision.tac[0], decision.events[0]


def test_appendix_3_gives_707_4_tonnes(trl):
    """The paper gives slopes and average catches, not series, so these series are built to have them."""
    catch = [708] * 4 + [500] + [706.6] * 5
    tib = growing(-0.081)
    tib[3] = nan  # 2013 is missing in the paper too
    series = {"preseason1": growing(0.0383), "cpue_tvh": growing(-0.1), "cpue_tib": tib}
    assert round(decided(trl, trl.rule("preseas-cpue"), catch, **series)[0], 1) == 707.4


def test_each_row_of_table_5_is_a_preset(trl):
    order = ("preseason1", "preseason0", "cpue_tvh", "cpue_tib")
    published = {
        "hcr4": (1, 0, 0, 0),
        "hcr9": (0.8, 0.1, 0.05, 0.05),
        "rhcr6": (0.7, 0.2, 0.05, 0.05),
        "rhcr7": (0.7, 0.1, 0.1, 0.1),
        "hcr8": (0.6, 0.1, 0.15, 0.15),
        "rhcr3": (0.6, 0.3, 0.05, 0.05),
        "rhcr8": (0.5, 0.1, 0.2, 0.2),
        "hcr12": (0, 0, 0.5, 0.5),
    }
    assert {name: tuple(trl.rule(name).weights[index] for index in order) for name in published} == published
    surveys, cpue = {"preseason1", "preseason0"}, {"cpue_tvh", "cpue_tib"}
    ticked = {
        "preseas": {"preseason1"},
        "preseas-cpue": {"preseason1"} | cpue,
        "preseas-0-1-slope": surveys,
        "preseas-cp-0-1": surveys | cpue,
        "preseas-0-1-ave": surveys,
        "preseas-cp-0-1-ave": surveys | cpue,
        "preseas-mid-cp": surveys | cpue | {"midyear1", "midyear2"},
    }
    assert {name: set(trl.rule(name).shares(trl.context)) for name in ticked} == ticked
    assert trl.rule("constant-catch").family == "constant"


def test_weights_are_relative(trl):
    series = {"preseason1": growing(0.1), "cpue_tib": growing(-0.2)}
    rule = trl.rule(weights={"preseason1": 30, "cpue_tib": 10})
    assert decided(trl, rule, **series)[0] == pytest.approx(700 * (0.75 * 1.1 + 0.25 * 0.8))


@pytest.mark.parametrize(("name", "changes"), [("hcr4", {}), ("hcr4", {"slopes": "raw"}), ("preseas-0-1-slope", {})])
def test_advice_does_not_depend_on_an_indexs_units(trl, name, changes):
    index = np.array([1.2, 0.7, 1.9, 1.1, 1.5])
    small, large = (decided(trl, trl.rule(name, **changes), preseason1=list(index * unit))[0] for unit in (1e-3, 1e6))
    assert small == pytest.approx(large, rel=1e-12)
    assert small != pytest.approx(700)


@pytest.mark.parametrize("gap", [nan, 0])
def test_a_missing_or_zero_value_is_left_out_of_the_trend_and_counted(trl, gap):
    index = [1.0, 1.4, gap, 1.1, 1.9]
    expected = 700 * (1 + np.polyfit([0, 1, 3, 4], np.log([1.0, 1.4, 1.1, 1.9]), 1)[0])
    assert decided(trl, trl.rule("hcr4"), preseason1=index) == (pytest.approx(expected), constraints.INCOMPLETE)


def test_an_index_with_one_value_gives_its_weight_to_the_rest(trl):
    assert decided(trl, trl.rule(), preseason1=[2.0], cpue_tvh=growing(0.1))[0] == pytest.approx(770)


def test_with_no_usable_index_the_last_tac_is_kept(trl):
    assert decided(trl, trl.rule(), tac=[640]) == (640, constraints.INCOMPLETE | constraints.HELD)


@pytest.mark.parametrize(
    ("wanted", "limits", "expected", "event"),
    [
        (1000, {"max_increase": 0.05}, 735, constraints.CHANGE_LIMIT),
        (100, {"max_decrease": 0.1}, 630, constraints.CHANGE_LIMIT),
        (720, {"dead_band": 0.05}, 700, constraints.DEAD_BAND),
        (740, {"dead_band": 0.05}, 740, 0),
        (100, {"min_tac": 300}, 300, constraints.FLOOR),
        (900, {"max_tac": 500, "max_decrease": 0.05}, 500, constraints.CAP),
        (900, {"dead_band": 0.1, "max_increase": 0.05}, 735, constraints.CHANGE_LIMIT),
    ],
)
def test_limits_apply_in_their_order(trl, wanted, limits, expected, event):
    assert decided(trl, trl.rule("constant", tac=wanted, **limits)) == (pytest.approx(expected), event)


@pytest.mark.parametrize(("survey", "expected"), [(2, 700), (1.25, 700), (1.025, 350), (0.8, 0), (0.5, 0), (0, 0)])
def test_the_survey_ramp_is_figure_4s_hockey_stick(trl, survey, expected):
    rule = trl.rule("constant", tac=700, survey_trigger=1.25, survey_limit=0.8)
    assert decided(trl, rule, preseason1=[survey])[0] == pytest.approx(expected)


def test_closure_overrides_the_change_limit_and_the_floor(trl):
    limits = {"max_decrease": 0.05, "min_tac": 300}
    assert decided(trl, trl.rule("constant", survey_limit=0.8, **limits), preseason1=[0.7])[0] == 0
    assert decided(trl, trl.rule("constant", tac=0, **limits))[0] == 0


def test_a_missed_survey_does_not_reopen_a_closed_fishery(trl):
    rule = trl.rule("constant", survey_limit=0.8)
    assert decided(trl, rule, preseason1=[0.5, nan]) == (0, constraints.CLOSED | constraints.INCOMPLETE)


def test_a_kept_tac_is_not_cut_twice_for_one_survey(trl):
    rule = trl.rule("hcr4", survey_trigger=1.25, survey_limit=0.8)
    assert decided(trl, rule, tac=[350], preseason1=[1.025, nan])[0] == 350


def test_the_fishery_reopens_from_zero_despite_a_limit_on_increases(trl):
    rule = trl.rule("hcr4", survey_limit=0.8, max_increase=0.05)
    assert decided(trl, rule, [700] * 4 + [0], preseason1=[2] * 5)[0] == pytest.approx(560)


@pytest.mark.parametrize(("counted", "expected"), [(True, 140), (False, 700)])
def test_the_fishery_reopens_after_more_closed_years_than_its_average_spans(trl, counted, expected):
    rule = trl.rule("hcr4", count_closed_years=counted)
    assert decided(trl, rule, STEADY + [0] * 7, preseason1=[2] * 5)[0] == pytest.approx(expected)


def test_a_collapsing_index_gives_no_negative_tac(trl):
    assert decided(trl, trl.rule("hcr4"), preseason1=growing(-3))[0] == 0


def test_a_rule_that_gives_infinity_fails_by_name(trl):
    class Broken(Constant):
        def advise(self, seen):
            return Advice(np.full(seen.replicates, np.inf))

    with pytest.raises(RuleError, match="infinite"):
        hcrlab.evaluate(trl, Broken(tac=1), replicates=2)


def another_value(control, value):
    if control.kind == "switch":
        return not value
    if control.kind == "choice":
        return next(choice for choice in control.choices if choice != value)
    if control.key.startswith("lags."):
        return 1
    if control.key in OTHER_VALUES:
        return OTHER_VALUES[control.key]
    if control.key == "data_from":
        return 2011  # the indices begin in 2010
    if value is None:
        return {"max_tac": 500, "min_tac": 780, "min_effort": 1.2, "max_effort": 0.3}.get(
            control.key, control.when_on or 0.5
        )
    return value + (1 if control.key.endswith("_from") else -1) if control.step == 1 else 0.6 * value or 0.01


# What gives one control something to act on.
FOR_ONE = {
    f"chr {key}": {"trigger_multiple": 0, "max_decrease": 0.01} for key in ("opening_year", "catch_from", "catch_to")
}
FOR_ONE["index-steps levels"] = {"weights": {"preseason1": 1}}
OTHER_VALUES = {"rate_years": "2010, 2012", "lowest_from": 2014, "lowest_to": 2010, "trigger": 90, "latest_years": 3}
OTHER_VALUES |= {"recruits_left_out": 2}
OTHER_VALUES |= {"steps": "0: 0.3", "catch_years": 3, "reference_length": 90}
# What gives each family's own controls something to act on.
SETTINGS = {
    "inverse-variance": {"least_error": 0.4},
    "chr": {"trigger_multiple": 3},
    "target-f": {"f_target": 1.5},
    "index-steps": {"between": "lines", "weights": {"preseason1": 1, "cpue_tvh": 1}},
    "rb": {"trigger_multiple": 3},
    "rfb": {"trigger_multiple": 3},
    "hockey-stick": {"status_trigger": 1.2, "status_limit": 0.3},
    "schaefer": {"status_trigger": 0.9, "least_error": 0.4},
}


def test_every_control_of_every_family_changes_some_tac(trl):
    tried, futures = 0, {"replicates": 5, "years": 12, "assumptions": {"missed_survey_chance": 0.2}}
    # A simulated catch rate has no gaps, and only a gap tells a window of values from one of years.
    rates = [1.0, 1.2, 0.9, 1.1, 1.3, 0.8, 1.0, 1.4, 1.1, None, 0.9]
    gappy = edited(trl, cpue_tvh=rates, cpue_tib=rates)
    for name, family in families().items():
        for control in family.controls(trl.context):
            if control.key.partition(".")[0] in Rule.model_fields and name != "regression":
                continue  # the shared controls act outside the family
            if control.key == "biology_years":
                continue  # the lobster's never changes, so test_target_f.py tries it
            # Closures, and a TAC that moves, give every control something to act on.
            setting = {"survey_limit": 1.0, "survey_trigger": 2.2} | SETTINGS.get(name, {})
            on = {found.key: found.when_on for found in family.controls(trl.context)}
            setting |= {other: allowed[0] if allowed else on[other] for other, allowed in control.needs.items()}
            rule = trl.rule(name, **setting | FOR_ONE.get(f"{name} {control.key}", {}))
            changed = rule.changed(
                {control.key: another_value(control, rule.flat().get(control.key, next(iter(control.choices), None)))},
                trl.context,
            )
            fishery = gappy if control.key.startswith("windows.") else trl
            name_of = "catch" if control.group == "sectors" else "tac"
            before, after = (hcrlab.evaluate(fishery, each, **futures).series(name_of) for each in (rule, changed))
            assert not np.array_equal(before, after), f"{name}: {control.key}"
            tried += 1
    assert tried > 140


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"multipler": 1}, 'multipler: there is no parameter "multipler". Did you mean "multiplier"'),
        ({"weights.cpue": 1}, 'weights.cpue: there is no index "cpue"'),
        ({"multiplier": -1}, "multiplier: must be greater than or equal to 0"),
        ({"multiplier": nan}, "multiplier: must be a finite number"),
        ({"multiplier": True}, "multiplier: true and false"),
        ({"weights.cpue_tib": np.inf}, "weights.cpue_tib: must be a finite number"),
        ({"weights": {"preseason1": 0}}, "weights: all the weights are zero"),
        ({"slope_years": 2.5}, "slope_years: must be a"),
        ({"min_tac": 1200}, "min_tac: 1200 is above max_tac, 1000"),
        ({"max_decrease": 5}, "max_decrease: must be less than or equal to 1"),
        ({"survey_limit": 2, "survey_trigger": 1}, "survey_limit: 2 is above survey_trigger"),
        ({"survey_limit": 1, "survey_index": "x"}, 'survey_index: there is no index "x"'),
        ({"catch_from": 2006}, "catch_from: this has no effect unless base is fixed"),
        ({"base": "fixed", "catch_from": 1990}, "catch_from: must be a year from 2004 to 2014"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(trl, changes, message):
    with pytest.raises(InputError) as refusal:
        trl.rule("rhcr7", **changes)
    assert str(refusal.value).startswith(message)
