import csv
import html
import io
import re

import pytest
import segno

from hcrlab.meeting.tally import Voice, scores, tally
from hcrlab.settings import Settings
from tests.support import ROOT

MERITS = {1: {"catch": 600, "risk": -0.1}, 2: {"catch": 400, "risk": -0.0}, 3: {"catch": 550, "risk": -0.02}}


def test_priorities_score_each_rule_between_the_worst_and_the_best():
    assert scores(MERITS, {"catch": 30, "risk": 10}) == pytest.approx({1: 0.75, 2: 0.25, 3: 0.75 * 0.75 + 0.25 * 0.8})


def test_a_large_sector_cannot_outvote_a_small_one():
    voices = [Voice("Industry", [1], {})] * 6 + [Voice("Industry", [1, 3], {})] * 4 + [Voice("Islanders", [2, 3], {})]
    found = tally(["Industry", "Islanders", "Absent"], [*voices, Voice("Islanders", [], {})], MERITS)
    assert (found.best, found.lowest_share) == ([3], 0.4)
    assert [(own.voters, own.people, [s.rule for s in own.ranking]) for own in found.sectors] == [
        (10, 10, [1, 3, 2]),
        (1, 2, [2, 3, 1]),
    ]


def test_a_tie_is_settled_by_priorities_or_else_said():
    assert tally(["A"], [Voice("A", [1, 2], {})], MERITS).best == [1, 2]
    assert tally(["A"], [Voice("A", [1, 2], {"risk": 5})], MERITS).best == [2]
    assert tally(["A"], [Voice("A", [], {"risk": 5})], MERITS).best == []


def test_a_proposal_is_on_the_shared_plot_with_the_numbers_of_the_tune_screen(shared, meeting):
    guest, rule = shared.guest(meeting["code"], "A", "TIB"), {"rule": "rhcr7", "set": {"multiplier": 0.9}}
    assert guest.post("/meetings/1/proposals", json=rule | {"name": "<b>x</b>"}).status_code == 201
    assert "already" in guest.post("/meetings/1/proposals", json=rule | {"name": "Twin"}).json()["detail"]
    room = shared.manager.get("/meetings/1", params={"after": meeting["revision"]}).json()
    tuned = guest.post("/evaluate", json=rule | {"fishery": "trl", "replicates": 20, "seed": 7}).json()
    assert room["proposals"][2]["statistics"]["catch_mean"] == tuned["statistics"]["catch_mean"]
    assert room["proposals"][2]["objectives"] == tuned["objectives"]
    (point,) = (trace for trace in room["tradeoff"]["data"] if trace["name"] == "&lt;b&gt;x&lt;/b&gt;")
    assert point["y"] == pytest.approx([tuned["statistics"]["catch_mean"]["median"]], rel=1e-5)


def test_a_card_says_who_gains_and_who_loses_by_a_change_of_shares(shared, meeting):
    guest = shared.guest(meeting["code"], "A", "TIB")
    for name, changes in (("Half", {"tac_shares.tib": 0.5}), ("Less", {"multiplier": 0.9})):
        guest.post("/meetings/1/proposals", json={"name": name, "rule": "rhcr7", "set": changes})
    half, less = shared.manager.get("/meetings/1").json()["proposals"][-2:]
    assert half["verdict"]["changes"]["catch_mean"]["direction"] == "same"
    assert re.fullmatch(r"Catch by sector: TIB, \d+ t more; TVH, \d+ t less; PNG, \d+ t less\.", half["by_sector"])
    assert less["by_sector"] == ""
    own = guest.get("/meetings/1").json()["proposals"][-1]["verdict"]["changes"]
    assert own["aav"]["label"] == "Yearly change, all sectors"


def test_the_cards_and_the_plot_show_the_headline_risk_in_the_words_of_the_tune_screen(client):
    futures = {"fishery": "trl", "replicates": 20, "assumptions": {"survey_error": 2}}
    rule = {"rule": "constant", "set": {"tac": 1100}}
    client.post("/api/v1/meetings", json=futures | {"title": "RAG", "sectors": ["TIB"], "shortlist": [rule]})
    room = client.get("/api/v1/meetings/1").json()
    tuned = client.post("/api/v1/evaluate", json=futures | rule | {"against": rule, "figures": []}).json()
    assert room["risk"] == tuned["verdict"]["risk"] == "risk_limit_years"
    changes = [tuned["verdict"]["changes"][key] for key in ("catch_mean", "aav", "risk_limit_years")]
    proposal, _ = room["proposals"]  # and the baseline
    assert proposal["measures"] == [
        {key: own[key] for key in ("statistic", "label", "value", "unit")} for own in changes
    ]
    (point,) = (trace for trace in room["tradeoff"]["data"] if trace["name"] == proposal["name"])
    risks = [tuned["statistics"][key]["mean"] for key in ("risk_limit_years", "risk_limit_final")]
    assert risks[0] != risks[1]
    assert point["x"] == pytest.approx([100 * risks[0]], rel=1e-4)


def test_only_the_chair_sees_the_tally_and_a_hidden_rule_or_removed_person_leaves_it(shared, meeting):
    chair = shared.manager
    first, second = shared.guest(meeting["code"], "A", "TIB"), shared.guest(meeting["code"], "B", "TVH")
    for guest, proposal in ((first, 1), (first, 2), (first, 2), (second, 2)):
        guest.put(f"/meetings/1/approvals/{proposal}", json={"approved": True})
    first.put("/meetings/1/priorities", json={"weights": {"aav": 50}})
    own = first.get("/meetings/1").json()
    assert (own["tally"], own["people"], own["me"]["approved"], own["me"]["scores"]) == (
        None,
        None,
        [1, 2],
        {"1": 0, "2": 1},
    )
    assert chair.get("/meetings/1").json()["tally"]["best"] == [2]
    chair.put("/meetings/1/proposals/2", json={"hidden": True})
    assert chair.get("/meetings/1").json()["tally"]["best"] == [1]
    assert [rule["id"] for rule in second.get("/meetings/1").json()["proposals"]] == [1]
    chair.put("/meetings/1/participants/1", json={"action": "remove"})
    assert (chair.get("/meetings/1").json()["tally"]["best"], first.get("/meetings/1").status_code) == ([], 401)
    assert first.post("/seat", json={"code": meeting["code"], "name": "C", "sector": "TIB"}).status_code == 403


def test_no_one_takes_anothers_seat_unless_the_chair_frees_it(shared, meeting):
    first, phone = shared.guest(meeting["code"], "Pat", "TIB"), shared.stranger()
    first.put("/meetings/1/approvals/1", json={"approved": True})
    again = {"code": meeting["code"], "name": " pat ", "sector": "TVH"}
    assert (
        phone.post("/seat", json=again).status_code,
        first.post("/seat", json=again | {"name": "X"}).status_code,
    ) == (409, 204)
    shared.manager.put("/meetings/1/participants/1", json={"action": "let_rejoin"})
    phone.post("/seat", json=again)
    room = phone.get("/meetings/1").json()
    assert (room["present"], room["me"]["sector"], room["me"]["approved"], first.get("/meetings/1").status_code) == (
        1,
        "TIB",
        [1],
        401,
    )


def test_the_decision_keeps_the_exact_rule_and_futures_and_reaches_the_report(shared, meeting, trl):
    chair, guest = shared.manager, shared.guest(meeting["code"], "A", "TIB")
    guest.put("/meetings/1/approvals/2", json={"approved": True})
    made = chair.post("/meetings/1/decisions", json={"proposal": 2, "reasons": "Steady <i>catch</i>"}).json()
    assert (made["rule"]["parameters"]["tac"], made["provenance"]["seed"], made["support"]) == (
        500,
        7,
        ["TIB: 1 of the 1 who answered"],
    )
    assert made["provenance"]["fishery_digest"] == trl.digest[:12]
    again = chair.post(
        "/evaluate", json={"fishery": "trl", "rule": made["saved_as"], "replicates": 20, "seed": 7}
    ).json()
    assert again["statistics"] == made["statistics"]
    assert chair.post("/meetings/1/decisions", json={"proposal": 1, "reasons": "Stale"}).status_code == 409
    assert guest.put("/meetings/1/approvals/1", json={"approved": True}).status_code == 409
    chair.put("/fisheries/trl/objectives", json={"revision": 0, "objectives": []})
    assert chair.get("/meetings/1").json()["objectives"] == meeting["objectives"] != []
    assert html.escape("Steady <i>catch</i>") in chair.get("/meetings/1/table.html").text
    rows = csv.DictReader(io.StringIO(chair.get("/meetings/1/table.csv").content.decode("utf-8-sig")))
    first = next(row for row in rows if row["statistic"] == "catch_mean")
    assert (first["rule"], float(first["median"])) == (made["name"], made["statistics"]["catch_mean"]["median"])


def test_the_qr_code_leads_to_an_address_that_a_phone_can_reach(shared, meeting, monkeypatch):
    def doors(origin):
        return shared.manager.get("/meetings/1/doors", params={"origin": origin}).json()

    assert [own["reachable"] for own in doors("http://localhost:8000")] == [False]
    assert [own["address"] for own in doors("https://lab.example")] == ["https://lab.example"]
    shared.app.state.on_network = True
    monkeypatch.setattr("hcrlab.api.chair._own_addresses", lambda: ["192.168.0.7"])
    (door,) = doors("http://[::1]:8000")
    assert door["qr"] == segno.make(f"http://192.168.0.7:8000/?join={meeting['code']}").svg_data_uri(light="#fff")


def test_in_a_container_the_qr_code_holds_the_public_address_and_never_the_containers(shared, meeting, monkeypatch):
    def door():
        (only,) = shared.manager.get("/meetings/1/doors", params={"origin": "http://localhost:8000"}).json()
        return only["address"], only["reachable"]

    monkeypatch.setattr("hcrlab.api.chair._own_addresses", lambda: ["172.18.0.4"])
    shared.app.state.on_network = True
    for name, value in re.findall(r"(HCRLAB_\w+)=(\S+)", (ROOT / "Dockerfile").read_text()):
        monkeypatch.setenv(name, value)
    shared.app.state.settings = Settings(accounts=True)
    assert door() == ("http://localhost:8000", False)
    monkeypatch.setenv("HCRLAB_PUBLIC_URL", "https://lab.example/")
    shared.app.state.settings = Settings(accounts=True)
    assert door() == ("https://lab.example", True)


def test_a_meeting_keeps_its_version_of_the_fishery_and_follows_the_objectives(shared):
    shared.scientist.post("/fisheries/trl/copies", json={"title": "Mine"})
    shared.manager.post(
        "/meetings", json={"fishery": "mine", "title": "A", "replicates": 5, "sectors": ["x"], "shortlist": [{}]}
    )
    before = shared.manager.get("/meetings/1").json()
    model = {"name": "OM4", "based_on": "OM4", "label": "x", "weight": 1, "set": "reference"}
    shared.scientist.post(
        "/fisheries/mine/versions", json={"version": 1, "change": {"kind": "models", "models": [model]}}
    )
    shared.manager.put(
        "/fisheries/mine/objectives",
        json={"revision": 0, "objectives": [{"label": "New", "statistic": "aav", "at_most": 1}]},
    )
    after = shared.manager.get("/meetings/1", params={"after": before["revision"]}).json()
    assert (after["futures"]["fishery"], after["objectives"]) == ("mine@1", ["New"])
    assert after["proposals"][0]["statistics"] == before["proposals"][0]["statistics"]


def test_compare_and_its_download_can_take_the_rules_of_the_board(shared, meeting):
    guest, outsider = shared.guest(meeting["code"], "A", "TIB"), shared.stakeholder
    body = {"fishery": "trl", "replicates": 20, "seed": 7, "meeting": 1}
    rows = guest.post("/compare", json=body).json()["rows"]
    for row, proposal in zip(rows[:-2], meeting["proposals"], strict=True):
        assert (row["label"], row["statistics"]["aav"]) == (proposal["name"], proposal["statistics"]["aav"])
    table = csv.DictReader(io.StringIO(shared.manager.post("/table.csv", json=body).content.decode("utf-8-sig")))
    assert list(dict.fromkeys(row["rule"] for row in table)) == [row["label"] for row in rows]
    assert outsider.post("/compare", json=body).status_code == 403
    assert shared.manager.post("/compare", json=body | {"fishery": "scrl"}).status_code == 422


def test_no_name_passes_one_rule_off_as_another(shared, meeting, trl):
    chair, guest = shared.manager, shared.guest(meeting["code"], "A", "TIB")
    borrowed = {"set": {"multiplier": 1.3}, "name": trl.candidate("current-tac").label.upper()}
    assert "a different rule" in guest.post("/meetings/1/proposals", json=borrowed).json()["detail"]
    for earlier in (0, 1):
        body = {"proposal": 1 + earlier, "reasons": "From\u00a0Word, hy\u00adphenated", "earlier": earlier}
        chair.post("/meetings/1/decisions", json=body).raise_for_status()
    first, second = (proposal["name"] for proposal in meeting["proposals"])
    saved = [rule["label"] for rule in chair.get("/fisheries/trl/rules").json()]
    assert saved == [f"Replaced: {first}", f"Adopted: {second}"]


def test_a_guests_saved_rules_follow_the_seat_and_block_no_one_elses_name(shared, meeting):
    chair, phone = shared.manager, shared.stranger()
    for name in "AB":
        assert shared.guest(meeting["code"], name, "TIB").post("/fisheries/trl/rules", json={"name": "Mine"}).is_success
    chair.put("/meetings/1/participants/1", json={"action": "let_rejoin"})
    chair.put("/meetings/1/participants/1", json={"action": "move", "sector": "TVH"})
    phone.post("/seat", json={"code": meeting["code"], "name": "A", "sector": "TIB"})
    assert [rule["label"] for rule in phone.get("/fisheries/trl/rules").json()] == ["Mine"]
    assert phone.post("/fisheries/trl/rules", json={"name": "Mine"}).status_code == 409
    assert (phone.get("/meetings/1").json()["me"]["sector"], phone.get("/me").json()["taken_out"]) == ("TVH", False)
    chair.put("/meetings/1/participants/1", json={"action": "remove"})
    assert phone.get("/me").json()["taken_out"]


@pytest.mark.parametrize(
    ("who", "address", "old", "new", "shown"),
    [
        ("guest", "approvals/1", {"approved": True}, {"approved": False}, lambda room: room["me"]["approved"] == []),
        ("guest", "votes/1", {"vote": "accept"}, {"vote": "reject"}, lambda room: room["me"]["rejected"] == [1]),
        ("chair", "agenda", {"step": "options"}, {"step": "vote"}, lambda room: room["step"] == "vote"),
        ("guest", "priorities", {"weights": {"aav": 5}}, {"weights": {}}, lambda room: room["me"]["priorities"] == {}),
        ("chair", "proposals/2", {"hidden": True}, {"hidden": False}, lambda room: not room["proposals"][1]["hidden"]),
        ("chair", "screen", {"query": {"a": "1"}}, {"query": {}}, lambda room: room["screen"] == {}),
    ],
)
def test_a_choice_that_arrives_late_cannot_undo_a_later_one(shared, meeting, who, address, old, new, shown):
    client = shared.guest(meeting["code"], "A", "TIB") if who == "guest" else shared.manager

    def send(body, seen):
        return client.put(f"/meetings/1/{address}", json=body, params={"seen": seen}).status_code

    first = client.get("/meetings/1").json()["revision"]
    shared.guest(meeting["code"], "B", "TIB").put("/meetings/1/approvals/1", json={"approved": True})
    taken = 200 if address.startswith("votes") else 204
    assert send(old, first) == taken
    assert send(new, client.get("/meetings/1").json()["revision"]) == taken
    assert send(old, first) == 409
    assert shown(client.get("/meetings/1").json())
