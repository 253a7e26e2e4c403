"""The trials of `benchmarks.limits`. The sizes are those that the manual states, and all data are made up."""

import base64
import io
import json
import tomllib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import xlsxwriter
from fastapi.testclient import TestClient

import hcrlab
from hcrlab.bundled.example import example_files
from hcrlab.errors import InputError
from hcrlab.jobs import leases
from hcrlab.jobs.worker import BatchWorker
from hcrlab.loading.archive import zipped


class Step(NamedTuple):
    what: str
    call: Callable[[], str]  # gives what went wrong, if anything did
    refusal: str = ""  # part of what it must say


Steps = Iterator[Step]
Trial = Callable[[TestClient], Steps]
TRL = {"fishery": "trl"}


def asking(client: TestClient, path: str, body: object = None) -> Callable[[], str]:
    content = None if body is None else json.dumps(body)

    def call() -> str:
        method, headers = "POST" if content else "GET", {"Content-Type": "application/json"}
        answer = client.request(method, path, content=content, headers=headers)
        if answer.is_error:
            return f"{answer.status_code} {answer.text}"
        return " ".join(said for table in answer.json() for said in table["problems"]) if path == "/tables" else ""

    return call


def running(client: TestClient, path: str, body: object, batches: int = 10**6) -> Callable[[], str]:
    def call() -> str:
        job, store = client.post(path, json=body).raise_for_status().json()["id"], client.app.state.store  # type: ignore[attr-defined]
        for _ in range(batches):
            if not any(map(BatchWorker(store, "trial").do, leases.waiting(store, 1))):
                break
        client.post(f"/jobs/{job}/cancel")
        return str(client.get(f"/jobs/{job}").json()["error"] or "")

    return call


def refused(call: Callable[[], str], words: str) -> Callable[[], str]:
    """For a limit that shows only once the work is partly done."""
    return lambda: "" if words in (said := call()) else said or "this was not refused"


def file(content: bytes) -> dict[str, str]:
    return {"name": "file", "content": base64.b64encode(content).decode()}


def reading(client: TestClient, *contents: bytes) -> Callable[[], str]:
    return asking(client, "/tables", {"files": [file(content) for content in contents]})


def wide(years: int, headings: Iterable[object], cell: str = "1") -> bytes:
    names = list(map(str, headings))
    rows = (f"{year}{f',{cell}' * len(names)}" for year in range(2025 - years, 2025))
    return "\n".join([",".join(["year", *names]), *rows]).encode()


def named(count: int, stem: str = "s") -> list[str]:
    return [f"{stem}{chr(97 + n // 676)}{chr(97 + n // 26 % 26)}{chr(97 + n % 26)}" for n in range(count)]


def workbook(sheets: int, rows: int, columns: int) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True}) as book:
        for _ in range(sheets):
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["year", *named(columns - 1)])
            for row in range(1, rows):
                sheet.write_row(row, 0, [1900 + row, *[1] * (columns - 1)])
    return out.getvalue()


def tables(client: TestClient) -> Steps:
    largest = wide(499, named(1999), "12345.678").ljust(10_000_000, b"\n")
    yield Step("A table of 10 MB, 2,000 columns and a million cells", reading(client, largest))
    yield Step("a byte more", reading(client, largest + b"\n"), "10 MB")
    yield Step("a column more", reading(client, wide(2, named(2000))), "2,000 columns")
    yield Step("a row more", reading(client, wide(500, named(1999))), "1,000,000 cells")
    yield Step("10 MB of commas", reading(client, b"," * 10**7), "very long cell")
    yield Step("10 MB of empty lines", reading(client, b"\n" * 10**7), "needs a row")
    long = "year,age,value\n" + "".join(f"{1525 + n // 200},{n % 200},1\n" for n in range(99_999))
    yield Step("A table of 100,000 rows", reading(client, long.encode()))
    yield Step("a row more", reading(client, f"{long}2024,199,1\n".encode()), "100,000 rows")
    yield Step("A table of 500 years and 1,000 ages", reading(client, wide(500, range(1000))))
    yield Step("a year more", reading(client, wide(501, ["catch"])), "500 years")
    by_age = file(wide(2, range(1001))) | {"tables": {"": {"shape": "age_by_year"}}}
    yield Step("an age more", asking(client, "/tables", {"files": [by_age]}), "1,000 ages")


def workbooks(client: TestClient) -> Steps:
    largest = workbook(100, 100, 100)
    yield Step("A workbook of 100 sheets and a million cells", reading(client, largest))
    yield Step("a sheet more", reading(client, workbook(101, 2, 2)), "100 sheets")
    half = wide(251, named(1999))
    yield Step("Files of more cells together, until they are refused", refused(reading(client, half, half), "together"))


def bodies(client: TestClient) -> Steps:
    padded = wide(30, ["catch"]).ljust(1_499_000, b"\n")
    yield Step("A request of 40 MB, with 20 files", reading(client, *[padded] * 20))
    yield Step("more bytes", reading(client, *[padded + bytes(2000)] * 20), "413")
    yield Step("a file more", reading(client, *[b"1"] * 21), "limit is 20")
    yield Step("40 MB of empty lists", asking(client, "/tables", {"files": [[]] * 9_900_000}), "limit")
    yield Step("over 1 MB to another route", asking(client, "/evaluate", {"fishery": "x" * 10**6}), "413")
    keys = {f"k{n}": 1 for n in range(70_000)}
    yield Step("1 MB of unknown parameters", asking(client, "/evaluate", TRL | {"set": keys}), "422")


def fishery_files(client: TestClient) -> Steps:
    def uploading(files: dict[str, bytes]) -> Callable[[], str]:
        return asking(client, "/fishery-files", file(zipped(example_files(fitted=False) | files)))

    spare = {f"notes/{n}": bytes(50_090) for n in range(998)}
    yield Step("An archive of 1,000 files and 50 MB", uploading(spare))
    yield Step("a file more", uploading(spare | {"one": b""}), "1,000 files")
    yield Step("more bytes", uploading(spare | {"notes/0": bytes(100_000)}), "50 MB")
    keys = [f'"k{n}":1' for n in range(700_000)]
    for what, text, refusal in (
        ("50,001 keys", "".join(f"k{n} = 1\n" for n in range(50_001)), "50,000 keys"),
        ("10 MB of keys", "".join(f"k{n}=1\n" for n in range(10**6)), "50,000 keys"),
        ("10 MB of keys, the last twice", "{" + ",".join([*keys, keys[-1]]) + "}", "twice"),
        ("17 levels", "a = " + "[" * 16 + "]" * 16, "16 levels"),
        ("a key of a million levels", "a." * 10**6 + "a = 1", "16 levels"),
    ):
        yield Step(what, uploading({"fishery.toml": text.encode()}), refusal)


def made_up(
    years: int = 30,
    last_age: int = 12,
    areas: int = 0,
    fleets: int = 1,
    indices: int = 1,
    oms: int = 1,
    entries: int = 1,
) -> object:
    """The example, stretched, as a request."""
    definition: dict[str, Any] = tomllib.loads(example_files(fitted=False)["fishery.toml"].decode())
    del definition["fit"], definition["recruitment"]["residuals"]
    definition["population"] |= {"last_age": last_age, "areas": named(areas, "area"), "sexes": ["f", "m"] * bool(areas)}
    definition["biology"]["maturity"], definition["start"]["year"] = 1, 2025 - years
    definition["recruitment"]["area_shares"] = 1 / (areas or 1)
    definition["fleets"] = dict.fromkeys(named(fleets, "f"), definition["fleets"]["trawl"] | {"share": 1 / fleets})
    definition["indices"] = dict.fromkeys(named(indices, "i"), definition["indices"]["survey"])
    definition["oms"] = {om: {"label": om} for om in named(oms, "om")}
    definition["presets"] |= dict.fromkeys(named(entries - 1), definition["presets"]["index-level"])
    definition["objectives"] = [definition["objectives"][0] | {"label": label} for label in named(entries)]
    definition["inputs"] = [definition["inputs"][0]] * entries
    history = wide(years, [*named(fleets, "catch_f"), *named(indices, "i")], "10")
    return file(zipped({"fishery.toml": json.dumps(definition).encode(), "history.csv": history}))


def _largest_live(client: TestClient, name: str, years: int) -> Callable[[], str]:
    """With as many replicates as the refusals say will do."""

    def call() -> str:
        body = {"fishery": name, "years": years, "replicates": 2000}
        while (said := asking(client, "/evaluate", body)()) and "Use at most " in said:
            body["replicates"] = int(said.partition("Use at most ")[2].split()[0].replace(",", ""))
        return said

    return call


def _stretched(client: TestClient, what: str, **sizes: int) -> Steps:
    yield Step(f"A fishery of {what}: loading it", asking(client, "/fishery-files", made_up(**sizes)))
    yield Step("  its largest live request of 20 years", _largest_live(client, "example", 20))
    yield Step("  and of one year", _largest_live(client, "example", 1))


def long_fishery(client: TestClient) -> Steps:
    yield from _stretched(client, "500 years and 200 ages", years=500, last_age=200)
    yield Step("a year more", asking(client, "/fishery-files", made_up(years=501)), "500 years")
    yield Step("an age more", asking(client, "/fishery-files", made_up(last_age=201)), "200")


def many_cells(client: TestClient) -> Steps:
    yield from _stretched(client, "5,000 cells in 20 areas", last_age=125, areas=20)
    yield Step("more cells", asking(client, "/fishery-files", made_up(last_age=126, areas=20)), "5,000")
    yield Step("an area more", asking(client, "/fishery-files", made_up(areas=21)), "limit is 20")


def many_series(client: TestClient) -> Steps:
    yield from _stretched(client, "30 fleets and 50 indices", fleets=30, indices=50, oms=4)
    yield Step("a fleet more", asking(client, "/fishery-files", made_up(fleets=31)), "limit is 30")
    yield Step("an index more", asking(client, "/fishery-files", made_up(indices=51)), "limit is 50")


def many_models(client: TestClient) -> Steps:
    yield from _stretched(client, "100 models and 500 of each entry", oms=100, entries=500)
    yield Step("a model more", asking(client, "/fishery-files", made_up(oms=101)), "limit is 100")
    yield Step("an entry more", asking(client, "/fishery-files", made_up(entries=501)), "limit is 500")


def all_at_once(client: TestClient) -> Steps:
    yield from _stretched(client, "500 years, 80 series and 10 models", years=500, fleets=30, indices=50, oms=10)


def live(client: TestClient) -> Steps:
    for name in ("trl", "scrl", "hake", "nightingale"):
        yield Step(f"The largest live request of 20 years on {name}", _largest_live(client, name, 20))
    yield Step("  of 100 years on trl", _largest_live(client, "trl", 100))
    for what, size in (("replicates", (2001, 1)), ("years", (1, 101)), ("replicate-years", (2000, 21))):
        body = TRL | {"replicates": size[0], "years": size[1]}
        yield Step(f"more {what}", asking(client, "/evaluate", body), "live request")


def evaluate(_: TestClient) -> Steps:
    def call(replicates: int, years: int) -> str:
        try:
            hcrlab.evaluate("trl", replicates=replicates, years=years).statistics.plain()
        except InputError as error:
            return str(error)
        return ""

    yield Step("hcrlab.evaluate on 10 million replicate-years, of 200 years", lambda: call(12_500, 200))
    yield Step("a replicate more", lambda: call(12_501, 200), "10,000,000")
    yield Step("a year more", lambda: call(1, 201), "200")


def job(rules: int, replicates: int, years: int = 20) -> dict[str, object]:
    grid = {"multiplier": [0.8 + step / 10**4 for step in range(rules)]}
    return TRL | {"replicates": replicates, "years": years, "rules": [{"grid": grid}]}


def many_rules(client: TestClient) -> Steps:
    yield Step("A job of 2,000 rules, on 10 futures", running(client, "/jobs", job(2000, 10) | {"oms": ["OM1"]}))
    yield Step("  in Compare", asking(client, "/compare", TRL | {"job": 1}))
    for ending in ("json", "html"):
        yield Step(f"  as {ending}", asking(client, f"/jobs/1/table.{ending}"))
    yield Step("a rule more", asking(client, "/jobs", job(2001, 10)), "2,000 rules")


def large_jobs(client: TestClient) -> Steps:
    yield Step("A job of 200,000 futures", running(client, "/jobs", job(1, 50_000)))
    yield Step("more futures", asking(client, "/jobs", job(1, 50_001)), "200,000")
    largest = running(client, "/jobs", job(100, 50_000, 50), batches=3)
    yield Step("1,000 million replicate-years: its plan and first 3 batches", largest)
    yield Step("a rule more", asking(client, "/jobs", job(101, 50_000, 1)), "20,000,000")
    yield Step("a year more", asking(client, "/jobs", job(100, 50_000, 51)), "1,000,000,000")
    yield Step("100 jobs waiting", lambda: "".join(asking(client, "/jobs", job(1, 1))() for _ in range(100)))
    yield Step("one more", asking(client, "/jobs", job(1, 1)), "100 jobs")


def searches(client: TestClient) -> Steps:
    def search(candidates: int, replicates: int) -> object:
        plan = {"goal": "frontier", "vary": [{"key": "multiplier"}], "candidates": candidates}
        return TRL | {"replicates": replicates, "search": plan}

    yield Step(
        "A search of a million replicate-years: its first 3 batches",
        running(client, "/searches", search(1000, 12_500), 3),
    )
    yield Step("a replicate more", asking(client, "/searches", search(1, 12_501)), "1,000,000")
    yield Step(
        "A search of 20,000 candidates: its first 3 batches", running(client, "/searches", search(20_000, 200), 3)
    )
    yield Step("one more", asking(client, "/searches", search(20_001, 1)), "20000")


def exports(client: TestClient) -> Steps:
    yield Step("A job of 2 million values for R", running(client, "/jobs", job(25, 2500)))
    eighth = "columns=catch_lowest"
    for ending in ("slick", "flr.csv"):
        yield Step(f"  as {ending}", asking(client, f"/jobs/1/table.{ending}?{eighth}"))
    yield Step("a statistic more", asking(client, f"/jobs/1/table.slick?{eighth}&columns=catch_long_term"), "2,000,000")
    body = TRL | {"replicates": 2000, "rules": [{"set": {"multiplier": multiplier}} for multiplier in (0.8, 0.9, 1)]}
    yield Step("Slick with nearly 10 million yearly values", asking(client, "/table.slick", body))


def meeting(client: TestClient) -> Steps:
    def rule(number: int) -> dict[str, object]:
        return {"name": f"Rule {number}", "set": {"multiplier": 0.5 + number / 1000}}

    def each(path: str, bodies: Iterable[object]) -> Callable[[], str]:
        def call() -> str:
            return "".join(client.cookies.clear() or asking(client, path, body)() for body in bodies)  # type: ignore[func-returns-value]

        return call

    client.post("/meetings", json=TRL | {"title": "Full", "sectors": ["All"], "shortlist": [{}]})
    seat = {"code": client.get("/meetings/1").json()["code"], "sector": "All"}
    yield Step("A meeting: 100 proposals", each("/meetings/1/proposals", map(rule, range(99))))
    yield Step("one more", each("/meetings/1/proposals", [rule(99)]), "100 proposals")
    yield Step("  200 people joining", each("/seat", (seat | {"name": name} for name in named(200))))
    yield Step("one more", each("/seat", [seat | {"name": "Late"}]), "200 people")
    yield Step("  its board", asking(client, "/meetings/1"))
    yield Step("Saving 200 rules", each("/fisheries/trl/rules", map(rule, range(200))))
    yield Step("one more", each("/fisheries/trl/rules", [rule(200)]), "200 saved rules")
    yield Step("  in Compare", asking(client, "/compare", TRL))


TRIALS: tuple[Trial, ...] = (
    *(tables, workbooks, bodies, fishery_files, long_fishery, many_cells, many_series, many_models, all_at_once),
    *(live, evaluate, many_rules, large_jobs, searches, exports, meeting),
)
