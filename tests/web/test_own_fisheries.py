import io
import math
import zipfile

import numpy as np
import pytest

import hcrlab
from hcrlab.building.management import usual_replicates
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import LIVE_REPLICATE_YEARS, SimulationSpec
from hcrlab.importing.trajectory import Trajectory
from hcrlab.jobs import leases
from hcrlab.jobs.worker import BatchWorker
from hcrlab.store import library
from tests.science.simple_fishery import simple
from tests.support import work_through
from tests.uploads import CURVES, TABLE, YEARS, as_guessed, assessed_stock, upload, workbook

API = "/api/v1/fisheries"


@pytest.fixture
def client(client):
    client.app.state.runner.close()  # the tests do the batches themselves
    return client


def create(client, files, form=CURVES, **changes):
    return client.post(API, json={"form": {"title": "Mine"} | form, "files": as_guessed(client, files, **changes)})


def fit(client, store, name="mine", **body):
    job = client.post(f"{API}/{name}/fits", json={"diagnose": []} | body).json()["id"]
    work_through(store)
    return client.get(f"/api/v1/jobs/{job}").json()


def change(client, name="mine", **edit):
    return client.post(
        f"{API}/{name}/versions", json={"version": client.get(f"{API}/{name}").json()["version"], "change": edit}
    )


def catch_of(client, name, **more):
    answer = client.post("/api/v1/evaluate", json={"fishery": name, "replicates": 10, "figures": []} | more).json()
    return answer["statistics"]["catch_mean"]["mean"] if "statistics" in answer else answer["detail"]


def test_haddons_fit_is_reached_from_the_forms_curves(client, store, shared_data):
    curves = {"last_age": 20, "natural_mortality": 0.225, "asymptotic_length": 103.4, "growth_rate": 0.2}
    curves |= {"age_at_zero_length": -3.139, "mass_coefficient": 0.0029, "mass_exponent": 3.139}
    curves |= {"maturity_50": 5, "maturity_95": 7.5, "selectivity_50": 3.5, "selectivity_95": 4.5}
    create(client, [upload("d.csv", (shared_data / "benchmarks" / "haddon_dataspm.csv").read_bytes())], curves)
    assert "has not been fitted" in catch_of(client, "mine")
    assert fit(client, store)["status"] == "done"
    assert library.load(store, "mine").fits["OM1"].objective == pytest.approx(-7.582633, abs=1e-4)
    assert catch_of(client, "mine") > 0


def test_units_seasons_and_decimal_commas_reach_the_history(client):
    assert create(client, [upload("a.csv", TABLE.encode("utf-16"))]).json() == {"name": "mine", "version": 1}
    history = client.get(f"{API}/mine/workings").json()["history"]
    assert [values[1] for values in history.values()] == [2001, 420, 1.95]
    assert client.get(f"{API}/mine/workings").json()["series"]["cpue"] == "CPUE"


@pytest.mark.parametrize(
    ("headings", "row", "catches"),
    [
        ("catch_kg", "4000", {"Fishery catch": 4}),
        ("Catch in kt,Catch per hour", "4,7", {"Fishery catch": 4000}),
        ("Catch (thousand t),Catch (numbers)", "4,7", {"Fishery catch": 4000}),
        ("Landings,Discards,Catch", "3,1,4", {"Fishery catch": 4}),
        ("Total catch,Trawl catch,Longline", "4,3,1", {"Fishery catch": 4}),
        ("Catch trawl,Catch pot,Catch all", "3,1,4", {"trawl catch": 3, "pot catch": 1}),
    ],
)
def test_a_catch_is_counted_once_and_in_tonnes(client, headings, row, catches):
    table = f"year,{headings}\n" + "".join(f"{year},{row}\n" for year in range(2000, 2005))
    create(client, [upload("a.csv", table)], CURVES | {"status": 0.5})
    found = client.get(f"{API}/mine/workings").json()
    assert {found["series"][n]: own[0] for n, own in found["history"].items() if n.startswith("catch_")} == catches


def test_earlier_catches_move_an_unfished_start_back(client, store):
    create(client, [upload("a.csv", TABLE)])
    files = as_guessed(client, [upload("b.csv", "year,catch\n1998,900\n1999,900\n")], catch={"role": "catch_fishery"})
    change(client, kind="data", files=files)
    assert library.load(store, "mine").landings[0, 0] == 900


def test_an_assessments_closed_year_and_last_catch_cannot_mislead(client, store):
    sheets, _, catches, following = assessed_stock()

    def imported(**changed):
        files = [upload("a.xlsx", workbook(sheets | changed))]
        return create(client, files, {"catch_timing": "continuous"}, Numbers={"unit": "thousands"}).json()

    part_year = [*sheets["Yearly"][:-1], [YEARS[-1], catches[-1] / 20]]
    backwards = [["Year", "Catch"], *zip(YEARS, catches[::-1], strict=True)]
    for changed in ({"Yearly": part_year, "Numbers": [*sheets["Numbers"], [2016, *following]]}, {"Yearly": backwards}):
        assert "far from the recorded" in client.get(f"{API}/{imported(**changed)['name']}").json()["warnings"][0]
    closed = imported(F=[*sheets["F"][:-1], [YEARS[-1], *[0] * 7]], Yearly=[*sheets["Yearly"][:-1], [YEARS[-1], 0]])
    selectivity = library.load(store, closed["name"]).definition.fleets["fishery"].selectivity.at_age
    assert selectivity["2015"] == selectivity["2014"]


@pytest.mark.parametrize(
    ("old", "new", "form", "problems"),
    [
        ("420000", "-420000", {}, ["a.csv, row 3, Landings (kg)", "negative"]),
        ("420000", "", {}, ["a.csv, row 3, Landings (kg)", "2001 is missing"]),
        ("2001/02;420000;1,95\n", "", {}, ["a.csv, Landings (kg): there is no row for 2001"]),
        ("1,95", "0", {}, ["a.csv, row 3, CPUE: is 0"]),
        ("(kg)", "(boxes)", {}, ['"boxes" is not a unit of mass']),
        (
            "",
            "",
            {"maturity_95": 2, "growth_rate": None},
            ["maturity_95: must be above", "growth_rate: this is required"],
        ),
    ],
)
def test_a_wrong_table_or_form_is_refused_with_its_place_and_nothing_is_stored(client, old, new, form, problems):
    answer = create(client, [upload("a.csv", TABLE.replace(old, new))], CURVES | form)
    said = " ".join(answer.json().get("problems") or [answer.json()["detail"]])
    assert answer.status_code == 422
    assert [problem for problem in problems if problem not in said] == []
    assert len(client.get(API).json()) == 4


def test_ages_in_the_catch_move_the_selectivity(client, store):
    ages = (
        "year,"
        + ",".join(map(str, range(8)))
        + "\n"
        + "".join(f"{y},1,2,8,30,90,100,70,120\n" for y in range(2004, 2012))
    )
    create(client, [upload("a.csv", TABLE), upload("catch at age.csv", ages)])
    assert fit(client, store)["warnings"] == []
    assert 3.5 < library.load(store, "mine").models["OM1"].fleets["fishery"].selectivity.half < 5.5
    shown = client.get(f"{API}/mine/diagnostics/OM1").json()["figures"]
    assert {"indices", "compositions", "composition_residuals", "future_data"} <= {own["name"] for own in shown}


def test_data_that_cannot_tell_the_size_are_flagged_with_every_result(client, store):
    create(
        client, [upload("a.csv", "year,catch,cpue\n" + "".join(f"{2000 + n},100,{1 + n / 20}\n" for n in range(12)))]
    )
    fit(client, store)
    (warning,) = client.get(f"{API}/mine").json()["warnings"]
    assert "cannot tell" in warning
    assert warning in client.post("/api/v1/table.json", json={"fishery": "mine", "replicates": 2}).json()["caveat"]


def test_uncertainties_make_a_reference_set_and_only_new_models_are_fitted(client, store):
    create(client, [upload("a.csv", TABLE)])
    fit(client, store)
    change(
        client,
        kind="uncertainties",
        levels={"steepness": [0.6, 0.75], "mortality": [0.2], "hyperstability": [1, 0.7]},
        crossed=False,
    )
    assert client.get(f"{API}/mine").json()["unfitted"] == ["OM2", "OM3", "OM4"]
    fit(client, store)
    models = library.load(store, "mine").models.values()
    values = [(m.recruitment.steepness, m.biology.natural_mortality, m.indices["cpue"].hyperstability) for m in models]
    assert values == [(0.75, 0.3, 1), (0.6, 0.3, 1), (0.75, 0.2, 1), (0.75, 0.3, 0.7)]
    assert len({model.recruitment.unfished_spawning_biomass for model in models}) == 4
    change(client, kind="uncertainties", levels={"steepness": [0.6, 0.75], "recruitment": [0.2, 0.4, 0.6]})
    assert len(client.get(f"{API}/mine").json()["oms"]) == 6


def test_a_fit_in_progress_promises_no_time(client, store):
    client.app.state.runner.close()
    create(client, [upload("a.csv", TABLE)])
    job = client.post(f"{API}/mine/fits", json={"diagnose": ["OM1"]}).json()["id"]
    BatchWorker(store, "worker").do(leases.waiting(store, 1)[0])
    leases.beat(store, "worker", None)
    state = client.get(f"/api/v1/jobs/{job}").json()
    assert (0 < state["progress"] < 1, state["waiting"], state["seconds_left"]) == (True, None, None)


def test_an_edit_during_a_fit_is_kept(client, store):
    create(client, [upload("a.csv", TABLE)])
    client.post(f"{API}/mine/fits", json={"diagnose": []})
    change(
        client,
        kind="models",
        models=[{"name": "A", "based_on": "OM1", "label": "Mine", "weight": 3, "set": "reference"}],
    )
    work_through(store)
    latest = client.get(f"{API}/mine").json()
    assert (latest["version"], latest["oms"][0]["weight"], latest["unfitted"]) == (3, 3, [])


@pytest.mark.parametrize("continuous", [True, False])
def test_an_assessment_is_matched_and_projected_from_its_last_numbers(client, store, continuous):
    sheets, spawners, catches, following = assessed_stock(continuous)
    form = {"catch_timing": "continuous" if continuous else "mid_year"}
    create(client, [upload("a.xlsx", workbook(sheets))], form, Numbers={"unit": "thousands"})
    change(client, kind="uncertainties", levels={"steepness": [0.5, 0.75], "mortality": [0.5]}, crossed=False)
    fishery = library.load(store, "mine")
    assert fishery.definition.imported.oms["OM1"].stepped == pytest.approx(spawners)
    assert Trajectory.of(Prepared(fishery.definition), fishery.history).landed == pytest.approx(catches)
    for om in ("OM1", "OM2"):  # the third's mortality acts from the last given numbers on
        start = build_scenario(SimulationSpec.of(fishery, oms=[om], replicates=2)).model.state.numbers
        assert start[1:] == pytest.approx(np.tile(np.array(following[1:])[:, None], 2), rel=1e-6)
    assert len({model.recruitment.unfished_recruits for model in fishery.models.values()}) == 3
    assert fishery.definition.recruitment.sigma == pytest.approx(
        np.std([math.log(r[1]) for r in sheets["Numbers"][2:]], ddof=1), rel=0.15
    )
    assert catch_of(client, "mine") > 0


def test_an_assessment_that_does_not_add_up_is_refused_or_cautioned(client):
    sheets = assessed_stock(process_error=0.3)[0]
    files = lambda: [upload("a.xlsx", workbook(sheets))]  # noqa: E731
    assert "its spawning biomass of" in create(client, files(), {}, Numbers={"unit": "millions"}).json()["detail"]
    assert "say whether its numbers are" in create(client, files(), {}).json()["detail"]
    late = create(client, files(), {"catch_timing": "continuous", "spawning_time": 0.5}, Numbers={"unit": "thousands"})
    assert "its spawning biomass of 2000 is" in late.json()["detail"]
    create(client, files(), {"catch_timing": "continuous"}, Numbers={"unit": "millions"}, SSB={"role": ""})
    assert "a catch far from the recorded one" in " ".join(client.get(f"{API}/mine").json()["warnings"])


def test_a_copy_takes_real_series_and_a_year_while_old_results_keep_their_version(client, store):
    assert client.post(f"{API}/trl/copies", json={"title": "Mine"}).json() == {"name": "mine", "version": 1}
    before = catch_of(client, "mine")
    assert before == catch_of(client, "trl")
    job = client.post("/api/v1/jobs", json={"fishery": "mine", "replicates": 10}).json()["id"]
    table = "year,tib,tvh,png,survey\n2013,,,,40\n2014,,,,50\n2015,150,160,170,45\n"
    roles = {name: {"role": f"catch_{name}"} for name in ("tib", "tvh", "png")} | {"survey": {"role": "preseason1"}}
    files = as_guessed(client, [upload("new.csv", table)], **roles)
    assert "give the TAC for 2016" in change(client, kind="data", files=files).json()["detail"]
    assert change(client, kind="data", files=files, next_tac=700).json()["version"] == 2
    result = hcrlab.evaluate(library.load(store, "mine"), replicates=50)
    assert (result.years[0], result.series("tac")[0, 0, 0]) == (2016, 700)
    assert 20 < np.median(result.series("observed_preseason1")[:, :, 0]) < 90
    assert library.load(store, "mine").history.tac[-1] == 769
    work_through(store)
    results = client.get(f"/api/v1/jobs/{job}/results").json()
    assert results["provenance"]["fishery_version"] == 1
    assert (
        results["rules"][0]["statistics"]["catch_mean"]["mean"]
        == catch_of(client, "mine@1")
        == before
        != catch_of(client, "mine")
    )
    assert (
        client.post(f"{API}/mine/versions", json={"version": 1, "change": {"kind": "restore", "number": 1}}).status_code
        == 409
    )
    change(client, kind="restore", number=1)
    assert catch_of(client, "mine") == before


def test_a_refit_on_a_few_years_of_an_index_is_flagged_with_every_result(client, store):
    client.post(f"{API}/scrl/copies", json={"title": "Mine"})
    assert client.get(f"{API}/mine").json()["warnings"] == []
    fit(client, store, oms=["A"], diagnose=[])
    assert "no index has more than 3 values" in client.get(f"{API}/mine").json()["warnings"][0]


def test_estimates_are_kept_only_on_request_and_never_over_a_value_set_by_hand(client, store):
    client.post(f"{API}/scrl/copies", json={"title": "Mine"})
    om = client.get(f"{API}/mine").json()["oms"][0]["name"]
    same = {"based_on": om, "label": "x", "weight": 1, "set": "reference"}
    change(client, kind="models", models=[same | {"name": om}, same | {"name": "new", "values": {"steepness": 0.95}}])
    assert "new cannot be used" in catch_of(client, "mine")
    change(client, kind="keep")
    old, new = library.load(store, "mine").models.values()
    assert new.recruitment.steepness == 0.95 != old.recruitment.steepness
    assert new.recruitment.unfished_spawning_biomass == old.recruitment.unfished_spawning_biomass
    said, steep = client.get(f"{API}/mine").json()["warnings"]
    assert "earlier estimates were kept" in said
    assert steep.startswith("new: B_MSY")  # at this steepness it is below the limit
    live = client.post("/api/v1/evaluate", json={"fishery": "mine", "replicates": 2, "figures": []})
    assert live.json()["cautions"] == [said, steep]
    assert said in hcrlab.evaluate(library.load(store, "mine"), replicates=2).warnings


def test_a_downloaded_fishery_gives_the_same_numbers_uploaded_and_in_python(client, store, tmp_path):
    create(client, [upload("a.csv", TABLE)])
    fit(client, store)
    (tmp_path / "mine.zip").write_bytes(content := client.get(f"{API}/mine/file").content)
    assert client.post("/api/v1/fishery-files", json=upload("../../x.zip", content)).json()["name"] == "mine-2"
    alone = hcrlab.evaluate(hcrlab.load(tmp_path / "mine.zip"), replicates=10).statistics["catch_mean"].mean
    assert catch_of(client, "mine") == catch_of(client, "mine-2") == alone
    with zipfile.ZipFile(escaping := io.BytesIO(content), "a") as archive:
        archive.writestr("../outside.txt", "x")
    assert client.post("/api/v1/fishery-files", json=upload("x.zip", escaping.getvalue())).status_code == 422


def test_a_name_is_never_a_path_and_a_bundled_fishery_never_changes(client, tmp_path):
    for name in (str(tmp_path), "seeds/trl", "..", "mine@1"):
        assert "there is no fishery" in catch_of(client, name)
    assert (
        "Make a copy"
        in client.post(f"{API}/trl/versions", json={"version": 0, "change": {"kind": "keep"}}).json()["detail"]
    )


def test_a_saved_rule_that_a_new_version_cannot_run_is_left_out_and_named(client):
    create(
        client,
        [upload("a.csv", TABLE.replace("\n", ";1\n").replace("CPUE;1", "CPUE;Survey"))],
        CURVES,
        Survey={"role": "survey"},
    )
    client.post(f"{API}/mine/rules", json={"name": "Both"})
    text = client.get(f"{API}/mine/workings").json()["text"]
    assert (
        'Did you mean "steepness"'
        in change(client, kind="text", text=text.replace("steepness =", "stepness =")).json()["detail"]
    )
    change(client, kind="text", text=text.replace("[indices.survey]", "[indices.survey]\nended = true"))
    assert client.get(f"{API}/mine/rules").json() == []
    assert '"Both" does not fit' in client.get(f"{API}/mine/workings").json()["unfit_rules"][0]
    assert len(client.get(f"{API}/mine@1/rules").json()) == 1


def test_a_large_model_starts_with_as_many_futures_as_tune_will_take():
    large = {
        "population": {"last_age": 40, "sexes": ["f", "m"], "areas": list("abcde")},
        "biology": {"mass": 1, "maturity": 1},
    }
    large["fleets"] = {"trawl": {"selectivity": {"at_age": 1}}}
    small, mixed = simple(), simple({"oms.large": {"label": "Large", "overrides": large}})
    assert usual_replicates(small.document["definition"]) == 800
    futures = SimulationSpec.of(mixed, replicates=usual_replicates(mixed.document["definition"]))
    assert len(futures.replicates) == futures.most_replicates(LIVE_REPLICATE_YEARS) == 320
