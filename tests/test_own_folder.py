import io
import json
import math
import pickle
import re
import tomllib
import zipfile

import jsonschema
import pytest
import xlsxwriter

import hcrlab
from hcrlab import InputError
from hcrlab.bundled.example import example_files, name_from
from hcrlab.errors import ProblemsError, plain_errors
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.fishery.folder import SEEDS
from hcrlab.fishery.schema import fishery_schema
from hcrlab.fishery.text import parse_document
from hcrlab.loading import checked, ready
from hcrlab.loading.archive import from_archive, to_archive, zipped
from hcrlab.loading.files import files_of, read_files
from tests.support import edited

TOML, HISTORY = "fishery.toml", "history.csv"


def changed(files, *pairs):
    """The files with each old text, which must be in one of them, replaced."""
    for old, new in pairs:
        name = next(name for name in files if old.encode() in files[name])
        files = files | {name: files[name].replace(old.encode(), new.encode(), 1)}
    return files


def example(*pairs):
    return changed(example_files(fitted=False), *pairs)


def problems_of(files):
    return [str(problem) for problem in checked(files).listed()]


def write(folder, files):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)


def assessed():
    """The example with five years of made-up tables in place of its fit. Numbers are 100 x year + age, from 1995."""
    rows = [
        f"{1995 + y},{age},{100 * y + age},0.25,{age / 4},{int(age > 2)},1" for y in range(5) for age in range(1, 13)
    ]
    table = "\n".join(["year,age,numbers,natural_mortality,mass,maturity,selectivity", *rows, ""])
    files = example(("[fit.parameters]\n", "# "), ("residuals =", "# "))
    return files | {"assessment.csv": table.encode()}


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_fishery_survives_being_one_file(name):
    fishery = hcrlab.load(name)
    copy = ready(from_archive("it.zip", to_archive(fishery)))
    assert (copy.models, copy.fits) == (fishery.models, fishery.fits)
    assert (copy.history.catch == fishery.history.catch).all()
    assert read_files(files_of(copy)).digest == copy.digest


def test_an_archive_holds_no_date(trl):
    assert {entry.date_time for entry in zipfile.ZipFile(io.BytesIO(to_archive(trl))).infolist()} == {
        (1980, 1, 1, 0, 0, 0)
    }


def test_a_fit_to_whole_numbers_given_in_python_still_holds_in_files():
    fitted = read_files(example_files())
    whole = fitted.with_data(fitted.document["history"] | {"year": list(range(1995, 2025))})
    assert read_files(files_of(whole)).models == fitted.models


def test_a_null_that_takes_something_away_is_not_lost_in_files():
    document = read_files(example()).document
    document["definition"]["oms"]["base"]["overrides"] = {"fit": None}
    copy = read_files(files_of(Fishery(**document)))
    assert (copy.stated["base"].fit, copy.stated["low-steepness"].fit is None) == (None, False)


@pytest.mark.parametrize("prefix", ["", "My cod/", "work\\My cod\\"])
def test_a_zipped_folder_reads_the_same(prefix):
    files = {prefix + name.title(): content for name, content in example().items()}
    litter = {"__MACOSX/My cod/._fishery.toml": b"\0\5", prefix + ".DS_Store": b"\0", prefix + "~$history.xlsx": b"\0"}
    assert from_archive("cod.zip", zipped(files | litter)).digest == read_files(example()).digest


def test_an_archive_of_two_fisheries_is_refused():
    with pytest.raises(InputError, match=r"two.zip: must hold one fishery.toml, and holds 2"):
        from_archive("two.zip", zipped({f"{folder}/{n}": own for folder in "ab" for n, own in example().items()}))


def test_a_history_may_be_a_workbook_but_not_both():
    files, book = example(), io.BytesIO()
    with xlsxwriter.Workbook(book, {"strings_to_numbers": True}) as workbook:
        sheet = workbook.add_worksheet()
        for row, line in enumerate(files[HISTORY].decode().splitlines()):
            sheet.write_row(row, 0, line.split(","))
    assert read_files({TOML: files[TOML], "history.xlsx": book.getvalue()}).digest == read_files(files).digest
    assert problems_of(files | {"history.xlsx": book.getvalue()}) == [
        "history: is given twice, as history.csv and history.xlsx. Keep one"
    ]


def test_the_reading_section_settles_a_table_and_is_no_part_of_the_fishery():
    seasons = re.sub(rb"(?m)^(\d{4}),", lambda found: b"%d/%s," % (int(found[1]) - 1, found[1]), example()[HISTORY])
    fishery = read_files({TOML: example()[TOML] + b'[reading]\nseason = "second"\n', "history.txt": seasons})
    assert fishery.digest == read_files(example()).digest
    assert b"reading" not in files_of(fishery)[TOML]


def test_a_table_with_a_misspelt_name_is_not_passed_over():
    assert problems_of(example() | {"assesment.csv": b""}) == [
        'assesment.csv: is not read. Did you mean "assessment.csv"?'
    ]


def test_a_series_keeps_the_spelling_of_its_fit():
    files = example(("[management]", '[fit.compositions.Trawl-Ages]\nfleet = "trawl"\n[management]'))
    files["compositions.csv"] = b"year,series,bin,proportion\n2000,Trawl-Ages,1,0.4\n2000,Trawl-Ages,4,0.6\n"
    assert checked(files).result().compositions == {"Trawl-Ages": {"2000": {"1": 0.4, "4": 0.6}}}
    assert 'series "trawl_age"' in problems_of(changed(files, (",Trawl-Ages,1", ",trawl_age,1")))[0]


def test_an_assessment_is_a_table_in_the_folder_and_a_section_of_the_fishery():
    fishery = read_files(assessed())
    assert fishery.models["base"].assessment.numbers == [[100 * y + age for age in range(1, 13)] for y in range(5)]
    files = files_of(fishery)
    assert "assessment" not in tomllib.loads(files[TOML].decode())
    assert read_files(files).models == fishery.models


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "last_age = 12",
            'last_age = 12\nsexes = ["f", "m"]',
            "population: a fishery with an assessment has one stock",
        ),
        ("first_age = 1\nlast_age = 12", "first_age = 2\nlast_age = 13", "but the population has 2 to 13"),
        ("year = 1995  #", "year = 1996  #", "assessment.csv: starts in 1995, but start.year is 1996"),
        ("width = 1.5 }", "width = 1.5, shift.sigma = 1 }", "cannot have a shift or a tilt"),
        ("[management]", "[fit]\n[management]", "fit: an assessment stands in for a fit"),
        ("weight = 2", "overrides.assessment.mass = []", "overrides.assessment: an operating model cannot change this"),
        ("weight = 2", "overrides.fit = {}", "oms.base.overrides.fit: an assessment stands in for a fit"),
        ("year,catch_trawl", "year,harvest_trawl", "needs catches, not harvest rates"),
        (
            "1996,2,102,0.25",
            "1996,2,102,7",
            "assessment.csv, row 15, natural_mortality: must be less than or equal to 5",
        ),
        ("1996,2,102,", "1996,2,,", "assessment.csv, row 15, numbers: is missing"),
        (",numbers,", ",numbers (millions),", "assessment.csv, numbers: must be in thousands"),
    ],
)
def test_an_assessment_that_does_not_suit_the_model_is_refused(old, new, message):
    assert message in "\n".join(problems_of(changed(assessed(), (old, new))))


def test_an_assessment_cannot_outrun_the_history():
    document = read_files(assessed()).document
    with pytest.raises(InputError, match="ends in 1998, but the assessment runs to 1999"):
        Fishery(document["definition"], {"year": [1995, 1996, 1997, 1998], "catch_trawl": [1] * 4})


MISTAKES = {
    ("steepness = 0.75", "stepness = 0.75"): 'stepness: there is no such setting. Did you mean "steepness"?',
    ("half = 3, width", "half = 3, widht"): 'trawl.selectivity.widht: there is no such setting. Did you mean "width"?',
    ("overrides.recruitment.", "overrides.recruitmnt."): 'no such setting. Did you mean "recruitment"?',
    ("biology.natural_mortality", "biology.natural_mortalty"): 'Did you mean "natural_mortality"?',
    ("indices.cpue.hyper", "indices.cpeu.hyper"): 'overrides.indices: there is no entry "cpeu". Did you mean "cpue"?',
    ("weight = 2", "start.depletion = 0.5"): "oms.base.start: there is no such setting. It belongs under overrides",
    ("at_most = 0.05", "at_most = 0.05\njudge = 'worst'"): 'Did you mean "judged"?',
    ('"aav"', '"avv"'): 'objectives.2.statistic: there is no statistic "avv". Did you mean "aav"?',
    ("max_increase", "max_incrase"): 'there is no parameter "max_incrase". Did you mean "max_increase"?',
    ('rule = "index-level"', 'rule = "index"'): 'management.default_rule: there is no rule "index"',
    ('biomass" = {', 'biomas" = {'): 'Did you mean "recruitment.unfished_spawning_biomass"?',
    ("\n2000,", "\n2000,-"): "history.csv, row 8, catch_trawl: -",
    ("\n2010,", "\n2010,x"): "history.csv, row 18, catch_trawl: ",
}  # fmt: skip


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda pair: pair[1].strip())
def test_one_mistake_is_one_problem(mistake):
    (problem,) = problems_of(example(mistake))
    assert MISTAKES[mistake] in problem


def test_check_lists_every_mistake_at_once_and_run_only_the_first(cli, tmp_path):
    write(tmp_path / "cod", example(*MISTAKES))
    code, out, _ = cli("check cod")
    assert (code, [message for message in MISTAKES.values() if message not in out]) == (2, [])
    assert f"{len(MISTAKES)} problems." in out
    assert "could not be checked yet" in out
    report = json.loads(cli("check cod --json")[1])
    assert (report["ok"], len(report["problems"])) == (False, len(MISTAKES))
    code, out, errors = cli("run cod")
    assert (code, out, errors.count("\n")) == (2, "", 1)
    assert f"and {len(MISTAKES) - 1} more: `hcrlab check`" in errors


def test_a_bad_value_does_not_hide_the_sections_that_disagree():
    mistakes = [("limit = 0.2", "limit = 2"), ("share = 1 ", "share = 0.5 "), ('fleet = "trawl"', 'fleet = "net"')]
    found = checked(example(*mistakes, ("0.9, 1, 1,", "0.9,")))
    fields = {problem.field.removeprefix("fishery.toml, ") for problem in found.listed()}
    assert fields == {"reference_points.limit", "fleets", "indices.cpue.fleet", "biology.maturity"}


def test_loading_refuses_a_model_that_cannot_be_built_and_an_impossible_objective():
    fishery = read_files(example(("weight = 2", "overrides.biology.maturity = 0"), ("at_most = 0.05", "at_most = 5")))
    with pytest.raises(ProblemsError) as raised:
        ready(fishery)
    objective, model = map(str, raised.value.problems)
    assert objective.startswith("fishery.toml, objectives.0.statistic: a risk's threshold")
    assert model.endswith("so nothing spawns (in base)")


def test_several_problems_survive_a_prefix_and_another_process():
    with pytest.raises(ProblemsError) as raised, plain_errors("in."):
        raise ProblemsError([InputError("a", "one"), InputError("b", "two")])
    assert list(map(str, pickle.loads(pickle.dumps(raised.value)).problems)) == ["in.a: one", "in.b: two"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population.last_age": 201}, "last_age: must be less than or equal to 200"),
        ({"population.last_age": 200, "population.stocks": list("abc"), "population.areas": list("defghijkl")},
         "5,400 cells, and the limit is 5,000"),
        ({f"fleets.f{n}": {"label": "", "share": 0, "selectivity": {"at_age": 1}} for n in range(28)},
         "fleets: has too many entries, and the limit is 30"),
        ({f"indices.i{n}": {"label": "", "fleet": "tib", "sigma": 0} for n in range(50)}, "and the limit is 50"),
        ({f"oms.m{n}": {"label": ""} for n in range(100)}, "and the limit is 100"),
        ({"biology.maturity": None, "biology.maturity" + ".a" * 20: 1}, "nested deeper than the limit of 16"),
        ({"recruitment.steepness": 10**400}, "this number is too large"),
        ({"indices.tac": {"label": "", "fleet": "tib", "sigma": 0}}, "another column of the history has this name"),
    ],
)  # fmt: skip
def test_a_fishery_beyond_a_limit_is_refused(trl, changes, message):
    with pytest.raises(InputError) as raised:
        edited(trl, changes)
    assert message in " ".join(map(str, getattr(raised.value, "problems", [raised.value])))


def test_a_history_beyond_the_limit_is_refused(trl):
    with pytest.raises(InputError, match="the limit is 500 years"):
        Fishery(trl.document["definition"], {"year": list(range(1514, 2015))})


def test_a_newer_format_asks_only_for_an_upgrade():
    (problem,) = problems_of(example(("format = 1", "format = 2\nnovelty = true")))
    assert problem.endswith("Upgrade hcrlab")


def test_the_example_runs_at_once_and_needs_a_fit_once_its_data_change(cli, tmp_path):
    assert "hcrlab run 'North Sea cod'" in cli("new 'North Sea cod'")[1]
    folder = tmp_path / "North Sea cod"
    code, out, _ = cli("check 'North Sea cod'")
    assert (code, out.splitlines()[-1]) == (0, "Next: hcrlab run 'North Sea cod'")
    (tmp_path / "cod.zip").write_bytes(to_archive(hcrlab.load(folder)))
    runs = [cli(f"run {source} --replicates 5") for source in ("'North Sea cod'", "cod.zip")]
    assert runs[0] == runs[1]
    assert "Simulated data" in runs[0][1]
    assert (folder / HISTORY).read_text().startswith("# SIMULATED")
    (folder / HISTORY).write_bytes(changed(example(), ("1995,300", "1995,310"))[HISTORY])
    report = json.loads(cli("check 'North Sea cod' --json")[1])
    assert (report["name"], len(report["needs_fit"])) == ("north-sea-cod", 4)
    assert report["next"] == "hcrlab fit 'North Sea cod'"
    code, _, errors = cli("new 'North Sea cod'")
    assert (code, "already holds something" in errors) == (2, True)


def test_the_examples_fit_recovers_the_truth_within_its_interval():
    fishery = read_files(example_files())
    found = {estimate.name: estimate for estimate in fishery.fits["base"].estimates}
    size = found["recruitment.unfished_spawning_biomass"]
    assert abs(math.log(size.value / 10_000)) < 1.96 * size.se < 0.25
    assert all(fit.converged for fit in fishery.fits.values())


@pytest.mark.parametrize(
    ("folder", "name"), [("Öresund Torsk", "oresund-torsk"), ("2024", "my-2024"), ("trl", "my-trl"), ("鱈", "fishery")]
)
def test_any_folder_gives_a_valid_name(folder, name):
    assert name_from(folder) == name


def test_the_schema_takes_every_fishery_of_ours_and_no_wrong_value():
    validator = jsonschema.Draft202012Validator(fishery_schema())
    texts = [example()[TOML], *((SEEDS / name / TOML).read_bytes() for name in bundled_names())]
    assert [list(validator.iter_errors(tomllib.loads(text.decode()))) for text in texts] == [[]] * 5
    for mistake in [
        ("steepness = 0.75", "steepness = 0.2"),
        ("steepness = 0.75", "steepness = [0.75]"),
        ("mortality = 0.25", "mortality = { female = { north = 'high' } }"),
        ("recruitment.steepness = 0.6", "recruitment.stepness = 0.6"),
        ("[oms.base]", '[oms."base case"]'),
    ]:
        assert not validator.is_valid(tomllib.loads(example(mistake)[TOML].decode())), mistake


def test_a_definition_in_a_code_page_is_refused_and_not_guessed_at():
    with pytest.raises(InputError, match=r"fishery\.toml, line 2: is not UTF-8"):
        parse_document("fishery.toml", 'format = 1\ntitle = "Łosoś"'.encode("cp1250"))
