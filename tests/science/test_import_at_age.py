"""Importing SAM, FLR, TAF, ASAP and Lowestoft files."""

import json

import numpy as np
import pytest

import hcrlab
from hcrlab.cautions import cautions
from hcrlab.errors import InputError
from hcrlab.reading import at_age_by_year, by_age, by_year, read_tables
from tests import made_up_assessments as made_up
from tests.made_up_assessments import MASS, YEARS, F, M, N, R, flstock, ints, quantity, rdata, rds, sam_fit, ssb


@pytest.fixture
def imported(tmp_path):
    def from_files(files, **choices):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content)
        return hcrlab.import_sources(tmp_path, **choices)

    return from_files


def report(fishery):
    return next(iter(fishery.definition.imported.oms.values()))


def without(files, *stems):
    return {name: content for name, content in files.items() if not any(stem in name for stem in stems)}


def first_year(fishery, series, replicates):
    return hcrlab.evaluate(fishery, "follow-level", replicates=replicates, years=2).series(series)[0, :, 0]


SOURCES = {
    "FLStock": ({"stock.rds": rds(flstock())}, ssb(), 1e-12),
    "SAM": ({"fit.RData": rdata(fit=sam_fit())}, ssb(fishing=made_up.SAM_F), 1e-12),
    "TAF": (made_up.taf_files(), ssb()[:-1], 1e-12),
    "WHAM": (
        without(made_up.taf_files(), "prop", "surveytime")
        | {"in.dat": made_up.asap_input(), "output/summary.csv": made_up.csv(ssb(made_up.M_FIRST), "SSB")},
        ssb(made_up.M_FIRST)[:-1],
        1e-12,
    ),
    "ASAP": ({"run.rdat": made_up.rdat()}, ssb(made_up.M_FIRST), 2e-6),
    "Lowestoft": (
        without(made_up.taf_files(), "prop", "wstock", "maturity", "surveytime")
        | {"XSW.DAT": made_up.lowestoft(1, 1, np.hstack([MASS, MASS])), "pm.dat": made_up.lowestoft(8, 3, [0.4])}
        | {"ogive": made_up.lowestoft(6, 2, made_up.MATURITY[:1]), "pf.dat": made_up.lowestoft(7, 5, [0.25] * 13)}
        | {"tuning.dat": made_up.lowestoft_survey()},
        ssb()[:-1],
        1e-12,
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_each_format_gives_the_spawners_landings_and_survey_that_it_was_made_with(imported, kind):
    files, spawners, tolerance = SOURCES[kind]
    fishery = imported(files)
    assert report(fishery).ssb == pytest.approx(spawners, rel=tolerance)
    assert fishery.history.catch[:12, 0] == pytest.approx(made_up.LANDINGS[:12], rel=1e-6)
    if kind != "SAM":  # whose F is not quite the one that the numbers came from
        assert report(fishery).stepped == pytest.approx(spawners, rel=tolerance)
    if kind != "FLStock":
        (index,), masses = fishery.history.indices.values(), 1 if kind == "ASAP" else MASS
        assert index[1:12] == pytest.approx((made_up.SURVEY * masses).sum(axis=1)[1:12], rel=1e-6)
        assert next(iter(fishery.definition.indices.values())).sigma == pytest.approx(0.145, abs=0.012)


def test_the_future_starts_from_the_sources_numbers_and_lands_at_its_catch_masses(imported):
    """The source's own landings of that year then take its own F, and leave its own spawners."""
    fishery = imported(SOURCES["FLStock"][0], tac=made_up.LANDINGS[-1])
    masses = np.array([fishery.definition.fleets["fishery"].mass["2013"]]) * np.ones(4)
    assert masses[0] == pytest.approx(made_up.LANDED_MASS[-4:-1].mean(axis=0))
    fishery = imported(SOURCES["FLStock"][0], tac=(made_up.CAUGHT * made_up.LANDED * masses)[-1].sum())
    assert first_year(fishery, "ssb", 3) == pytest.approx(ssb()[-1], rel=1e-9)


def test_a_sam_fit_brings_its_covariance_process_error_and_catchability(imported):
    model = imported(SOURCES["SAM"][0]).definition
    assert model.past.numbers_sigma == pytest.approx([0.2] * 4)
    np.testing.assert_allclose(model.past.numbers_correlation, 0.5 + 0.5 * np.eye(4))
    assert model.biology.survival_sigma == pytest.approx([0, 0.1, 0.1, 0.1])
    (index,) = model.indices.values()
    assert index.catchability * np.array(index.selectivity.at_age) == pytest.approx(made_up.CATCHABILITY)


def surviving(factors):
    """Numbers whose survivors are multiplied by `factors`, by the year and age that they reach."""
    numbers, factors = N.copy(), np.broadcast_to(factors, N.shape)
    for year in range(1, len(N)):
        left = numbers[year - 1] * np.exp(-F[year - 1] - M[year - 1])
        numbers[year, 1:] = np.array([left[0], left[1], left[2] + left[3]]) * factors[year, 1:]
    return {"stock.rds": rds(flstock(stock_n=numbers))}


def doubts_of_steps(fishery):
    return [said for said in cautions(fishery) if "of the year before would give" in said]


def test_departures_from_the_sources_mortality_become_process_error_and_large_ones_a_caution(imported):
    signs = (-1) ** np.arange(len(N))[:, None]
    fishery = imported(surviving(np.exp(signs * np.array([0, 0, 0.2, 0.4]))))
    assert fishery.definition.biology.survival_sigma == [0, 0, 0.2, 0.4]
    assert "σ = 0.40 at age 4" in " ".join(report(fishery).assumed)
    assert "only by chance" in doubts_of_steps(fishery)[0]


def test_a_steady_departure_is_cautioned_as_drift_and_is_no_process_error(imported):
    fishery = imported(surviving(0.92))
    assert fishery.definition.biology.survival_sigma is None
    assert "on average 92% of the spawning stock" in doubts_of_steps(fishery)[0]


def test_one_odd_year_is_named_and_is_no_process_error(imported):
    fishery = imported(surviving(np.where(np.array(YEARS) == 2002, 1.5, 1)[:, None]))
    assert fishery.definition.biology.survival_sigma is None
    assert "the numbers of 2002" in " ".join(report(fishery).left_out)


def test_rounding_is_no_process_error(imported):
    fishery = imported({"stock.rds": rds(flstock(stock_n=(N / 1000).round(1)))})
    assert fishery.definition.biology.survival_sigma is None


def test_the_step_is_exact_where_recruits_already_spawn(imported):
    fishery = imported({"stock.rds": rds(flstock(mat=made_up.MATURITY.clip(0.3)))})
    assert report(fishery).stepped == pytest.approx(report(fishery).source_ssb, rel=1e-12)
    assert not doubts_of_steps(fishery)


def sam_with_curve(code, a, b):
    estimates = {"rec_loga": np.log(a), "rec_logb": np.log(b)}
    return {"fit.rds": rds(sam_fit(conf={"stockRecruitmentModelCode": code}, pl=estimates))}


@pytest.mark.parametrize(
    ("files", "curve"),
    [
        (sam_with_curve(1, 3, 1e-4), lambda s: 3 * s * np.exp(-1e-4 * s)),
        (sam_with_curve(2, 5, 4e-4), lambda s: 5 * s / (1 + 4e-4 * s)),
        (SOURCES["ASAP"][0], lambda s: 12_000 * s / (1500 + s)),
    ],
)
def test_a_sources_own_curve_is_carried(imported, files, curve):
    stated = imported(files).definition.recruitment
    size, h = stated.unfished_spawning_biomass, stated.steepness
    alive = np.exp([0, -0.4, -0.7, -0.9]) / [1, 1, 1, 1 - np.exp(-0.2)]
    assert curve(size) * alive @ (MASS * made_up.MATURITY * np.exp(-0.4 * M))[0] == pytest.approx(size, rel=1e-6)
    assert curve(size / 5) / curve(size) == pytest.approx(h, rel=1e-6)


def test_each_future_takes_one_iteration_of_an_flstock(imported):
    scales = np.array([0.5, 1, 3])[:, None, None]
    stock = flstock(stock_n=N * scales, harvest=quantity(F / scales ** [0.1, 0.2, 0, 0], "f"), harvest_spwn=M * 0)
    spawners = first_year(imported({"stock.rds": rds(stock)}), "ssb", 60)
    assert np.unique(spawners.round(6)) == pytest.approx(ssb(0)[-1] * scales.ravel())


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"stock_n": N * 1000}, "read as single fish"),
        ({"stock_n": quantity(N / 1000, "thousands")}, 'label "thousands" does not agree'),
        (
            {f"{slot}_wt": getattr(made_up, name) * 1000 for slot, name in (("stock", "MASS"), ("catch", "CATCH_MASS"))}
            | {"landings_wt": made_up.LANDED_MASS * 1000, "discards_wt": made_up.DISCARD_MASS * 1000},
            "masses as grams",
        ),
    ],
)
def test_units_are_worked_out_from_the_catch_and_said(imported, changes, said):
    run = report(imported({"stock.rds": rds(flstock(**changes))}))
    assert run.ssb == pytest.approx(ssb())
    assert said in " ".join(run.assumed + run.warnings)


def test_years_whose_catch_masses_are_a_mean_of_earlier_ones_are_a_forecast(imported):
    mass = made_up.CATCH_MASS.copy()
    mass[-2:] = mass[-5:-2].mean(axis=0)
    fishery = imported({"stock.rds": rds(flstock(catch_wt=mass, catch=made_up.CATCH))})
    assert fishery.first_projection_year == YEARS[-2]
    assert "taken as a forecast" in report(fishery).warnings[0]


def test_shares_above_one_leave_the_sources_spawners_with_a_warning(imported):
    stock = flstock(mat=made_up.MATURITY * 1.01, harvest_spwn=M * 0 + 1.2)
    run = report(imported({"stock.rds": rds(stock)}))
    assert run.ssb == pytest.approx(1.01 * ssb(1.2), rel=1e-12)
    assert sum("cannot be" in warning for warning in run.warnings) == 2


def test_one_of_several_stocks_is_selected_and_brings_its_limit(imported):
    stocks = {"north": flstock(), "south": flstock(mat=made_up.MATURITY / 2, benchmark={"Fmsy": 0.3, "Blim": 1234})}
    files = {"all.rda": rdata(stocks=R(stocks, {"class": "FLStocks"}))}
    with pytest.raises(InputError, match="--select: north, south"):
        imported(files)
    fishery = imported(files, select="south")
    assert report(fishery).ssb == pytest.approx(ssb() / 2)
    assert fishery.definition.reference_points.limit == 1234


def saved(value):
    return {"x.rds": rds(value)}


GAP = np.where(np.arange(13)[:, None] == 5, np.nan, MASS)
LONG_SEQUENCE = ints(238, 2, 1, 9, 14) + b"compact_intseq" + ints(254) + rds([2e9, 1, 1], False)[14:] + ints(254)
REFUSALS = {
    "optimiser says so": saved(sam_fit(opt={"convergence": 1})),
    "Hessian is not positive definite": saved(sam_fit(sdrep={"pdHess": 0})),
    r"pl\$logN: is 3 × 13, where 4 × 13": saved(sam_fit(pl={"logN": N.T[:3]})),
    "has 2 seasons": saved(flstock(m=R(np.ones((4, 13, 1, 2, 1, 1))))),
    'is in "hr"': saved(flstock(harvest=quantity(F, "hr"))),
    "it is an assessment's input": saved(flstock(stock_n=N * np.nan)),
    "stock mass of 2006 at age 1 is missing": saved(flstock(stock_wt=GAP)),
    "30 times its recorded catch": saved(flstock(stock_n=N * 30)),
    "no SAM fit or FLStock, but only: lm": saved(R({"a": 1}, {"class": "lm"})),
    "x.rds: is cut off": {"x.rds": rds(flstock(), packed=False)[:-99]},
    "is damaged": saved(ints(99)),
    "ascii = TRUE": {"x.rda": b"RDA3\nA\n3\n"},
    "nested deeper than the limit": saved(ints(19, 1) * 5000),
    "limit of 250 MB": saved(ints(14, 2**31 - 1)),
    "limit of 1,000,000 items": saved(LONG_SEQUENCE),
    "x.rdat: is cut off": {"x.rdat": made_up.rdat()[:3000]},
    '"system" is not a number': {"x.rdat": made_up.rdat().replace(b"c(1.000000e+02)", b'system("ls")')},
    "levels of nesting": {"x.rdat": made_up.rdat().replace(b"c(1.000000e+02)", b"list(" * 5000)},
    "by a fecundity": {"x.rdat": made_up.rdat(options={"isfecund": 1})},
    "ASAP run has not converged": {"x.rdat": made_up.rdat(like={"lk.total": np.nan})},
    "that the spawning time is given": without(made_up.taf_files(), "prop"),
    r"needs beside it the stock mass \(wstock.csv\)": without(made_up.taf_files(), "wstock"),
    "Lowestoft files are an assessment's inputs": {"sw.dat": made_up.lowestoft(4, 1, MASS)},
    "also holds the mass": SOURCES["Lowestoft"][0] | {"sw.dat": made_up.lowestoft(4, 1, MASS * 2)},
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_cannot_be_imported_is_refused_by_name(imported, message):
    with pytest.raises(InputError, match=message):
        imported(REFUSALS[message])


def test_the_table_reader_takes_lowestoft_files():
    def table(content):
        return read_tables("x.dat", content)[0]

    matrix = at_age_by_year(table(made_up.lowestoft(4, 1, MASS)))[""]
    assert (matrix.years, matrix.ages, matrix.values) == (list(YEARS), [1, 2, 3, 4], MASS.tolist())
    assert by_age(table(made_up.lowestoft(5, 3, [0.125]))).series[0].numbers() == [0.125] * 4
    assert by_year(table(made_up.lowestoft(1, 5, range(13)))).series[0].numbers() == list(range(13))
    first, *rest = by_year(table(made_up.lowestoft_survey())).series[0].numbers()
    assert (first, rest) == (None, pytest.approx(made_up.SURVEY.sum(axis=1)[1:]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"#V3.30.16.00;_safe\nKeyWords\n1 2 3\n", "Stock Synthesis, and not a table. Import"),
        (b"#C A starter file\ndata.ss\n0 1 # detail\n1\n", "Stock Synthesis, and not a table"),
        (made_up.rdat(), "ASAP, and not a table"),
        (b"Made up\n1\n" + b"XLA.DAT\n****\n" * 4, "Lowestoft index file"),
        (made_up.lowestoft(4, 1, MASS[:, :3]), "line 6: has 3 values, where the Lowestoft header calls for 4"),
    ],
    ids=range(5),
)
def test_the_table_reader_names_an_assessments_own_files(content, message):
    with pytest.raises(InputError, match=message):
        read_tables("x", content)


@pytest.mark.parametrize(
    ("folder", "key", "tolerance"),
    [
        ("cod-north-sea-2021", "assessment", 1e-9),
        ("herring-north-sea-sam", "assessment", 1e-9),
        ("taf-cod-2016", "published", 1e-3),
        ("wham-yellowtail", "published", 1e-9),
        ("asap-haddock", "published", 1e-5),
    ],
)
def test_a_real_assessments_spawners_are_the_published_ones(shared_data, folder, key, tolerance):
    folder = shared_data / "ices" / folder
    published, run = json.loads((folder / "expected.json").read_text())[key], report(hcrlab.import_sources(folder))
    ours = dict(zip(run.years, run.ssb, strict=True))
    assert [ours[year] for year in published["years"]] == pytest.approx(published["ssb"], rel=tolerance)


def test_a_real_flstocks_spawners_are_the_published_ones(shared_data):
    folder = shared_data / "ices" / "eqsim-saithe"
    published = json.loads((folder / "expected.json").read_text())["published"]["first_ssb"]
    assert report(hcrlab.import_sources(folder, select="saiNS")).ssb[:3] == pytest.approx(published, abs=0.5)
