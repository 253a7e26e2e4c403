"""Reference points as amounts or against B_MSY, and spawning output in a unit of the fishery's own."""

import json

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.cautions import alerts, cautions
from hcrlab.engine.reference_points import msy
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures.model.history import history
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.fitting.report import derived_rows, reference_table
from hcrlab.language_choice import in_language
from hcrlab.performance.replay import replay
from hcrlab.performance.statistics import statistics_of
from tests.support import edited

K = 5696  # t, of OM1 and OM4. OM2 and OM3 have others
BY_TARGET = {"managed_by": "target", "target_harvest_rate": 0.15}
TONNES = {"basis": "absolute", "limit": 1800, "threshold": 2500, "target": 3500} | BY_TARGET
MSY = {"basis": "msy", "limit": 0.9, "threshold": 1.5, "target": 2.2} | BY_TARGET
EACH_HAKE = {
    "basis": "absolute",
    "limit": {"capensis": 600_000, "paradoxus": 230_000},
    "threshold": {"paradoxus": 240_000, "capensis": 700_000},
    "target": {"paradoxus": 330_000, "capensis": 650_000},
    "managed_by": "target",
    "target_harvest_rate": 0.5,
}


@pytest.fixture(scope="module")
def hake():
    return hcrlab.load("hake")


def with_points(fishery, points, **changes):
    return edited(fishery, {"reference_points": points} | changes)


def hard_fished(fishery, **more):
    return hcrlab.evaluate(fishery, fishery.rule("constant", tac=1400, survey_limit=0.8), replicates=20, **more)


def check_risks(result, point, low):
    """`low` is (om, replicate, year)."""
    assert 0 < low.mean() < 1
    for ending, expected in {"final": low[..., -1], "ever": low.any(axis=2), "years": low.mean(axis=2)}.items():
        np.testing.assert_allclose(result.statistics.per_future(f"risk_{point}_{ending}"), expected, atol=1e-12)


def lines_of(figure, axis):
    return sorted(shape.y0 for shape in figure.layout.shapes if shape.type == "line" and shape.yref == axis)


def test_tonnes_that_equal_a_share_of_unfished_give_the_same_risks(trl):
    levels = {"limit": 0.32 * K, "threshold": 0.48 * K, "target": 0.65 * K}
    shares, tonnes = (hard_fished(fishery, oms=["OM1", "OM4"]) for fishery in (trl, with_points(trl, TONNES | levels)))
    assert set(tonnes.statistics) - set(shares.statistics) == {"ssb_final"}
    assert min(shares.statistics[key].mean for key in ("risk_limit_years", "risk_closure", "kobe_green")) > 0
    for key in shares.statistics:
        np.testing.assert_array_equal(tonnes.statistics.per_future(key), shares.statistics.per_future(key), key)


def test_a_limit_in_tonnes_is_the_same_for_models_of_different_sizes(trl):
    result = hard_fished(with_points(trl, TONNES))
    ssb = result.series("ssb")
    check_risks(result, "limit", ssb < 1800)
    check_risks(result, "threshold", ssb < 2500)
    green = (ssb > 3500) & (result.series("harvest_rate") < 0.15)
    assert result.statistics["kobe_green"].mean == pytest.approx(green.mean())
    assert result.statistics["risk_limit_worst_year"].mean == pytest.approx((ssb < 1800).mean(axis=(0, 1)).max())
    assert result.statistics["ssb_final"].median == pytest.approx(np.median(ssb[..., -1]))


def test_a_multiple_of_b_msy_is_of_each_models_own(trl):
    result = hard_fished(with_points(trl, MSY))
    over_msy = result.series("ssb") / np.array([msy(trl, om)[0].spawners for om in result.oms])[:, None, None]
    check_risks(result, "limit", over_msy < 0.9)
    check_risks(result, "threshold", over_msy < 1.5)
    green = (over_msy > 2.2) & (result.series("harvest_rate") < 0.15)
    assert result.statistics["kobe_green"].mean == pytest.approx(green.mean())


def test_each_stock_is_held_to_its_own_amounts(hake):
    result = hcrlab.evaluate(with_points(hake, EACH_HAKE), replicates=10)
    deep, shallow = result.series("ssb_paradoxus"), result.series("ssb_capensis")
    assert ((deep < 230_000) & (shallow >= 600_000)).any()
    assert ((deep >= 230_000) & (shallow < 600_000)).any()
    check_risks(result, "limit", (deep < 230_000) | (shallow < 600_000))
    check_risks(result, "threshold", (deep < 240_000) | (shallow < 700_000))
    green = (deep > 330_000) & (shallow > 650_000) & (result.series("harvest_rate") < 0.5)
    assert green.any()
    np.testing.assert_allclose(result.statistics.per_future("kobe_green"), green.mean(axis=2))
    worst = np.minimum(deep / 230_000, shallow / 600_000)
    np.testing.assert_allclose(result.statistics.per_future("ssb_final_over_limit"), worst[..., -1])
    assert lines_of(result.figure("worms"), "y2") == [100]
    panels = result.figure("biomass")
    assert lines_of(panels, "y") == [230_000, 240_000, 330_000]
    assert lines_of(panels, "y6") == [600_000, 650_000, 700_000]


@pytest.mark.parametrize(
    ("points", "series", "scale", "title", "lines"),
    [(TONNES, "ssb", 1, "tonnes", [1800, 3500]), (MSY, "ssb_over_msy", 100, "% of the MSY level", [90, 220])],
)
def test_the_stock_is_drawn_in_the_terms_of_its_reference_points(trl, points, series, scale, title, lines):
    fishery = with_points(trl, points)
    result = hard_fished(fishery)
    figure = result.figure("worms")
    (median,) = (trace for trace in figure.data if trace.name == "Median" and trace.yaxis == "y2")
    np.testing.assert_allclose(median.y[-20:], scale * np.median(result.series(series), axis=(0, 1)), rtol=1e-4)
    assert figure.layout.yaxis2.title.text == title
    assert lines_of(figure, "y2") == pytest.approx(lines)
    assert "unfished" not in figure.to_json()
    first = replay(SimulationSpec.of(fishery, replicates=20), fishery.rule(), "OM1", 0)[0].truth[0]
    assert first.value == pytest.approx(scale * result.series(series)[0, 0, 0])
    start = 0.75 * K / (msy(trl, "OM1")[0].spawners / 100 if points is MSY else 1)
    assert history(fishery, "OM1", False)["data"][0]["y"][0] == pytest.approx(start, rel=1e-4)


def test_a_limit_above_all_the_stock_is_still_on_the_chart(trl):
    figure = hard_fished(with_points(trl, {"basis": "absolute", "limit": 50_000})).figure("worms")
    assert figure.layout.yaxis2.range[1] > 50_000


def test_a_risk_states_its_level_and_its_formula(trl, hake):
    fisheries = (trl, with_points(trl, TONNES), with_points(trl, MSY), with_points(hake, EACH_HAKE))
    risks = [statistics_of(fishery)["risk_limit_final"] for fishery in fisheries]
    assert [risk.formula.removeprefix("1 if B(last)") for risk in risks] == [
        *("/K < 0.32", " < 1800", "/B_MSY < 0.9", "/B_limit < 1")
    ]
    assert [risk.sentence.partition("the limit, ")[2].partition(".")[0] for risk in risks] == [
        *("32% of unfished", "1,800 t", "90% of the MSY level"),
        "230,000 t for Deep-water hake and 600,000 t for Shallow-water hake",
    ]


@pytest.mark.parametrize("points", [TONNES, MSY])
def test_a_rule_never_takes_another_basis_for_a_share_of_unfished(trl, points):
    fishery = with_points(trl, points)
    assert (trl.context.limit, fishery.context.limit) == (0.32, None)
    (closure,) = (control for control in fishery.rule().controls(fishery.context) if control.key == "closure_status")
    assert closure.when_on == 0.2
    tacs = [hcrlab.evaluate(f, f.rule("40-10", closure_status=0.5), replicates=5).series("tac") for f in (trl, fishery)]
    np.testing.assert_array_equal(*tacs)


def test_a_limit_above_b_msy_is_cautioned_on_every_basis(trl):
    """B_MSY is 1,405, 1,729, 1,169 and 1,405 t."""

    def said(basis, limit):
        return [text for text in cautions(with_points(trl, {"basis": basis, "limit": limit})) if "B_MSY" in text]

    (tonnes,), (multiple,) = said("absolute", 1500), said("msy", 1.25)
    assert tonnes.startswith("OM1, OM3, OM4: ")
    assert "as low as 78% of the limit" in tonnes
    assert "as low as 80% of the limit" in multiple
    assert said("absolute", 1100) == said("msy", 1) == []


def test_a_tac_in_pounds_is_cautioned(trl):
    def said(tac):
        return [text for text in alerts(edited(trl, {"management.agreed_tacs": [tac]})) if "agreed TAC" in text]

    most = trl.history.catch.sum(axis=1).max()
    assert "2,205 times the largest past catch" in said(2204.6 * most)[0]
    assert said(9 * most) == said(0) == []


def test_a_fraction_left_in_place_of_an_amount_is_cautioned(trl):
    assert any("the limit is 0.32 t" in text for text in alerts(edited(trl, {"reference_points.basis": "absolute"})))
    assert not any("Check its unit" in text for text in alerts(with_points(trl, TONNES)))


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ({"limit": 1800}, 'limit: is a fraction of unfished, so it must be at most 1, not 1800. .* "absolute"'),
        ({"basis": "msy", "limit": 0.5, "target": 120}, "target: is a multiple of B_MSY"),
        ({"basis": "msy", "limit": -1}, "limit: must be"),
        ({"basis": "msy", "limit": {"paradoxus": 0.5}}, "limit: must be one number"),
        ({"basis": "tonnes", "limit": 1800}, "basis: .*absolute"),
        ({"basis": "absolute", "limit": 1800}, "limit: give an amount for each stock"),
        ({"basis": "absolute", "limit": {"paradoxus": 1800}}, "limit: give an amount for each stock"),
        ({"basis": "absolute", "limit": {"paradoxus": 1, "capensus": 1}}, 'limit: .*Did you mean "capensis"'),
        ({"basis": "absolute", "limit": {"paradoxus": 1, "capensis": 0}}, r"limit\.capensis: must be"),
        ({"basis": "absolute", "limit": float("nan")}, "limit: "),
        (EACH_HAKE | {"target": 5000}, "target: give an amount for each stock"),
    ],
)
def test_a_bad_reference_point_is_refused_by_name(hake, points, message):
    with pytest.raises(InputError, match=rf"reference_points\.{message}"):
        with_points(hake, points)


def test_amounts_of_spawning_output_are_never_called_tonnes(trl, hake):
    unit = {"spawning_unit": "billion larvae", "translations.fr": {"billion larvae": "milliards de larves"}}
    fishery, both = with_points(trl, TONNES, **unit), with_points(hake, EACH_HAKE, **unit)
    amounts = ("ssb", "ssb_capensis", "ssb_capensis_female")
    assert {series_of(both)[name].unit for name in amounts} == {"billion larvae"}
    assert statistics_of(both)["ssb_final_capensis"].unit == "billion larvae"
    assert "1,800 billion larvae" in statistics_of(fishery)["risk_limit_years"].sentence
    assert "Spawners at MSY, billion larvae" in reference_table(fishery, ["OM1"])[0]
    assert ["Unfished spawning biomass, billion larvae", "5,696"] in derived_rows(fishery, "OM1")
    assert "5,700 billion larvae" in assumptions_of(fishery, "OM1")[1]
    with in_language("fr"):
        assert statistics_of(fishery)["ssb_final"].unit == "milliards de larves"


def test_a_spawning_unit_is_never_read_as_markup(trl):
    result = hard_fished(with_points(trl, TONNES, spawning_unit="<i>eggs</i>"))
    for name in ("worms", "biomass", "boxes"):
        drawn = json.dumps(json.loads(result.figure(name).to_json()))
        assert "&lt;i&gt;eggs" in drawn, name
        assert "<i>" not in drawn, name


@pytest.mark.parametrize("unit", ["%", "index", " ", "x" * 41])
def test_a_spawning_unit_must_name_an_amount(trl, unit):
    with pytest.raises(InputError, match="spawning_unit"):
        edited(trl, {"spawning_unit": unit})
