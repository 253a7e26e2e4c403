"""Votes, what a heading may claim of them, and a decision that goes against them."""

import html
import shutil
import sqlite3
from contextlib import closing

import pytest

from hcrlab.api import room, room_view
from hcrlab.meeting import options
from hcrlab.meeting.tally import Voice, tally
from tests.databases import RELEASES, signed_in

GREEDY = {"rule": "constant", "set": {"tac": 1500}, "name": "Greedy"}


def vote(guest, proposal, choice):
    guest.put(f"/meetings/1/votes/{proposal}", json={"vote": choice}).raise_for_status()


def counts(room, proposal):
    return {
        sector["sector"]: (own["approvals"], own["rejections"], own["unanswered"])
        for sector in room["tally"]["sectors"]
        for own in sector["ranking"]
        if own["rule"] == proposal
    }


def test_proposing_accepts_and_no_answer_is_never_a_rejection(shared, meeting):
    first, second = shared.guest(meeting["code"], "A", "TIB"), shared.guest(meeting["code"], "B", "TVH")
    own = first.post("/meetings/1/proposals", json=GREEDY).json()["id"]
    vote(second, 1, "accept")
    assert counts(shared.manager.get("/meetings/1").json(), own) == {"TIB": (1, 0, 0), "TVH": (0, 0, 1)}
    vote(second, own, "accept")
    vote(second, own, "reject")
    assert counts(shared.manager.get("/meetings/1").json(), own) == {"TIB": (1, 0, 0), "TVH": (0, 1, 0)}
    for guest in (first, second):
        guest.put(f"/meetings/1/approvals/{own}", json={"approved": False})
    assert counts(shared.manager.get("/meetings/1").json(), own) == {"TIB": (0, 0, 1), "TVH": (0, 0, 1)}


def test_a_rule_that_has_every_sector_leads_one_with_more_votes_that_a_sector_is_against():
    voices = [Voice("A", [1], {})] * 2 + [Voice("A", [], {}, [1])] * 3 + [Voice("A", [2], {}), Voice("B", [1, 2], {})]
    assert tally(["A", "B"], voices, {1: {}, 2: {}}).order == [2, 1]


def test_the_heading_claims_only_what_the_votes_show(shared, meeting):
    one, two, three = (shared.guest(meeting["code"], name, "TIB") for name in "ABC")
    other, name = shared.guest(meeting["code"], "D", "TVH"), meeting["proposals"][0]["name"]
    nearest, away = f"The nearest is “{name}”.", "No one is here from: Science."
    for guest, choice, heading, notes in [
        (one, None, "No one has voted yet", []),
        (one, "reject", "No one accepts any rule yet", ["There are only rejections so far, from: TIB."]),
        (one, "accept", "No rule has every sector yet", [f"{nearest} No answer from: TVH."]),
        (other, "reject", "No rule has every sector", [f"{nearest} Against it: TVH."]),
        (other, "accept", f"In every sector here, most of those who answered accept “{name}”", []),
        (two, "reject", "No rule has every sector", [f"{nearest} Evenly divided: TIB."]),
        (three, "accept", f"In every sector here, most people accept “{name}”", []),
        (two, "accept", f"Everyone here accepts “{name}”", []),
    ]:
        vote(guest, 1, choice)
        standing = shared.manager.get("/meetings/1").json()["standing"]
        assert (standing["heading"], standing["notes"]) == (heading, [*notes, away])


def test_an_exception_needs_a_reason_and_stands_in_the_record(shared, meeting, trl):
    chair = shared.manager
    first, second = shared.guest(meeting["code"], "A", "TIB"), shared.guest(meeting["code"], "B", "TVH")
    own = first.post("/meetings/1/proposals", json=GREEDY).json()["id"]
    judged = first.post(
        "/evaluate", json={"fishery": "trl", "replicates": 20, "seed": 7, "rule": "constant", "set": GREEDY["set"]}
    )
    missed = [objective["label"] for objective in judged.json()["objectives"] if not objective["met"]]
    vote(second, own, "accept")
    assert "Everyone here accepts “Greedy”, but it misses" in chair.get("/meetings/1").json()["standing"]["heading"]
    vote(second, own, "reject")

    refusal = chair.post("/meetings/1/decisions", json={"proposal": own, "reasons": " "}).json()
    assert refusal["field"] == "reasons"
    assert [words for words in (*missed, "TVH") if words not in refusal["problem"]] == []
    body = {"proposal": own, "reasons": "Jobs"}
    assert chair.post("/meetings/1/decisions", json=body | {"warned_of": []}).status_code == 409
    made = chair.post("/meetings/1/decisions", json=body | {"warned_of": ["TVH"]}).json()
    assert (made["missed"], made["rejected_by"]) == (missed, ["TVH"])
    none = {"accept": 0, "reject": 0, "no_answer": 1}
    assert {option["proposal"]: option["sectors"] for option in made["votes"]} == {
        1: {"TIB": none, "TVH": none},
        2: {"TIB": none, "TVH": none},
        own: {"TIB": {"accept": 1, "reject": 0, "no_answer": 0}, "TVH": {"accept": 0, "reject": 1, "no_answer": 0}},
    }
    record = html.unescape(chair.get("/meetings/1/table.html").text)
    for words in (f"This rule misses an objective: {missed[0]}.", "rejected by everyone who answered from: TVH."):
        assert words in record


def test_the_baseline_is_always_an_option_and_is_the_adopted_rule_if_there_is_one(client, trl):
    body = {"fishery": "trl", "title": "RAG", "replicates": 3, "sectors": ["TIB"]}
    client.post("/api/v1/meetings", json=body | {"shortlist": [{"rule": "constant"}]})
    first = client.get("/api/v1/meetings/1").json()
    assert (first["baseline"], first["proposals"][1]["parameters"]) == (2, trl.candidate().rule.flat())
    assert client.put("/api/v1/meetings/1/proposals/2", json={"hidden": True}).status_code == 409
    client.post("/api/v1/meetings/1/decisions", json={"proposal": 1, "reasons": "Why"})
    client.post("/api/v1/meetings", json=body | {"shortlist": [{}]})
    second = client.get("/api/v1/meetings/2").json()
    adopted = second["proposals"][1]
    assert (second["baseline"], adopted["name"]) == (adopted["id"], first["proposals"][0]["name"])
    assert [own["verdict"]["overall"] == "baseline" for own in second["proposals"]] == [False, True]


def test_a_card_has_the_verdict_of_the_tune_screen_for_the_guests_own_sector(shared, meeting):
    guest = shared.guest(meeting["code"], "A", "Science")
    assert meeting["fleets"] == {"TIB": "tib", "TVH": "tvh", "Science": None}
    assert shared.manager.put("/meetings/1/agenda", json={"fleets": {"Science": "none"}}).status_code == 422
    before = guest.get("/meetings/1").json()
    shared.manager.put("/meetings/1/agenda", json={"fleets": {"Science": "tvh"}, "step": "vote", "question": "Which?"})
    after = guest.get("/meetings/1", params={"after": before["revision"], "stamp": before["stamp"]}).json()
    assert (before["step"], after["step"], after["question"]) == ("question", "vote", "Which?")
    asked = {"fishery": "trl", "replicates": 20, "seed": 7, "rule": "constant", "set": {"tac": 500}, "figures": []}
    for seen, sector in ((before, None), (after, "tvh")):
        tuned = guest.post("/evaluate", json=asked | {"against": {}, "sector": sector}).json()
        assert seen["proposals"][1]["verdict"] == tuned["verdict"]


def test_a_vote_works_nothing_out_again_and_wakes_no_other_guest(shared, meeting, monkeypatch):
    first, second = shared.guest(meeting["code"], "A", "TIB"), shared.guest(meeting["code"], "B", "TIB")
    seen = {client: client.get("/meetings/1").json() for client in (first, second, shared.manager)}
    assert first.get("/meetings/1", params={"tradeoff": False}).json()["tradeoff"] is None
    monkeypatch.setattr(room, "LONGEST_WAIT", 1)
    for module, name in ((options, "_result"), (options, "_verdicts"), (options, "compare"), (room_view, "describe")):
        monkeypatch.setattr(module, name, None)
    vote(first, 2, "reject")

    def watch(client):
        return client.get("/meetings/1", params={"after": seen[client]["revision"], "stamp": seen[client]["stamp"]})

    assert watch(second).status_code == 204
    own, chairs = watch(first).json(), watch(shared.manager).json()
    assert (own["me"]["rejected"], own["proposals"], own["tradeoff"]) == ([2], None, None)
    assert counts(chairs, 2) == {"TIB": (0, 1, 1)}
    assert second.get("/meetings/1").json()["proposals"] == seen[second]["proposals"]


@pytest.fixture
def old(tmp_path):
    with signed_in(shutil.copy(RELEASES[0] / "hcrlab.sqlite", tmp_path / "hcrlab.sqlite")) as client:
        yield client


def test_an_old_meeting_has_no_rejections_and_gains_a_baseline_only_if_it_goes_on(old):
    for number in (1, 2):
        old.put(f"/meetings/{number}/agenda", json={"step": "options"}).raise_for_status()
    decided, going = old.get("/meetings/1").json(), old.get("/meetings/2").json()
    assert (decided["began_with_ticks"], decided["baseline"], counts(decided, 2)) == (True, None, {"Trawl": (0, 0, 1)})
    assert (decided["decisions"][0]["exceptions"], decided["decisions"][0]["votes"]) == ([], [])
    assert "Trawl: 1 of the 1 who answered" in old.get("/meetings/1/table.html").text
    assert going["baseline"] in [own["id"] for own in going["proposals"]]


def test_a_vote_answers_with_all_the_voters_votes_and_is_logged_once(shared, meeting):
    guest = shared.guest(meeting["code"], "A", "TIB")
    vote(guest, 1, "accept")
    counted, read = guest.put("/meetings/1/votes/2", json={"vote": "reject"}).json(), guest.get("/meetings/1").json()
    assert counted == {"revision": read["revision"], "approved": [1], "rejected": [2]}
    assert guest.put("/meetings/1/votes/9", json={"vote": "reject"}).status_code == 404
    logged = [line["what"] for line in shared.administrator.get("/changes").json() if "Voted" in line["what"]]
    first, second = (proposal["name"] for proposal in meeting["proposals"])
    assert sorted(logged) == [f"Voted in meeting 1: accept {first}", f"Voted in meeting 1: reject {second}"]


def test_a_guest_who_is_taken_out_by_another_process_is_refused_at_once(shared, meeting, store):
    guest = shared.guest(meeting["code"], "A", "TIB")
    assert [guest.get("/meetings/1").status_code for _ in range(2)] == [200, 200]
    with closing(sqlite3.connect(store.file)) as other, other:
        other.execute("UPDATE participants SET removed = 1")
    assert guest.get("/meetings/1").status_code == 401


def test_a_shortlisted_rule_with_changed_settings_is_named_in_each_readers_language(shared, meeting):
    in_french = shared.manager.get("/meetings/1", params={"language": "fr"}).json()
    assert (meeting["proposals"][1]["name"], in_french["proposals"][1]["name"]) == (
        "Constant catch (TAC 500 t)",
        "Capture constante (TAC 500 t)",
    )
