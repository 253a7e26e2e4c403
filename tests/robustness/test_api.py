"""schemathesis over the OpenAPI document: no request gives a 500.

A random request seldom gets past validation, so each is also crossed with one that works. Every request meets the
same database, and no job runs. For a long search: EXAMPLES=100 pytest -n0 tests/robustness/test_api.py
"""

import copy
import json
import os
import random
import shutil
import sqlite3
from contextlib import closing
from urllib.parse import quote

import pytest
import schemathesis
from argon2 import PasswordHasher
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from sqlalchemy import create_engine

from hcrlab.access.attempts import Attempts
from hcrlab.api import create_app
from hcrlab.store import Store, accounts
from scripts.release_fixtures import PASSWORD
from tests.databases import RELEASES, signed_in, sql
from tests.robustness import examples

EXAMPLES = int(os.environ.get("EXAMPLES", 2))
SCHEMA = schemathesis.openapi.from_dict(create_app(Store(create_engine("sqlite://"))).openapi())
OPERATIONS = {found.ok().label.replace("/api/v1", ""): found.ok() for found in SCHEMA.get_all_operations()}
NUMBERS = (0, -1, 1, 2, 3, 4, 2**31, 2**63, -(2**63) - 1, 10**400, 0.5, 1e-320, 1e308, float("nan"), float("inf"))
TEXTS = ("", " ", "\0", "\ud800", "²", "x" * 5000, "[", "a.b.c", *examples.NAMES)
SHAPES = (None, True, [], {}, [[]], [None], {"": {}})


class Server:
    def __init__(self, client, database):
        self.client, self.database = client, database
        ((code,),) = sql(database, "SELECT code FROM meetings WHERE id = 2")
        client.post("/seat", json={"code": code, "name": "Seated", "sector": "Trawl"}).raise_for_status()
        sql(database, "UPDATE users SET password = ?", accounts._hasher.hash(PASSWORD))
        self.bodies, self.cookies, self.saved = examples.bodies(code), dict(client.cookies), sqlite3.connect(":memory:")
        with closing(sqlite3.connect(database)) as live:
            live.backup(self.saved)

    def good(self, route):
        path = examples.PATH | examples.OTHER_PATHS.get(route, {})
        path = {key: own for key, own in path.items() if f"{{{key}}}" in route}
        query = examples.QUERIES.get(route, {})
        return [{"path": path, "query": query, "body": body} for body in self.bodies.get(route, [None])]

    def send(self, route, path, query, body):
        method, address = route.split()
        state, self.client.cookies = self.client.app.state, self.cookies
        state.attempts, state.setup_key = Attempts(), "key"
        address = address.format(**{key: escaped(own) for key, own in path.items()})
        pairs = [(key, one) for key, own in query.items() for one in (own if isinstance(own, list) else [own])]
        answer = self.client.request(
            method,
            address + "?" + "&".join(f"{escaped(key)}={escaped(own)}" for key, own in pairs),
            content=body if body is None or isinstance(body, bytes) else json.dumps(body),
            headers={"Content-Type": "application/json"},
        )
        if method != "GET" and answer.is_success:
            with closing(sqlite3.connect(self.database)) as live:
                self.saved.backup(live)
        return answer


def escaped(value):
    return quote(str(value), safe="", errors="surrogatepass")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    database = shutil.copyfile(RELEASES[-1] / "hcrlab.sqlite", tmp_path_factory.mktemp("api") / "hcrlab.sqlite")
    with pytest.MonkeyPatch.context() as patch, signed_in(database) as client:
        patch.setattr(accounts, "_hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
        patch.setattr("hcrlab.api.room.LONGEST_WAIT", 0.01)
        yield Server(client, database)


def places(value):
    """Each (container, key) within a value."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def crossed(good, generated, chance):
    """The good request, with one value of the generated one in the same place."""
    request = own = copy.deepcopy(good)
    while True:
        key = chance.choice([key for key in generated if generated[key] or own is not request] or ["query"])
        mine, other = own.get(key), generated[key]
        if isinstance(mine, list) and isinstance(other, list) and mine and other:
            mine, other = mine[0], other[0]
        if not (isinstance(mine, dict) and isinstance(other, dict) and other):
            own[key] = generated[key]
            return request
        own, generated = mine, other


def bent(request, chance):
    """With one value, or one key, swapped for an awkward one, mostly of its own kind."""
    request = copy.deepcopy(request)
    if found := [place for part in request.values() for place in places(part)]:
        within, key = chance.choice(found)
        if within is not request["path"] and isinstance(within, dict) and chance.random() < 0.1:
            within[chance.choice(TEXTS)] = within.pop(key)
        else:
            alike = TEXTS if isinstance(within[key], str) else NUMBERS
            within[key] = chance.choice(chance.choice([alike, alike, alike, NUMBERS + TEXTS, SHAPES]))
    return request


@pytest.mark.parametrize("route", OPERATIONS)
def test_no_request_gives_a_500(server, route):
    goods, chance, faults = server.good(route), random.Random(route), {}
    tried = set(map(repr, goods))
    for good in goods:
        answer = server.send(route, **good)
        assert answer.is_success or route == "POST /setup", f"examples.py needs a request that works: {answer.text}"

    def attempt(request):
        try:
            answer = server.send(route, **request)
            assert answer.status_code < 500, answer.text
        except Exception as error:  # the test client passes on what would have been a 500
            faults.setdefault(repr(error)[:60], (error, request))

    # Without a body, the one way to break the schema is a text for a number, which `bent` does.
    for mode in GenerationMode if goods[0]["body"] else [GenerationMode.POSITIVE]:

        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(OPERATIONS[route].as_strategy(mode))
        def explore(case):
            body = case.body if isinstance(case.body, dict | list | str | int | float | bytes) else None
            generated = {"path": dict(case.path_parameters or {}), "query": dict(case.query or {}), "body": body}
            good = chance.choice(goods)
            mixed = crossed(good, generated, chance)
            for request in (generated, mixed, bent(good, chance), bent(mixed, chance)):
                if repr(request) not in tried:
                    tried.add(repr(request))
                    attempt(request)

        explore()
    for error, request in faults.values():
        error.add_note(f"{route} with {request!a:.2000}")
    if faults:
        raise ExceptionGroup("500", [error for error, _ in faults.values()])


@pytest.mark.parametrize("key", ["natural_mortality", "mass_coefficient"])
def test_a_value_too_near_to_zero_to_divide_by_is_refused(server, key):
    (request,) = copy.deepcopy(server.good("POST /fisheries"))
    request["body"]["form"][key] = 1e-320
    assert key in server.send("POST /fisheries", **request).json()["detail"]
