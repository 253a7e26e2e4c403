"""ICES's rules for data-limited stocks, on tables that are small enough to work by hand."""

import pytest

import hcrlab
from hcrlab import InputError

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
    with pytest.raises(InputError, match=f"rate_years: .*{said}"):
        trl.rule("chr", rate_years=years)
