"""The profile, the retrospective, the warnings and the figures of a fit."""

import csv
import itertools
import json

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.optimize import minimize_scalar

import hcrlab
from hcrlab import Fishery, InputError
from hcrlab.bundled.validation.peers import haddon_fishery
from hcrlab.figures.fit import TITLES, figures_of, profile_figure, retrospective_figure
from hcrlab.fishery.folder import bundled_names
from hcrlab.fitting.diagnostics import chance_of_so_few_runs, doubts, size_doubt
from hcrlab.fitting.profile import Profile, profile
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.fitting.report import derived_rows, fit_report
from hcrlab.fitting.retrospective import Retrospective, retrospective
from tests.science import lobster_loop as loop
from tests.science.fit_cases import HALF, ROWS, K, noisy, planned, relative_index, sampled
from tests.support import edited

CUT_OFF = 1.959964**2 / 2


@pytest.fixture(scope="module")
def haddon(shared_data):
    return hcrlab.fit(haddon_fishery(shared_data))


@pytest.fixture(scope="module")
def lobster():
    return hcrlab.fit(relative_index(np.random.default_rng(1))[0])


def with_ages(last=2009, **plan):
    """An index, ages and the last recruitment residuals, as they were known at the end of a year."""
    rng, count = np.random.default_rng(3), last - 1979
    cpue, ages = noisy(rng, ROWS, "exploitable", 2, 0.1), sampled(rng, ROWS, "ages", loop.AGES, [3, 4, 5, 6, 8])["ages"]
    changes = {"recruitment.residuals": {"first_year": 2004, "last_year": last}, "management.reference_year": 2000}
    known = {"ages": {year: bins for year, bins in ages.items() if int(year) <= last}}
    whole = planned({"cpue": cpue}, known, (K,), changes, compositions={"ages": {"fleet": "traps"}}, **plan)
    history = {name: values[:count] for name, values in whole.document["history"].items()}
    return Fishery(whole.document["definition"], history, known)


def traces(figure, name):
    return [trace for trace in figure["data"] if trace["name"].startswith(name)]


def test_the_profile_is_that_of_a_plain_loop_that_refits_the_other_parameter():
    cpue = noisy(np.random.default_rng(1), ROWS, "exploitable", 1, 0.1)
    parameters = {"start.depletion": {"low": 0.5, "high": 1.5}}
    fishery = planned({"cpue": cpue}, changes={"start.harvest_rate": 0.0}, parameters=parameters)
    found = profile(hcrlab.fit(fishery), "base")
    shares = {sex: loop.spread(sex) for sex in loop.GROWTH}

    def misfit(theta, size):
        errors = np.log(cpue) - np.log([row["exploitable"] for row in loop.run(**loop.TRUE | {"k": size}, theta=theta)])
        return 30 * (np.log(errors.std()) + 0.5 + np.log(2 * np.pi) / 2)

    def least(size):
        return minimize_scalar(misfit, bounds=(0.5, 1.5), args=(size,), options={"xatol": 1e-3}).fun

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loop, "spread", shares.get)  # the same in every run, and slow
        for point in (found.points[1], found.points[-2]):
            assert point.objective == pytest.approx(least(point.value), abs=1e-3)
            assert sum(point.components.values()) == pytest.approx(point.objective)
        rises = np.subtract([least(found.low), least(found.high)], least(found.estimate))
    assert rises == pytest.approx([CUT_OFF] * 2, abs=0.01)
    assert found.points[0].value < found.low < found.estimate < found.high < found.points[-1].value
    assert Profile.model_validate_json(found.model_dump_json()) == found


def test_the_profiles_depletion_is_the_plain_loops(lobster, monkeypatch):
    point = profile(lobster, "base").points[-1]
    monkeypatch.setattr(loop, "YEARS", range(1980, 2011))
    monkeypatch.setattr(loop, "CATCH", [*loop.CATCH, 0])
    assert point.depletion == pytest.approx(loop.run(**loop.TRUE | {"k": point.value})[-1]["ssb"] / point.value)


def test_with_the_size_known_the_profile_is_over_the_first_parameter():
    data = sampled(np.random.default_rng(1), ROWS, "ages", loop.AGES, [3, 4, 5, 6, 8])
    fitted = hcrlab.fit(planned({}, data, (HALF,), compositions={"ages": {"fleet": "traps"}}))
    found, (estimate,) = profile(fitted, "base"), fitted.fits["base"].estimates
    assert (found.parameter, found.is_size) == (HALF, False)
    assert found.high - found.low == pytest.approx(2 * 1.96 * estimate.se, rel=0.05)


def test_a_peel_is_the_fit_to_data_cut_by_hand_and_rho_is_their_mean_error():
    early = {"early": {"quantity": "depletion", "year": 1995, "value": 0.4, "cv": 0.3}}
    late = {"late": {"quantity": "depletion", "year": 2010, "value": 0.9, "cv": 0.1}}
    fits = [hcrlab.fit(with_ages(year, pins=early | late if year == 2009 else early)) for year in (2009, 2008, 2007)]
    whole, *cut = (HistoryReplay(own, own.models["base"], 1).truth.spawners[:-2, 0, 0] for own in fits)
    found = retrospective(fits[0], "base", peels=2)
    for peel, by_hand, year in zip(found.peels, cut, (2008, 2007), strict=True):
        assert (peel.last_year, peel.dropped_pins, len(by_hand)) == (year, ["late"], year - 1979)
        np.testing.assert_allclose(peel.spawning_biomass, by_hand, rtol=1e-4)
    assert found.rho == pytest.approx((cut[0][28] / whole[28] + cut[1][27] / whole[27]) / 2 - 1, abs=1e-4)
    assert Retrospective.model_validate_json(found.model_dump_json()) == found


def test_a_peel_that_fails_is_said_and_a_short_series_has_fewer():
    pinned = planned({}, pins={"late": {"quantity": "depletion", "year": 2009, "value": 0.5, "cv": 0.1}})
    fitted = hcrlab.fit(pinned)
    found = retrospective(fitted, "base", peels=2)
    assert [peel.last_year for peel in found.failed] == [2007]
    assert "from 1 of 2 refits. The fit failed with the data up to 2007" in found.in_words()
    assert any("could not be fitted to the data up to 2007" in doubt for doubt in doubts(fitted, "base", None, found))
    assert traces(retrospective_figure(found, False, "t"), "To 2007: failed")
    cpue = noisy(np.random.default_rng(1), ROWS, "exploitable", 1, 0.05)
    short = hcrlab.fit(planned({"cpue": [np.nan] * 21 + cpue[21:]}))
    assert [peel.last_year for peel in retrospective(short, "base").peels] == [2008]


@pytest.mark.parametrize("check", [profile, retrospective])
def test_a_tick_that_raises_stops_the_work(lobster, check):
    with pytest.raises(IndexError, match="pop from empty"):
        check(lobster, "base", list(range(5)).pop)


@pytest.mark.parametrize("check", [profile, retrospective])
@pytest.mark.parametrize(("name", "why"), [("hake", "are not here"), ("scrl", "its data first"), ("trl", "no .fit.")])
def test_a_fit_is_never_repeated_without_its_data(check, name, why):
    fishery = hcrlab.load(name)
    with pytest.raises(InputError, match=why):
        check(fishery, next(iter(fishery.models)))


@pytest.mark.parametrize("trend", [0, 0.02])
def test_a_flat_or_rising_index_cannot_tell_the_size(haddon, trend):
    for seed in range(2):
        cpue = np.exp(trend * np.arange(31) + 0.15 * np.random.default_rng(seed).standard_normal(31))
        fitted = hcrlab.fit(edited(haddon, cpue=cpue.tolist()))
        assert "cannot tell the stock's size" in size_doubt(fitted, "base")
    found = profile(fitted, "base")
    assert (found.high, found.points[-1].value) == (None, pytest.approx(1e6))
    size, *others = doubts(fitted, "base", found)
    assert "as large as the bounds allow" in size
    assert "as a pin" in size
    assert "less than a tenth of the ups and downs in CPUE" in others[0]
    pin = {"now": {"quantity": "depletion", "year": 2017, "value": 0.6, "cv": 0.02}}
    assert size_doubt(hcrlab.fit(edited(fitted, {"fit.pins": pin})), "base") is None


def test_informative_data_and_the_bundled_fisheries_raise_no_doubt_of_size(haddon, lobster):
    assert doubts(lobster, "base", profile(lobster, "base"), retrospective(lobster, "base", peels=2)) == []
    # Haddon's catch rates do run above and below his model for years.
    (runs,) = doubts(haddon, "base", profile(haddon, "base"))
    assert "for years on end in CPUE" in runs
    for fishery in map(hcrlab.load, bundled_names()):
        assert {size_doubt(fishery, om) for om in fishery.models} == {None}


def test_an_index_that_drifts_upward_at_its_end_gives_a_strong_retrospective_pattern(haddon):
    cpue = np.array(haddon.document["history"]["cpue"]) * np.exp(0.25 * np.maximum(np.arange(31) - 27, 0))
    fitted = hcrlab.fit(edited(haddon, cpue=cpue.tolist()))
    said = doubts(fitted, "base", None, retrospective(fitted, "base", peels=3))
    assert any("strong retrospective pattern" in doubt and "% lower" in doubt for doubt in said)


def test_the_runs_test_counts_every_order_of_the_signs():
    def runs(signs):
        return len(list(itertools.groupby(signs)))

    orders = [order for order in itertools.product([True, False], repeat=9) if sum(order) == 4]
    for order in orders[::9]:
        share = np.mean([runs(other) <= runs(order) for other in orders])
        assert chance_of_so_few_runs(np.array(order)) == pytest.approx(share)


@pytest.mark.parametrize("start", [500, 1e6])
def test_haddons_fit_is_reached_from_any_start(haddon, start):
    rows = dict(derived_rows(hcrlab.fit(edited(haddon, {K: start})), "base"))
    assert float(rows["ln R0"]) == pytest.approx(13.69138, abs=1e-4)
    assert rows["Against unfished (depletion) at the start of 2017"] == "67.3%"


def test_kept_estimates_are_not_called_a_fit(lobster):
    kept = lobster.with_fits({"base": lobster.fits["base"].model_copy(update={"kept": True})})
    assert fit_report(kept.fits["base"]).verdict.startswith("Not fitted again")
    assert "Fit again" in doubts(kept, "base")[0]


def test_the_checks_of_kept_estimates_are_those_of_the_present_data(haddon):
    stale = hcrlab.fit(edited(haddon, {"biology.natural_mortality": 0.3})).fits["base"]
    kept = haddon.with_fits({"base": stale.model_copy(update={"kept": True})})
    ours, fresh = profile(kept, "base"), profile(haddon, "base")
    assert (ours.missed_best, fresh.missed_best) == (True, False)
    assert (ours.best.value, ours.low, ours.high) == pytest.approx((5643.5, fresh.low, fresh.high), rel=2e-3)
    assert retrospective(kept, "base", peels=1).whole.spawning_biomass[0] == pytest.approx(5643.5, rel=1e-3)


@pytest.mark.parametrize("fitted", [True, False])
def test_the_fitted_index_is_haddons_published_one_with_or_without_a_fit(haddon, shared_data, fitted):
    with (shared_data / "benchmarks" / "haddon_dataspm_published.csv").open() as table:
        first, *rows = csv.DictReader(table)
    fishery = haddon if fitted else edited(haddon, {"fit": None, K: float(first["spawning_biomass_t"])})
    figures, published = figures_of(fishery, "base", False), [float(row["predicted_cpue"]) for row in rows]
    (line,), (seen,) = traces(figures["indices"], "Fitted"), traces(figures["indices"], "Observed")
    assert (line["x"], line["y"]) == ([int(row["year"]) for row in rows], pytest.approx(published, abs=1e-4))
    reach = np.exp(1.96 * (0.189471 if fitted else 0.2))
    assert np.add(seen["y"], seen["error_y"]["array"]) == pytest.approx(np.multiply(seen["y"], reach), rel=1e-4)
    assert figures["index_residuals"]["data"][0]["y"] == pytest.approx(
        np.log(np.divide(seen["y"], published)), abs=2e-4
    )
    # The next year's stock is 4,464.8 t against 4,410.3 t, and the median of 200 draws is good to about 2%.
    (median,) = traces(figures["future_data"], "Median")
    assert (median["x"][0], median["y"][0]) == (2017, pytest.approx(published[-1] * 4464.8 / 4410.3, rel=0.05))


def test_compositions_are_the_plain_loops_and_every_figure_is_valid_plotly(lobster):
    fitted = hcrlab.fit(with_ages())
    values = fitted.fits["base"].values()
    residuals = {year: values[f"recruitment.residuals.values.stock.{year}"] for year in range(2004, 2010)}
    rows = loop.run(**loop.TRUE | {"k": values[K]}, residuals=residuals)
    expected = np.array([np.add.reduceat(row["ages"], [0, 4, 5, 6, 8]) / row["ages"].sum() for row in rows])
    seen = np.array([list(bins.values()) for bins in fitted.compositions["ages"].values()])
    seen /= seen.sum(axis=1, keepdims=True)
    errors = np.sqrt(seen) * np.log(seen / expected)
    figures = figures_of(fitted, "base", True)
    assert traces(figures["compositions"], "Fitted")[0]["y"] == pytest.approx(100 * expected.mean(axis=0), abs=1e-3)
    (more,) = traces(figures["composition_residuals"], "More")
    assert more["customdata"] == pytest.approx(errors[errors > 0] / np.sqrt(np.mean(errors**2)), abs=1e-3)
    assert figures["recruitment_residuals"]["data"][0]["y"] == pytest.approx(list(residuals.values()), abs=1e-5)
    figures["profile"] = profile_figure(profile(lobster, "base"), False)
    figures["retrospective"] = retrospective_figure(retrospective(lobster, "base", peels=1), False, "t")
    assert figures.keys() == TITLES.keys()
    for figure in figures.values():
        go.Figure(json.loads(json.dumps(figure, allow_nan=False)))


def test_there_are_no_figures_of_starting_values_or_of_data_that_are_not_real(lobster):
    assert figures_of(edited(lobster, {"biology.natural_mortality": 0.3}), "base", False) == {}
    trl, hake = hcrlab.load("trl"), hcrlab.load("hake")
    assert figures_of(trl, next(iter(trl.models)), False) == {}
    assert list(figures_of(hake, "RSa1", False)) == ["recruitment_residuals"]
