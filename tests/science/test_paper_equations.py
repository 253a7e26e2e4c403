"""The engine against Plagányi et al. (2016), written out again as a plain loop.

Only the random draws are shared with the engine. Every constant here is typed from the paper.
"""

import math

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.streams import Streams
from tests.support import NO_ERROR, edited

M = 0.69
MODELS = {
    "OM1": (5696, 0.7, 0.75, 0.5, 1.86e-3, 1.63e-2),
    "OM2": (5187, 0.5, 0.75, 0.5, 1.86e-3, 1.63e-2),
    "OM3": (4741, 0.7, 1.0, 1.0, 2.33e-4, 2.67e-4),
    "OM4": (5696, 0.7, 0.75, 0.5, 1.86e-3, 1.63e-2),
}
SIGMAS = {"preseason1": 0.38, "preseason0": 0.38, "cpue_tvh": 0.4, "cpue_tib": 0.4, "midyear1": 0.37, "midyear2": 0.52}
SECTORS = {"tib": (0.38, 0.06), "tvh": (0.29, 0.04), "png": (0.33, 0.1)}
PAST_CATCH = {2010: 754, 2011: 869, 2012: 695, 2013: 597, 2014: 666}


def mass(age):
    return 0.00258 * (165.957 * (1 - math.exp(-0.0012 * 365 * age))) ** 2.76014 / 1000


def one_future(om, replicate, seed, next_tac):
    streams = Streams(seed, om, range(replicate, replicate + 1))

    def normal(stream, year):
        return streams.normal(stream, range(year, year + 1))[0, 0]

    def uniform(stream, year):
        return streams.uniform(stream, range(year, year + 1))[0, 0]

    def deviation(year):
        return math.exp(0.32 * normal("recruitment/lobster", year) - 0.32**2 / 2)

    def poor(year):
        return om == "OM4" and year >= 2015 and uniform("poor year/lobster", year) < 0.1

    k, h, hyper_tvh, hyper_tib, q_tvh, q_tib = MODELS[om]
    per_recruit = mass(3) * math.exp(-2 * M)
    beta = k * (1 - 5 * h * 0.2) / (5 * h - 1)
    alpha = (beta + k) / per_recruit
    r0 = k / per_recruit
    # The start: the steady F with (1 - 0.02 F)(1 - F) = survivors needed, a quadratic.
    start = alpha * 0.75 * k / (beta + 0.75 * k)
    needed = 0.75 * k / (start * per_recruit)
    f = (1.02 - math.sqrt(1.02**2 - 4 * 0.02 * (1 - needed))) / 0.04
    n1, n2, n3 = start * deviation(2010), start * (1 - 0.02 * f) * math.exp(-M), 0.75 * k / mass(3)

    rows, tac = [], 769
    for year in range(2010, 2035):
        spawners = mass(3) * n3
        z = normal("implementation", year)
        wanted = {name: tac * share * math.exp(sigma * z) for name, (share, sigma) in SECTORS.items()}
        exploitable = mass(1.75) * 0.02 * n1 * math.exp(-3 * M / 4) + mass(2.5) * n2 * math.exp(-M / 2)
        f = min(PAST_CATCH.get(year, sum(wanted.values())) / exploitable, 0.9)
        c1, c2 = 0.02 * f * n1 * math.exp(-3 * M / 4), f * n2 * math.exp(-M / 2)
        catch = mass(1.75) * c1 + mass(2.5) * c2
        recruits = alpha * spawners / (beta + spawners) * deviation(year + 1) * (0.75 if poor(year + 1) else 1)
        if poor(year):
            rho = uniform("carry-over/lobster", year + 1)
            recruits = rho * n1 + (1 - rho) * recruits
        expected = {
            "preseason1": 2.5 * (n1 * math.exp(-3 * M / 4) - c1) * math.exp(-M / 6) / (r0 * math.exp(-11 * M / 12)),
            "preseason0": recruits / r0,
            "cpue_tvh": q_tvh * exploitable**hyper_tvh,
            "cpue_tib": q_tib * exploitable**hyper_tib,
            "midyear1": n1 / r0,
            "midyear2": (n2 * math.exp(-M / 2) - c2) / (r0 * math.exp(-1.5 * M)),
        }
        row = {"ssb": spawners, "depletion": spawners / k, "catch": catch, "tac": tac, "harvest_rate": f}
        for name, value in expected.items():
            row[f"observed_{name}"] = value * math.exp(SIGMAS[name] * normal(f"observation/{name}", year))
        for name, share in wanted.items():
            row[f"catch_{name}"] = catch * share / sum(wanted.values()) if tac else 0
            row[f"value_{name}"] = row[f"catch_{name}"] * 1000 * 40 / 1e6
        rows.append(row)
        if year >= 2015:
            tac = next_tac(rows)
        n1, n2, n3 = (
            recruits,
            (n1 * math.exp(-3 * M / 4) - c1) * math.exp(-M / 4),
            (n2 * math.exp(-M / 2) - c2) * math.exp(-M / 2),
        )
    return rows[5:]


def slope(rows, name, transform=np.log):
    return np.polyfit(range(5), transform([row[f"observed_{name}"] for row in rows[-5:]]), 1)[0]


def recent(rows, series="catch"):
    return np.mean([row[series] for row in rows[-5:]])


def early(rows, name):
    return np.mean([row[f"observed_{name}"] for row in rows[:5]])


def rhcr7(rows):
    weights = {"preseason1": 0.7, "preseason0": 0.1, "cpue_tvh": 0.1, "cpue_tib": 0.1}
    return min(1000, sum(weight * (1 + slope(rows, name)) * recent(rows) for name, weight in weights.items()))


def with_trigger(rows):
    return rhcr7(rows) * min(max((rows[-1]["observed_preseason1"] - 0.8) / (1.25 - 0.8), 0), 1)


def appendix_2(rows):
    cpue = (slope(rows, "cpue_tvh") + slope(rows, "cpue_tib")) / 2
    fixed = (1118 + 420 + 764 + 528) / 4
    return min(1000, 0.7 * (1 + slope(rows, "preseason1")) * fixed + 0.3 * (1 + cpue) * recent(rows))


def simple_slope(rows):
    one, nought = (rows[-1][f"observed_{name}"] / early(rows, name) for name in ("preseason1", "preseason0"))
    return min(1000, 600 * (0.7 * one + 0.3 * nought))


def raw_slope(rows):
    return min(1000, 0.9 * (1 + slope(rows, "preseason1", np.array) / early(rows, "preseason1")) * recent(rows))


def on_tac(rows):
    tacs = [853, 803, 964, 871, 616] + [row["tac"] for row in rows[5:]]
    return min(1000, (1 + slope(rows, "preseason1")) * np.mean(tacs[-5:]))


@pytest.mark.parametrize(
    ("name", "changes", "next_tac"),
    [
        ("rhcr7", {}, rhcr7),
        ("rhcr7-trigger", {}, with_trigger),
        ("preseas-cpue", {}, appendix_2),
        ("preseas-0-1-slope", {}, simple_slope),
        ("hcr4", {"slopes": "raw", "multiplier": 0.9}, raw_slope),
        ("hcr4", {"base": "tac"}, on_tac),
        ("constant", {"tac": 2500}, lambda rows: 2500),  # beyond what the stock can bear
    ],
)
def test_the_engine_follows_the_papers_equations(trl, name, changes, next_tac):
    result = hcrlab.evaluate(trl, trl.rule(name, **changes), replicates=3, seed=7)
    for number, om in enumerate(MODELS):
        for replicate in range(3):
            rows = one_future(om, replicate, 7, next_tac)
            for series in rows[0]:
                expected = [row[series] for row in rows]
                np.testing.assert_allclose(result.series(series)[number, replicate], expected, 1e-9, err_msg=series)


def test_the_unfished_run_is_the_same_future_with_no_catch(trl):
    never_fished = hcrlab.evaluate(edited(trl, {"management.agreed_tacs": [0]}), "no-fishing", replicates=5)
    fished = hcrlab.evaluate(trl, replicates=5)
    np.testing.assert_allclose(fished.series("ssb_over_unfished"), fished.series("ssb") / never_fished.series("ssb"))


def test_a_lobster_weighs_1123_grams_when_caught_and_1459_when_it_spawns(trl):
    cells = Cells(trl.models["OM1"])
    at_912_days, at_3_years = cells.mass(912 / 365 - 2)[1, 0], cells.mass(0.0)[2, 0]
    assert (round(1000 * at_912_days), round(1000 * at_3_years)) == (1123, 1459)


def test_sectors_share_one_draw_as_in_figure_3(trl):
    """In the figure's first row, 769 t gave TIB 322.688 t, TVH 238.254 t and PNG 299.384 t."""
    result = hcrlab.evaluate(trl, replicates=500, years=1)
    tib, tvh, png = (result.series(f"catch_{name}").ravel() for name in SECTORS)
    order = np.argsort(tib)
    assert np.interp(322.688, tib[order], tvh[order]) == pytest.approx(238.254, abs=0.002)
    assert np.interp(322.688, tib[order], png[order]) == pytest.approx(299.384, abs=0.002)


@pytest.mark.parametrize("correlation", [0, 0.5])
def test_sector_errors_have_the_stated_correlation_and_spread(trl, correlation):
    result = hcrlab.evaluate(trl, "current-tac", assumptions={"sector_correlation": correlation})
    tib, png = (np.log(result.series(f"catch_{name}").ravel()) for name in ("tib", "png"))
    assert np.corrcoef(tib, png)[0, 1] == pytest.approx(correlation, abs=0.03)
    assert (tib.std(), png.std()) == pytest.approx((0.06, 0.1), rel=0.03)


def test_om1_gives_910_tonnes_at_83_percent_of_unfished_and_a_harvest_rate_of_15_percent(trl):
    result = hcrlab.evaluate(
        trl, trl.rule("constant", tac=910), oms="OM1", replicates=1, years=60, assumptions=NO_ERROR
    )
    assert result.series("harvest_rate")[0, 0, -1] == pytest.approx(0.15, abs=0.005)
    assert result.series("depletion")[0, 0, -1] == pytest.approx(0.83, abs=0.005)


def test_log_slopes_vary_less_than_raw_slopes_as_the_paper_finds(trl):
    log, raw = (hcrlab.evaluate(trl, trl.rule(slopes=kind)).statistics["aav"] for kind in ("log", "raw"))
    assert log.mean < raw.mean


def test_an_adaptive_rule_is_safer_than_a_constant_catch_of_the_same_average_as_the_paper_finds(trl):
    adaptive = hcrlab.evaluate(trl, "preseas", replicates=1000).statistics
    constant = hcrlab.evaluate(trl, trl.rule("constant", tac=710), replicates=1000).statistics
    assert constant["catch_mean"].mean == pytest.approx(adaptive["catch_mean"].mean, rel=0.01)
    assert adaptive["risk_limit_ever"].mean < constant["risk_limit_ever"].mean
