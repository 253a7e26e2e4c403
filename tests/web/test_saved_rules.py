import csv
import io
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from python_calamine import CalamineWorkbook

import hcrlab
from hcrlab.exports.csv_table import inert
from hcrlab.settings import Settings
from hcrlab.store import open_store, saved_rules
from hcrlab.store.database import StoreError
from hcrlab.store.tables import Base
from tests.support import formulas_in

RULES = "/api/v1/fisheries/trl/rules"


def save(client, name, **changes):
    return client.post(RULES, json={"name": name, "set": changes})


def table(client, ending, **body):
    return client.post(f"/api/v1/table.{ending}", json={"fishery": "trl", "replicates": 20} | body)


def test_a_saved_rule_survives_a_restart(client, trl, tmp_path):
    assert save(client, "Careful", multiplier=0.9).status_code == 201
    (found,) = saved_rules.listed(open_store(Settings(data_dir=tmp_path)), trl)
    assert (found.label, found.rule) == ("Careful", trl.rule(multiplier=0.9))


def test_a_name_in_use_is_a_conflict_and_loses_nothing(client):
    save(client, "Mine", multiplier=0.9)
    assert save(client, " Mine ", multiplier=0.5).status_code == 409
    assert [rule["parameters"]["multiplier"] for rule in client.get(RULES).json()] == [0.9]


@pytest.mark.parametrize("name", ["", "  ", "x" * 81, "a\x00b"])
def test_a_bad_name_is_refused(client, name):
    assert save(client, name).json()["field"] == "name"


def test_a_deleted_rules_link_never_comes_to_mean_another(client):
    first = save(client, "First").json()["name"]
    assert client.delete(f"{RULES}/1").status_code == 204
    assert client.delete(f"{RULES}/1").status_code == 404
    assert save(client, "Second").json()["name"] != first


def test_the_csv_holds_the_saved_rules_numbers_pooled_and_by_model(client, trl):
    save(client, "Kärlig, ok", multiplier=0.9)
    rows = list(csv.DictReader(io.StringIO(table(client, "csv", seed=4).content.decode("utf-8-sig"))))
    assert list(dict.fromkeys(row["rule"] for row in rows)) == [
        "Kärlig, ok",
        "No fishing after 2015",
        "Current TAC, 769 t",
    ]
    result = hcrlab.evaluate(trl, trl.rule(multiplier=0.9), replicates=20, seed=4)
    own = {(row["om"], row["statistic"]): row for row in rows if row["rule"] == "Kärlig, ok"}
    assert float(own["pooled", "catch_mean"]["median"]) == result.statistics["catch_mean"].median
    assert float(own["OM2", "aav"]["p95"]) == result.by_om["OM2"]["aav"].p95
    assert (rows[0]["seed"], rows[0]["replicates_per_om"]) == ("4", "20")


def test_the_workbook_holds_real_numbers(client, trl):
    save(client, "Careful", multiplier=0.9)
    book = CalamineWorkbook.from_filelike(io.BytesIO(table(client, "xlsx").content))
    assert book.sheet_names == [
        *("Summary", "Performance", "Objectives", "Pooled", "By operating model", "Rules", "Definitions", "Provenance")
    ]
    heading, catch, *_ = book.get_sheet_by_name("Performance").to_python()
    expected = hcrlab.evaluate(trl, trl.rule(multiplier=0.9), replicates=20).statistics["catch_mean"].median
    assert (heading[4], catch[4]) == ("Careful", pytest.approx(expected, rel=1e-14))
    assert ["Careful", "multiplier", 0.9] in book.get_sheet_by_name("Rules").to_python()


def test_peoples_text_stays_text(client):
    for name in ("=1+1", "<b>x</b>", '"; DROP TABLE saved_rules; --'):
        assert save(client, name).json()["label"] == name
    assert "\r\n'=1+1,pooled" in table(client, "csv").text
    with zipfile.ZipFile(io.BytesIO(table(client, "xlsx").content)) as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    figures = client.post("/api/v1/evaluate", json={"fishery": "trl", "figures": ["tradeoff", "boxes"]}).json()[
        "figures"
    ]
    assert "<b>x</b>" not in str(figures)
    assert "&lt;b&gt;x" in str(figures)
    assert (
        client.get(f"{RULES}/3").headers["content-disposition"] == 'attachment; filename="DROP-TABLE-saved-rules.json"'
    )


def test_the_migrations_build_the_tables_that_the_code_expects(store):
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_from_a_newer_release_is_refused(store, tmp_path):
    with sqlite3.connect(tmp_path / "hcrlab.sqlite") as connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match="newer release"):
        open_store(Settings(data_dir=tmp_path))


def test_saving_at_the_same_moment_loses_nothing(store, trl):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda number: saved_rules.save(store, trl, f"Rule {number}", trl.rule()), range(24)))
    assert len(saved_rules.listed(store, trl)) == 24


@pytest.mark.parametrize("ending", ["csv", "flr.csv"])
def test_no_cell_is_a_formula_whatever_a_spreadsheet_splits_on(client, ending):
    for name in ("a;=1+1", 'b; "@A1";+2+2;-3+3', "c,=1+1"):
        save(client, name)
    text = table(client, ending).text
    assert "a;'=1+1" in text
    assert formulas_in(text) == []


def test_a_tab_or_a_new_line_starts_no_formula():
    assert inert("a\t=1\n+2\r@3, b-c") == "a\t'=1\n'+2\r'@3, b-c"
