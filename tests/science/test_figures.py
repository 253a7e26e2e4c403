import json

import numpy as np
import pytest
from plotly.graph_objects import Figure

import hcrlab
from hcrlab.figures import FIGURES


def trace(figure, name, panel=None):
    return next(
        found for found in figure.data if found.name == name and panel in (None, (found.meta or {}).get("panel"))
    )


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("rule", ["rhcr7-trigger", "preseas-0-1-slope", "no-fishing"])
def test_every_figure_is_valid_plotly_with_no_nan(trl, name, rule):
    figure = hcrlab.evaluate(trl, rule, replicates=5, assumptions={"missed_survey_year": 2018}).figure(name)
    assert isinstance(figure, Figure)
    assert figure.data
    json.dumps(figure.to_dict(), allow_nan=False)


def test_the_worm_plot_draws_the_simulated_series_after_the_real_catches(trl):
    result = hcrlab.evaluate(trl)
    figure, catch = result.figure("worms"), result.series("catch")
    assert trace(figure, "Recorded").y[-3:] == (695, 597, 666)
    np.testing.assert_allclose(trace(figure, "Median", "Catch").y[11:], np.median(catch, axis=(0, 1)), atol=0.01)
    np.testing.assert_allclose(trace(figure, "5% point", "Catch").y[11:], np.quantile(catch, 0.05, (0, 1)), atol=0.01)
    np.testing.assert_allclose(trace(figure, "Future 2", "Catch").y[11:], catch[1, 0], atol=0.01)
    stock = trace(figure, "Future 2", "Spawning stock")
    np.testing.assert_allclose(stock.y[5:], 100 * result.series("ssb")[1, 0] / 5187, atol=0.01)
    assert stock.x[5] == 2015


def test_a_simulated_past_is_never_drawn_as_recorded(trl):
    assert not [found for found in hcrlab.evaluate(trl).figure("indices").data if found.name == "Recorded"]


def test_the_trade_off_point_is_the_rules_statistics(trl):
    result = hcrlab.evaluate(trl)
    point, statistics = trace(result.figure("tradeoff"), "This rule"), result.statistics
    expected = (
        100 * statistics["risk_limit_years"].mean,
        statistics["catch_mean"].median,
        100 * statistics["aav"].median,
    )
    assert (point.x[0], point.y[0], point.marker.color[0]) == pytest.approx(expected, rel=1e-5)


def test_the_worms_axes_hold_still_while_the_rule_changes(trl):
    def ranges(multiplier):
        worms = hcrlab.evaluate(trl, trl.rule(multiplier=multiplier)).figure("worms").layout
        return worms.yaxis.range, worms.yaxis2.range

    assert ranges(0.8) == ranges(1) == ranges(1.1)


@pytest.mark.parametrize("slopes", ["log", "raw"])
def test_the_diagram_is_the_rules_own_response(trl, slopes):
    (curve,) = hcrlab.evaluate(trl, trl.rule(slopes=slopes), replicates=1).figure("diagram").data
    np.testing.assert_allclose(curve.y, np.minimum(769 * (1 + np.array(curve.x) / 100), 1000), atol=0.02)
