"""ICES's rules for data-limited stocks, on tables that are small enough to work by hand."""

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.bundled.validation import validate
from hcrlab.rules import families
from hcrlab.rules.files import RuleFile, suits
from tests.support import edited

TABLE = {"year": [*range(2009, 2015)], "catch": [100, 300, 200, 800, 500, 400], "cpue_tvh": [1, 2, 4, 4, 2, 3]}
FREE = {"max_increase": None, "max_decrease": None}


def advised(fishery, family, table=TABLE, last_tac=400, **changes):
    rule = fishery.rule(family, **{"index": "cpue_tvh", "lowest_from": 2009, "lowest_to": 2013} | changes)
    return hcrlab.advise(fishery, rule, table, last_tac=last_tac)


def test_chr_takes_the_mean_of_the_yearly_ratios_in_years_that_need_not_be_consecutive(trl):
    rate = (100 / 1 + 300 / 2 + 800 / 4) / 3
    for years in ("2009-2010, 2012", [2012, 2009, 2010]):
        assert advised(trl, "chr", rate_years=years, **FREE).tac == pytest.approx(3 * rate * 0.5)


@pytest.mark.parametrize(
    ("changes", "tac"),
    [
        ({"trigger": 3}, 0.7 * 400),
        ({"trigger": 4}, 150 * 3 / 4),
        ({"trigger_multiple": 6}, 150 * 3 / 6),
        ({"trigger": 4, "stability": "always"}, 0.7 * 400),
        ({"opening_year": 2015, "catch_from": 2012, "catch_to": 2013}, 0.7 * 650),
        ({"opening_year": 2016, "catch_from": 2012, "catch_to": 2013}, 0.7 * 400),
    ],
)
def test_the_stability_clause_holds_only_at_or_above_the_trigger(trl, changes, tac):
    rule = trl.rule("chr", index="cpue_tvh", lowest_from=2009, lowest_to=2013).changed(
        {"rate": 100} | changes, trl.context
    )
    assert hcrlab.advise(trl, rule, TABLE, last_tac=400).tac == pytest.approx(tac)


@pytest.mark.parametrize(("years", "said"), [("2013-2009", "not a year"), ("", "not a year"), ("2020", "must be a")])
def test_years_that_cannot_be_are_refused(trl, years, said):
    with pytest.raises(InputError, match=f"^rate_years: .*{said}"):
        trl.rule("chr", rate_years=years)


def test_a_first_use_needs_no_earlier_tac(trl):
    first = {"opening_year": 2016, "catch_from": 2012, "catch_to": 2013, "last_tac": None}
    table = {name: [*values, 2015 if name == "year" else 2] for name, values in TABLE.items()}
    assert advised(trl, "rb", table, **first).tac == pytest.approx(0.7 * 650)


LENGTHS = {
    "capture_length": 80,
    "asymptotic_length": 160,
    "mortality_ratio": 1.5,
}  # so that the reference length is 100
TREND = 2.5 / (10 / 3)


@pytest.mark.parametrize(
    ("family", "changes", "tac"),
    [
        ("rb", {}, 400 * TREND * 0.5),
        ("rfb", LENGTHS, 400 * TREND * 1.1 * 0.9),  # this lobster grows fast
        ("rfb", LENGTHS | {"mortality_ratio": 0.5, "trigger_multiple": 6}, 400 * TREND * (110 / 120) * 0.5 * 0.9),
        ("chr", LENGTHS | {"rate_from": "long", "rate_years": "2009-2012"}, 3 * (150 + 200) / 2 * 0.5),
        ("chr", {"rate": 100, "discard_rate": 0.4, "discard_survival": 0.5}, 150 / 0.8),
    ],
)
def test_each_rule_gives_its_formula(trl, family, changes, tac):
    table = TABLE | {"mean_length": [90, 101, 100, 120, 95, 110]}
    assert advised(trl, family, table, interval=None, **FREE, **changes).tac == pytest.approx(tac)


def test_the_mean_length_is_of_the_year_of_the_index_and_the_latest_stands_in(trl):
    def found(lengths, **changes):
        advice = advised(trl, "rfb", TABLE | {"mean_length": lengths}, interval=None, **LENGTHS, **changes)
        return next(step.value for step in advice.steps if step.label == "Mean length of the catch"), advice

    assert found([90, 91, 92, 93, 94, 95], **{"lags.cpue_tvh": 1})[0] == 94
    length, advice = found([90, 91, 92, 93, None, None])
    assert length == 93
    assert "has no value for 2014, so that of 2012 stands in" in advice.fallbacks[0]
    assert any("Check the units" in note for note in found([9.5] * 6)[1].notes)
    with pytest.raises(InputError, match="needs the last mean length of the catch"):
        found([None] * 6)


def test_mean_lengths_come_from_a_table_of_numbers_at_length(trl, tmp_path):
    path = tmp_path / "lengths.csv"
    path.write_text("year,gear,length,numbers\n2014,a,70,4\n2014,a,80,3\n2014,b,80,2\n2014,a,100,10\n2014,a,120,5\n")
    rule = trl.rule("rfb", index="cpue_tvh", trigger=1, interval=None, **LENGTHS)
    advice = hcrlab.advise(trl, rule, TABLE, last_tac=400, lengths=path)
    assert advice.data["mean_length"][-1] == pytest.approx((80 * 5 + 100 * 10 + 120 * 5) / 20)
    assert "put Lc at 80" in advice.notes[-1]
    path.write_text("year,length,numbers\n2014,,4\n")
    with pytest.raises(InputError, match="row 2, numbers: needs a length above 0"):
        hcrlab.advise(trl, rule, TABLE, last_tac=400, lengths=path)


def test_with_no_growth_curve_a_rule_on_length_is_refused_by_name(trl):
    biology = {"biology.growth": None, "biology.mass": [0.2, 0.9, 1.6]}
    fishery = edited(trl, biology)
    assert not suits(families()["rfb"], fishery.context)
    assert "ices-rfb" not in fishery.presets
    with pytest.raises(InputError, match=r"ICES rfb.* needs lengths"):
        fishery.rule("rfb")
    given = RuleFile(family="rfb", parameters={"reference_length": 100}).build(fishery.context)
    with pytest.raises(InputError, match=r"ICES rfb.* cannot be simulated"):
        hcrlab.evaluate(fishery, given, replicates=2)


def test_the_index_ratio_can_combine_its_indices_first_and_start_from_a_mean_catch(trl):
    table = TABLE | {"cpue_tib": [30, 10, 20, None, 20, 20]}
    rule = trl.rule(
        "index-ratio", weights={"cpue_tvh": 1, "cpue_tib": 1}, combine="indices", index_from=2009, index_to=2010,
        base="catch", catch_years=2, most_change=0.1, buffer_year=2015,
    )  # fmt: skip
    combined = [(2 / 1.5 + 0.5) / 2, (4 / 1.5 + 1) / 2, 4 / 1.5, (2 / 1.5 + 1) / 2, (3 / 1.5 + 1) / 2]
    advice = hcrlab.advise(trl, rule, table)
    assert advice.steps[2].value == pytest.approx(np.mean(combined[3:]) / np.mean(combined[:3]))
    assert advice.tac == pytest.approx(450 * 0.9 * 0.8)


@pytest.mark.parametrize(("case", "count"), [("plaice", 18), ("spotted-ray", 5), ("swordfish", 1)])
def test_published_advice_is_matched_to_the_printed_digit(shared_data, case, count):
    checks = validate(case, shared_data)
    assert [check.cells() for check in checks if not check.within] == []
    assert len(checks) == count
