"""What `benchmarks.limits` once found to take minutes or gigabytes."""

import json

import pytest

from benchmarks.limit_trials import file, made_up, wide
from hcrlab.errors import InputError
from hcrlab.fishery.text import parse_document


@pytest.mark.parametrize("part", ["a.", '"a\\"" . ', "'a'."])
def test_a_very_deep_key_is_refused_before_it_is_parsed(part):
    with pytest.raises(InputError, match="nested deeper"):
        parse_document("fishery.toml", f"{part * 100}a = 1".encode())
    assert parse_document("fishery.toml", f"a = [{'0.5,' * 100}]\nb = '{'.' * 100}'".encode())["a"] == [0.5] * 100


def test_a_key_given_twice_is_named_among_very_many():
    keys = [f'"k{number}":1' for number in range(200_000)]
    with pytest.raises(InputError, match="'k199999' is given twice"):
        parse_document("estimates.json", f"{{{','.join(keys)},{keys[-1]}}}".encode())


def test_a_body_of_too_many_values_is_refused_unread(client):
    answer = client.post("/api/v1/tables", content=json.dumps({"files": [[]] * 500_001}))
    assert (answer.status_code, "1,000,000 values" in answer.json()["detail"]) == (413, True)


def test_files_that_are_sent_together_share_the_limit_on_cells(client, monkeypatch):
    monkeypatch.setattr("hcrlab.importing.uploads.MAX_CELLS", 40)
    answers = [client.post("/api/v1/tables", json={"files": [file(wide(10, ["catch"]))] * count}) for count in (2, 3)]
    assert [answer.status_code for answer in answers] == [200, 422]


def test_a_long_history_of_many_series_lowers_the_replicates_allowed(client):
    client.post("/api/v1/fishery-files", json=made_up(years=500, fleets=30, indices=50)).raise_for_status()
    most = client.get("/api/v1/fisheries/example").json()["most_replicates"]
    said = client.post("/api/v1/evaluate", json={"fishery": "example", "replicates": most + 1}).json()["detail"]
    assert f"640 MB of memory. Use at most {most} replicates" in said
