"""Assessments in the form's tables. Each test imitates, with made-up numbers, a fault that a real one showed."""

import numpy as np
import pytest

import hcrlab
from hcrlab.building.form import Form
from hcrlab.building.new import new_fishery
from hcrlab.building.preview import preview
from hcrlab.cautions import cautions
from hcrlab.importing.uploads import Upload
from tests.uploads import upload

YEARS = range(2001, 2022)  # the last has numbers, but no catch
MASS = np.tile([0.1, 0.3, 0.6, 0.9, 1.2, 1.6], (len(YEARS), 1))
MATURITY, PATTERN = np.array([0, 0.3, 0.8, 1, 1, 1]), np.array([0.2, 0.7, 1, 1, 1, 1])


def stock(fishing=0.3, mortality=0.2, drift=0.0, pattern=PATTERN):
    """Numbers, F and the catch in numbers, by a plain loop. Recruits do not depend on the spawners."""
    rates = fishing * pattern * (1 + 0.2 * np.sin(np.arange(len(YEARS))))[:, None]
    numbers = [10_000 * np.exp(-(fishing + mortality) * np.arange(6))]
    for step, rate in enumerate(rates[:-1]):
        left = numbers[-1] * np.exp(drift - rate - mortality)
        numbers.append(np.array([10_000 * np.exp(0.3 * np.sin(2.3 * step)), *left[:-2], left[-2] + left[-1]]))
    return np.array(numbers), rates, numbers * rates / (rates + mortality) * (1 - np.exp(-rates - mortality))


def marked(role, shape, header, rows, key="", unit=""):
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)]).replace("nan", "NA")
    use = {"shape": shape, "columns": [{"key": key, "role": role, "unit": unit}]}
    return Upload(**upload(f"{role}.csv", text), tables={"": use})


def by_year_and_age(role, table, unit=""):
    rows = ([year, *row] for year, row in zip(YEARS, table, strict=False))
    return marked(role, "age_by_year", "year,1,2,3,4,5,6", rows, unit=unit)


def by_age(role, values, first_age=1):
    return marked(role, "by_age", "age,value", enumerate(values, first_age), "value")


def entered(numbers, rates, caught, heavier=1.0, later=(), tables=(), **form):
    """Fish in the catch are `heavier` than in the stock. `later` are catches after the assessment's."""
    catches = [*(caught * MASS * heavier).sum(axis=1)[:-1], *later]
    files = [by_year_and_age("numbers", numbers, "thousands"), by_year_and_age("selectivity", rates)]
    files += [by_year_and_age("mass", MASS), by_age("maturity", MATURITY), *tables]
    files.append(marked("catch", "by_year", "year,catch", enumerate(catches, YEARS[0]), "catch"))
    form = Form(**{"title": "Mine", "natural_mortality": 0.2, "catch_timing": "continuous"} | form)
    return new_fishery("mine", form, list({file.name: file for file in files}.values()))


def report(fishery):
    return fishery.definition.imported.oms["OM1"]


def said(fishery):
    return " ".join([*cautions(fishery), *report(fishery).warnings, *report(fishery).assumed])


def first_spawners(fishery):
    return hcrlab.evaluate(fishery, replicates=2, years=2).series("ssb")[0, :, 0]


def test_future_recruits_stay_near_those_that_were_seen():
    fishery = entered(*stock(0.4, 0.1), natural_mortality=0.1, current_tac=0)
    unfished = hcrlab.evaluate(fishery, fishery.rule("constant", tac=0), replicates=50)
    assert unfished.series("recruits").mean() == pytest.approx(10_000, rel=0.1)


@pytest.mark.parametrize("form", [{}, {"steepness": 0.75}])
def test_a_heavily_fished_stock_is_imported_and_a_far_unfished_stock_is_cautioned(form):
    assert "far beyond the data" in said(entered(*stock(0.8, 0.1), natural_mortality=0.1, **form))


def test_the_future_starts_with_the_masses_that_the_assessment_has_for_that_year():
    numbers, *rest = stock()
    fishery = entered(numbers, *rest, tables=[by_year_and_age("mass", [*MASS[:-1], 1.35 * MASS[-1]])])
    assert first_spawners(fishery) == pytest.approx(1.35 * numbers[-1] @ (MASS[-1] * MATURITY))


@pytest.mark.parametrize("form", [{}, {"steepness": 0.6}, {"steepness": 1}])
def test_a_state_space_past_keeps_its_numbers_at_every_steepness(form):
    numbers, *rest = stock(drift=-0.08)
    fishery, spawners = entered(numbers, *rest, **form), numbers @ (MASS[0] * MATURITY)
    assert report(fishery).ssb == pytest.approx(spawners)
    assert first_spawners(fishery) == pytest.approx(spawners[-1])
    assert fishery.definition.recruitment.steepness == form.get("steepness")


@pytest.mark.parametrize("years", [20, 21])
def test_heavier_fish_in_the_catch_move_no_numbers_and_are_cautioned_until_their_masses_are_given(years):
    numbers, *rest = stock()
    fishery = entered(numbers[:years], *rest, heavier=1.3)
    assert first_spawners(fishery) == pytest.approx(numbers[-1] @ (MASS[0] * MATURITY))
    assert "far from the recorded" in cautions(fishery)[0]
    assert "give the masses in the catch" in said(fishery)
    assert "units" not in said(fishery)
    given = entered(numbers[:years], *rest, heavier=1.3, tables=[by_age("catch_mass", 1.3 * MASS[0])])
    assert "recorded" not in said(given)


def test_a_later_spawning_time_gives_the_assessments_own_spawners():
    numbers, rates, caught = stock()
    spawners = (numbers * np.exp(-0.4 * (rates + 0.2))) @ (MASS[0] * MATURITY)
    fishery = entered(numbers, rates, caught, spawning_time=0.4, current_tac=caught[-1] @ MASS[0])
    assert report(fishery).ssb[:20] == pytest.approx(spawners[:20])
    assert first_spawners(fishery) == pytest.approx(spawners[-1])


def test_masses_beyond_the_plus_group_are_said_to_be_dropped():
    fishery = entered(*stock(), tables=[by_age("mass", [*MASS[0], 1.9, 2.1])])
    assert "older ages are dropped from the stock mass. A plus group has the values of age 6" in said(fishery)


def test_a_youngest_age_with_no_fishing_or_maturity_has_none():
    numbers, rates, caught = stock(pattern=PATTERN * (PATTERN > 0.2))
    fishery = entered(numbers, np.where(rates, rates, np.nan), caught, tables=[by_age("maturity", MATURITY[1:], 2)])
    assert report(fishery).stepped == pytest.approx(numbers @ (MASS[0] * MATURITY))


def test_a_selectivity_alone_is_fished_at_the_rate_that_the_numbers_or_the_last_catch_show():
    numbers, rates, caught = stock()
    fishery = entered(numbers[:-1], rates, caught, tables=[by_year_and_age("selectivity", [PATTERN] * 20)])
    assert list(fishery.definition.past.fishing["fishery"].values()) == pytest.approx(rates[:-1, -1])


def test_catches_that_go_on_after_the_assessment_are_taken_from_its_last_numbers():
    numbers, rates, caught = stock()
    fishery = entered(numbers[:-1], rates, caught, later=[2000, 2000])
    assert (fishery.first_projection_year, fishery.definition.recruitment.steepness) == (2023, 0.75)
    assert report(fishery).ssb == pytest.approx(numbers[:-1] @ (MASS[0] * MATURITY))


def previewed(text):
    return preview([Upload(**upload("table.txt", text))])[0]


def test_an_flr_series_is_its_data_column_alone():
    rows = "".join(f'"{n}","all",{1990 + n},"unique","all","unique","1",{10.5 * n}\n' for n in (1, 2, 3))
    columns = previewed('"","age","year","unit","season","area","iter","data"\n' + rows).columns
    assert [(column.header, column.cells) for column in columns] == [("data", ["10.5", "21", "31.5"])]


def test_numbers_by_sex_are_added_up_as_the_year_starts():
    moments = {"B": "50 30 10", "M": "45 27 9"}
    rows = [f"{sex} {year} {at} {row}" for sex in (1, 2) for year in (1991, 1992) for at, row in moments.items()]
    shown = previewed("\n".join(["Sex Yr Beg/Mid 0 1 2", *rows]))
    assert shown.blocks[""].values == [[100, 60, 20]] * 2
    assert "added up over sexes" in shown.notes[-1]
