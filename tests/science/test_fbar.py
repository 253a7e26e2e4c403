"""Fbar: its ages, its series and its statistic."""

import pytest

import hcrlab
from hcrlab import Fishery, InputError
from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from tests import made_up_assessments as made_up


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    path = tmp_path_factory.mktemp("fbar") / "stock.rds"
    path.write_bytes(made_up.rds(made_up.flstock()))
    return hcrlab.import_sources([path])


def with_points(fishery, **points):
    definition = fishery.document["definition"]
    changed = definition | {"reference_points": definition["reference_points"] | points}
    return Fishery(**fishery.document | {"definition": changed})


def test_an_imports_past_fbar_is_the_mean_over_the_sources_ages(stock):
    fbar = project(scenario_for(SimulationSpec.of(stock, replicates=2, years=3)), stock.rule("no-fishing")).whole(
        "fbar"
    )
    assert fbar[:-3, 0] == pytest.approx(made_up.F[:-1, 1:3].mean(axis=1), rel=1e-9)
    assert not fbar[-2:].any()


def test_without_stated_ages_they_are_the_well_selected(stock):
    assert fbar_ages(with_points(stock, fbar_ages=None)) == range(2, 5)


def test_the_statistic_is_the_mean_of_the_series(stock):
    result = hcrlab.evaluate(stock, "current-tac", replicates=2, years=4)
    assert result.statistics["fbar_mean"].mean == pytest.approx(result.series("fbar").mean())


def test_ages_that_the_stock_lacks_are_refused(stock):
    with pytest.raises(InputError, match=r"fbar_ages: must be in order, from 1 to 4"):
        with_points(stock, fbar_ages=[2, 5])


def test_two_stocks_have_no_fbar():
    hake = hcrlab.load("hake")
    assert "fbar" not in series_of(hake)
    with pytest.raises(InputError, match="needs one stock"):
        with_points(hake, fmsy=0.2)
