import re
import shutil
from fnmatch import fnmatch

import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.fishery import bundled_names
from hcrlab.fishery.folder import SEEDS
from hcrlab.fishery.model import Model
from tests.support import ROOT, edited


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SEEDS / "trl", tmp_path / "mine")


def numeric_paths(value, path=""):
    if isinstance(value, dict):
        for key, entry in value.items():
            yield from numeric_paths(entry, f"{path}.{key}".lstrip("."))
    elif isinstance(value, int | float) or (isinstance(value, list) and isinstance(value[0], int | float)):
        yield path


@pytest.mark.parametrize("name", bundled_names())
def test_every_number_of_a_bundled_model_has_a_source(name):
    fishery = hcrlab.load(name)
    document = fishery.document["definition"]
    parts = [*Model.model_fields, "management", "reference_points"]
    paths = set(numeric_paths({part: document[part] for part in parts if part in document}))
    for om in document["oms"].values():
        paths.update(numeric_paths(om.get("overrides", {})))
    keys = [key for source in fishery.definition.inputs for key in source.keys]
    assert len(paths) > 20
    assert [path for path in paths if not any(fnmatch(path, key) or fnmatch(path, f"{key}.*") for key in keys)] == []


def test_no_fishery_is_named_in_the_engine():
    names = re.compile(rf"\b({'|'.join(bundled_names())})\b")
    for package in ("engine", "rules", "performance", "figures"):
        for path in (ROOT / "backend" / "hcrlab" / package).glob("*.py"):
            assert not names.search(path.read_text()), path


def test_the_history_is_table_4(trl):
    assert list(trl.history.catch.sum(axis=1)) == [874, 1118, 420, 764, 528, 387, 754, 869, 695, 597, 666]


@pytest.mark.parametrize(
    ("encoding", "change"),
    [
        ("utf-8-sig", lambda text: text.replace("\n", "\r\n")),
        ("utf-16", lambda text: text.replace(",", "\t")),
        ("utf-8", lambda text: "\n" + text.upper().replace(",", " ; ") + ";;;;\n"),
        ("utf-8", lambda text: "\n".join([text.splitlines()[0], *text.splitlines()[:0:-1]])),
    ],
)
def test_a_history_saved_another_way_reads_the_same(trl, folder, encoding, change):
    path = folder / "history.csv"
    path.write_bytes(change(path.read_text()).encode(encoding))
    assert hcrlab.load(folder).digest == trl.digest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2006,143", '2006,"1,2,3"', 'history.csv, row 4, catch_tib: "1,2,3" is not a number'),
        ("2006,143", "2006,-143", "history.csv, row 4, catch_tib: -143 is negative"),
        ("2006,143", "2006,", "history.csv, row 4, catch_tib: is missing for 2006"),
        ("2006,143", "2006,1,143", "history.csv, row 4: its cells do not line up"),
        ("2006,", "2005,", "history.csv, row 4, year: 2005 is given twice"),
        ("2006,143,135,142,471\n", "", "history.csv: there is no row for 2006"),
        ("catch_tib", "catch_tibb", 'history.csv, row 1: there is no column "catch_tibb". Did you mean "catch_tib"'),
    ],
)
def test_a_wrong_history_is_refused_with_its_place(folder, old, new, message):
    path = folder / "history.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=re.escape(message)):
        hcrlab.load(folder)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"recruitment.steepnes": 0.7}, "recruitment.steepnes: there is no such setting"),
        ({"recruitment.steepness": 0.1}, "recruitment.steepness: must be above 0.2"),
        ({"biology.maturity": [0, 1]}, "biology.maturity: has 2 values, but ages 1 to 3 need 3"),
        ({"biology.natural_mortality": {"male": 1}}, 'there is no stock, sex or area "male"'),
        ({"fleets.tib.share": 0.5}, "fleets: the shares of the TAC add up to 1.12"),
        ({"fleets.tib.timing": "continuous"}, "either all fleets are continuous or none is"),
        ({"indices.cpue_tib.fleet": "x"}, 'indices.cpue_tib.fleet: there is no fleet "x"'),
        ({"oms.OM2.overrides.recruitment.sigmaa": 1}, "oms.OM2.overrides.recruitment.sigmaa: there is no such"),
        ({"oms.OM2.overrides.indices.preseason1.lag": 1}, "an operating model cannot change which indices there are"),
        ({"presets.rhcr7.parameters.min_tac": 2000}, "presets.rhcr7.min_tac: 2000 is above max_tac"),
        ({"management.default_rule": "x"}, 'management.default_rule: there is no rule "x"'),
        ({"start.year": 1990}, "start.year: must be a year of history.csv"),
        ({"format": 2}, "format: this is format 2, and this hcrlab reads format 1. Upgrade hcrlab"),
    ],
)
def test_a_wrong_definition_is_refused_with_its_key(trl, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        edited(trl, changes)
