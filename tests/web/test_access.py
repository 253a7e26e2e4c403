import asyncio
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import httpx2
import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select

import hcrlab
from hcrlab.access.permissions import ROUTES
from hcrlab.api.executors import Executors, lane_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import TooManyError
from hcrlab.store import accounts
from hcrlab.store.tables import Credential, User
from tests.support import HCRLAB, serving
from tests.web.people import PASSWORD, ROLES

# What each may use beyond those before it. Written apart from the server's table; the rest is the scientists'.
MAY = {
    "stranger": r"GET /(health|me|messages)|POST /(session|setup|invitation|seat)|DELETE /session",
    "guest": r"GET /fisheries(/\{name\}(/models/.*|/checks|/import-report|/objectives)?)?"
    r"|\w+ /fisheries/\{name\}/rules.*|GET /jobs"
    r"|POST /(evaluate|replay|cloud|compare.*)|GET /meetings/\{meeting\}"
    r"|POST /meetings/.*/proposals|PUT .*/(approvals/.*|votes/.*|priorities)",
    "stakeholder": r"GET /(jobs|searches)/\{id\}|\w+ /me/.*",
    "manager": r"\w+ /meetings.*|PUT .*/objectives|.*/table\..*|GET /jobs/\{id\}/results|.*/advice.*|POST /tables",
    "scientist": r"\w+ /(?!users|changes).*",
    "administrator": r".*",
}


def routes_of(app):
    paths = app.openapi()["paths"]
    return [f"{method.upper()} {path.removeprefix('/api/v1')}" for path in paths for method in paths[path]]


def test_every_route_is_open_to_exactly_the_roles_that_may_use_it(shared, meeting):
    clients = {"stranger": shared.stranger(), "guest": shared.guest(meeting["code"], "A", "TIB")}
    clients |= {role: getattr(shared, role) for role in ROLES}
    routes = sorted(routes_of(shared.app), key=lambda route: route == "DELETE /session")
    assert sorted(routes) == sorted(route for listed in ROUTES.values() for route in listed)
    values = {"name": "trl", "om": "none", "meeting": 1, "ending": "none"}
    wrong = []
    for route in routes:
        method, path = route.split()
        path = re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], 99)), path)
        for place, (who, client) in enumerate(clients.items()):
            # A body that every route refuses, so that an open one answers 422 and does nothing.
            answer = client.request(
                method, path, params={"fishery": "trl"}, json=[] if method in ("POST", "PUT") else None
            )
            allowed = any(re.fullmatch(pattern, route) for pattern in list(MAY.values())[: place + 1])
            shut = answer.status_code == 401 or "needs an account with the role" in answer.text
            if shut == allowed or answer.status_code >= 500 or (shut and answer.status_code != (403 if place else 401)):
                wrong.append((route, who, answer.status_code))
    assert wrong == []


def test_a_new_route_is_closed_until_someone_opens_it(shared):
    shared.app.get("/api/v1/secrets")(lambda: "the secrets")
    assert shared.administrator.get("/secrets").status_code == 404


def test_a_guest_has_only_the_meetings_fishery_and_only_while_it_is_open(shared, meeting):
    guest = shared.guest(meeting["code"], "A", "TIB")
    assert [fishery["name"] for fishery in guest.get("/fisheries").json()] == ["trl"]
    for path, more in (("/evaluate", {}), ("/compare", {}), ("/replay", {"future": 0})):
        assert guest.post(path, json={"fishery": "trl", "replicates": 2} | more).status_code == 200
        assert guest.post(path, json={"fishery": "hake", "replicates": 2} | more).status_code == 403
    other = shared.manager.post(
        "/meetings", json={"fishery": "trl", "title": "B", "sectors": ["x"], "shortlist": [{}]}
    ).json()
    for path in ("/fisheries/hake", "/fisheries/hake/rules", "/jobs", "/jobs?fishery=hake", f"/meetings/{other['id']}"):
        assert guest.get(path).status_code == 403
    shared.manager.put("/meetings/1/open", json={"open": False})
    assert guest.get("/fisheries/trl").json()["detail"] == "The meeting has ended."
    assert shared.stranger().post("/invitation", json={"code": meeting["code"]}).status_code == 404


def test_people_delete_only_their_own_rules_and_a_guests_are_private(shared, meeting):
    guest, other = (shared.guest(meeting["code"], name, "TIB") for name in "AB")
    guest.post("/fisheries/trl/rules", json={"name": "Guest's"})
    shared.stakeholder.post("/fisheries/trl/rules", json={"name": "Member's"})
    seen = [
        [(own["label"], own["yours"]) for own in client.get("/fisheries/trl/rules").json()] for client in (guest, other)
    ]
    assert seen == [[("Guest's", True), ("Member's", False)], [("Member's", False)]]
    tries = [(other, 1), (guest, 2), (shared.stakeholder, 1), (guest, 1), (shared.manager, 2)]
    assert [client.delete(f"/fisheries/trl/rules/{n}").status_code for client, n in tries] == [403, 403, 403, 204, 204]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Host": "127.0.0.1.evil.example"},
        {"Origin": "https://evil.example"},
        {"Origin": "http://127.0.0.1:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"X-Forwarded-For": "127.0.0.1"},
        {"Forwarded": "for=203.0.113.9"},
        {"X-Real-IP": "203.0.113.9"},
        {"Origin": "https://lab.example", "Sec-Fetch-Site": "same-origin"},
    ],
)
def test_alone_another_site_or_a_proxy_cannot_drive_the_server(client, headers):
    assert client.post("/api/v1/fisheries/trl/rules", json={"name": "x"}, headers=headers).status_code == 403
    assert client.get("/api/v1/fisheries/trl/rules", headers={"Origin": "http://127.0.0.1"}).json() == []


def test_alone_another_computer_is_refused_whatever_host_it_names(client):
    distant = TestClient(client.app, base_url="http://localhost", client=("192.168.1.9", 5000))
    assert distant.get("/api/v1/fisheries").status_code == 403


def test_shared_a_proxy_works_and_another_site_does_not(shared):
    proxied = {"X-Forwarded-For": "127.0.0.1", "Origin": "https://lab.example", "X-Forwarded-Host": "lab.example"}
    assert (
        shared.stranger(client=("127.0.0.1", 1)).get("/fisheries", headers=proxied | {"Host": "127.0.0.1"}).status_code
        == 401
    )
    assert shared.manager.get("/fisheries", headers=proxied).status_code == 200
    assert shared.manager.get("/fisheries", headers={"Origin": "https://evil.example"}).status_code == 403


def test_cookies_are_guarded_secrets_are_hashed_and_pages_have_a_policy(shared, meeting, store):
    signed = shared.stranger().post(
        "/session", json={"name": "MANAGER", "password": PASSWORD}, headers={"X-Forwarded-Proto": "https"}
    )
    joined = shared.stranger().post("/seat", json={"code": meeting["code"].lower(), "name": "A", "sector": "TIB"})
    for answer in (signed, joined):
        assert {"httponly", "samesite=strict"} <= set(answer.headers["set-cookie"].lower().split("; "))
    assert "Secure" in signed.headers["set-cookie"]
    with store.reading() as session:
        assert all(hashed.startswith("$argon2id$") for hashed in session.scalars(select(User.password)))
        assert shared.manager.cookies["hcrlab_session"] not in session.scalars(select(Credential.digest)).all()
    policy = shared.stranger().get("http://192.168.1.5/").headers["content-security-policy"]
    assert ("default-src 'self'" in policy, "unsafe-eval" in policy) == (True, False)


def test_a_token_a_sign_in_and_an_account_each_end_when_told(shared, monkeypatch):
    token = shared.scientist.post("/me/tokens", json={"name": "R script"}).json()["token"]
    script = shared.stranger(headers={"Authorization": f"Bearer {token}"})
    assert script.get("/me").json()["level"] == "scientist"
    (listed,) = shared.scientist.get("/me/tokens").json()
    assert shared.manager.delete(f"/me/tokens/{listed['id']}").status_code == 404
    shared.scientist.delete(f"/me/tokens/{listed['id']}")
    assert script.get("/fisheries").status_code == 401
    copied = shared.stranger(cookies=dict(shared.scientist.cookies))
    shared.scientist.delete("/session")
    shared.administrator.put("/users/1", json={"revision": 0, "active": False})
    assert [own.get("/fisheries").status_code for own in (copied, shared.stakeholder, shared.manager)] == [
        401,
        401,
        200,
    ]
    monkeypatch.setattr(accounts, "SIGNED_IN", timedelta(0))
    assert shared.manager.get("/fisheries").status_code == 401


def test_guesses_are_limited_even_when_sent_at_once(shared, meeting):
    def attempt(password, name="manager", **options):
        return shared.stranger(**options).post("/session", json={"name": name, "password": password}).status_code

    with ThreadPoolExecutor(12) as pool:
        assert sorted(pool.map(attempt, ["wrong"] * 12)) == [401] * 5 + [429] * 7
    assert (attempt(PASSWORD), attempt(PASSWORD, "scientist"), attempt(PASSWORD, client=("10.0.0.2", 1))) == (
        429,
        204,
        204,
    )
    codes = [meeting["code"]] * 35 + ["AAAAAA"] * 30 + [meeting["code"]]
    answers = [shared.stakeholder.post("/invitation", json={"code": code}).status_code for code in codes]
    assert answers == [200] * 35 + [404] * 30 + [429]


def test_the_log_says_who_changed_what_and_a_stale_edit_is_refused(shared):
    admin = shared.administrator
    assert (
        admin.put("/users/1", json={"revision": 0, "role": "manager", "password": "a new password"}).status_code == 200
    )
    assert admin.put("/users/1", json={"revision": 0, "role": "scientist"}).status_code == 409
    assert "only administrator" in admin.put("/users/4", json={"revision": 0, "role": "manager"}).json()["detail"]
    shared.manager.post("/fisheries/trl/rules", json={"name": "<b>x</b>"})
    assert [(line["who"], line["what"]) for line in admin.get("/changes").json()[:2]] == [
        ("manager", "Saved a rule for trl: <b>x</b>"),
        ("administrator", "Changed an account: stakeholder, manager, new password"),
    ]


def test_a_shared_server_prints_a_link_that_works_once_and_the_terminal_adds_people(tmp_path, monkeypatch):
    with (
        serving(tmp_path, "--share", "--host", "127.0.0.1", "--no-browser") as server,
        httpx2.Client(base_url=f"{server.url}/api/v1", trust_env=False) as client,
    ):
        assert (client.get("/health").status_code, client.get("/fisheries").status_code) == (200, 401)
        key, first = re.search(r"#setup=(\S+)", server.said)[1], {"name": "first", "password": PASSWORD}
        assert [client.post("/setup", json=first | {"key": own}).status_code for own in ("guess", key, key)] == [
            403,
            204,
            403,
        ]
        monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path))
        subprocess.run(
            [*HCRLAB, "user", "add", "second", "--role", "manager"], input=f"{PASSWORD}\n".encode(), check=True
        )
        client.post("/session", json=first | {"name": "second"})
        assert client.get("/me").json()["level"] == "manager"


def test_a_greedy_client_waits_behind_the_others_and_is_then_refused():
    order = []

    async def crowd():
        with closing(Executors()) as lanes:
            asked = ["greedy"] * 70 + ["modest", "another"]
            runs = (lanes.run(who, "quick", lambda who=who: order.append(who)) for who in asked)
            return await asyncio.gather(*runs, return_exceptions=True)

    refused = [answer for answer in asyncio.run(crowd()) if isinstance(answer, TooManyError)]
    assert (order[:3], len(order), len(refused)) == (["greedy", "modest", "another"], 66, 6)


def test_a_rule_that_fits_a_model_is_kept_out_of_the_sliders_lane():
    trl = hcrlab.load("trl")
    futures = hcrlab.evaluate(trl, trl.rule("rhcr7"), replicates=10).statistics.futures
    assert [lane_for(futures, trl.rule(name)) for name in ("rhcr7", "schaefer")] == ["quick", "bulk"]


def test_a_short_request_on_many_futures_waits_with_the_other_large_ones():
    hake = hcrlab.load("hake")
    lanes = [lane_for(SimulationSpec.of(hake, replicates=count, years=1, seed=77), hake.rule()) for count in (10, 1000)]
    assert lanes == ["fresh", "bulk"]


def test_a_guests_rule_is_to_everyone_else_as_if_it_did_not_exist(shared, meeting):
    owner, other = (shared.guest(meeting["code"], name, "TIB") for name in "AB")
    owner.post("/fisheries/trl/rules", json={"name": "Mine", "rule": "constant", "set": {"tac": 123}})
    futures, rule = {"fishery": "trl", "replicates": 2}, {"rule": "saved:1"}
    advice = rule | {"data": {"year": [2020], "catch": [500]}, "last_tac": 500}
    search = {"goal": "best", "vary": [{"key": "tac", "low": 1, "high": 9}]}
    for_guests = [
        ("GET", "/fisheries/trl/rules/1", None),
        ("POST", "/evaluate", futures | rule),
        ("POST", "/evaluate", futures | {"pinned": rule}),
        ("POST", "/replay", futures | rule | {"future": 0}),
        ("POST", "/fisheries/trl/rules", rule | {"name": "Copy"}),
        ("POST", "/meetings/1/proposals", rule | {"name": "Copy"}),
    ]
    for_accounts = [
        ("POST", "/table.csv", futures | {"rules": [rule]}),
        ("POST", "/jobs", futures | {"rules": [rule]}),
        ("POST", "/jobs/size", futures | {"rules": [rule]}),
        ("POST", "/searches", futures | rule | {"search": search}),
        ("POST", "/meetings", futures | {"title": "T", "sectors": ["A"], "shortlist": [rule]}),
        ("POST", "/fisheries/trl/advice/needs", rule),
        ("POST", "/fisheries/trl/advice/working", advice),
        ("POST", "/fisheries/trl/advice", advice | {"tac": 123}),
        ("DELETE", "/fisheries/trl/rules/1", None),
    ]
    for client, requests in ((other, for_guests), (shared.administrator, for_guests + for_accounts)):
        for method, address, body in requests:
            assert "there is no saved rule 1 " in client.request(method, address, json=body).text, address
    assert all(owner.request(method, address, json=body).is_success for method, address, body in for_guests)


PERSIAN, SINHALA = "گل\u200cچین", "ශ්\u200dරී"


@pytest.mark.parametrize("name", [PERSIAN, SINHALA])
def test_a_name_keeps_its_joiners(shared, meeting, name):
    account = {"name": name, "password": "a long password"}
    assert shared.administrator.post("/users", json=account | {"role": "manager"}).is_success
    assert shared.stranger().post("/session", json=account).is_success
    guest = shared.guest(meeting["code"], name, "TIB")
    assert guest.post("/fisheries/trl/rules", json={"name": name}).json()["label"] == name
    assert name in guest.post("/fisheries/trl/rules", json={"name": name}).json()["detail"]
    assert f"Saved a rule for trl: {name}" in [own["what"] for own in shared.administrator.get("/changes").json()]


@pytest.mark.parametrize(("name", "status"), [("P\u200dat", 409), ("\u200c Pat", 409), ("\u200d \u200c", 422)])
def test_a_joiner_makes_neither_a_twin_of_a_name_nor_a_name_of_its_own(shared, meeting, name, status):
    shared.guest(meeting["code"], "Pat", "TIB")
    joined = shared.stranger().post("/seat", json={"code": meeting["code"], "name": name, "sector": "TIB"})
    assert joined.status_code == status
