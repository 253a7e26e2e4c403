"""Every real assessment in ../shared/data, from its files to a tuned rule and a brief.

`python -m benchmarks.imports WORD ...` takes only those whose name has one of the words.
"""

import base64
import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import httpx2

import hcrlab
from benchmarks.harness import SHARED, report, seconds, server
from hcrlab.importing.files import open_source
from hcrlab.importing.readers import read_source
from hcrlab.importing.source import SelectionError
from hcrlab.importing.trajectory import worst_gap
from hcrlab.loading.archive import to_archive

DATA = SHARED / "data"
AT_AGE = (
    *("asap-haddock/BASE_3.RDAT", "cod-north-sea-2021/fit.rds", "cod-north-sea-2021/stk.rds"),
    *("herring-north-sea-sam/fit.Rdata", "sole-forecast-2023/aap.rda", "taf-cod-2016", "wham-yellowtail"),
    *("eqsim-saithe/icesStocks.rda", "ices-stocks-2021/stocks.Rdata"),
)
RISK = 0.05
IMPORT_SECONDS, TUNE_MILLISECONDS = 10, 300


def models() -> Iterator[tuple[str, Path, list[str]]]:
    """Each one's name, its source, and the options that pick it."""
    for path in sorted((DATA / "stock-synthesis").rglob("Report.sso*")):
        yield path.parent.relative_to(DATA).as_posix(), path.parent, []
    for name in AT_AGE:
        path, stocks = DATA / "ices" / name, []
        try:
            read_source(open_source(path))
        except SelectionError as error:
            stocks = error.choices
        yield from [(f"ices/{name} {stock}", path, ["--select", stock]) for stock in stocks] or [
            (f"ices/{name}", path, [])
        ]


def tune_milliseconds(client: httpx2.Client, fishery: hcrlab.Fishery) -> list[float]:
    """Of the usual rule, and then of the one that forecasts, if it suits."""
    upload = {"name": "fishery.zip", "content": base64.b64encode(to_archive(fishery)).decode()}
    name = client.post("/api/v1/fishery-files", json=upload).raise_for_status().json()["name"]
    rules = [(None, "multiplier", 0.9), *[("target-f", "f_target", 0.2)] * fishery.context.assessable]
    return [drag_milliseconds(client, name, *rule) for rule in rules]


def drag_milliseconds(client: httpx2.Client, name: str, rule: str | None, slider: str, start: float) -> float:
    """A request during a drag: the verdict and the two charts, for a changed rule each time."""
    steps = itertools.count()

    def move(replicates: int | None = None) -> httpx2.Response:
        body = {
            "fishery": name,
            "rule": rule,
            "set": {slider: start + next(steps) / 100},
            "against": {"rule": "current-tac"},
        }
        asked = {"figures": ["tradeoff", "worms"], "statistics": [], "replicates": replicates}
        return client.post("/api/v1/evaluate", json=body | asked).raise_for_status()

    preview = move().json()["preview_replicates"]
    move(preview)
    return 1e3 * statistics.median(seconds(lambda: move(preview)) for _ in range(5))


def row(client: httpx2.Client, source: Path, options: list[str], folder: Path) -> tuple[str, list[float]]:
    """The cells of one model, and its times if it was imported."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "hcrlab", "import", str(source), "--out", str(folder / "fishery"), *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    taken = time.perf_counter() - start
    if done.returncode == 2:
        return f"refused: {done.stderr.strip()} | | | | |", []
    done.check_returncode()
    fishery = hcrlab.load(folder / "fishery")
    assert fishery.definition.imported is not None
    (run,) = fishery.definition.imported.oms.values()
    ours, theirs = (dict(zip(run.years, line, strict=True)) for line in (run.ssb, run.source_ssb))
    step = f"{worst_gap(dict(zip(run.years, run.stepped, strict=True)), theirs)[0]:.1e}" if run.stepped else ""
    msy = f"{run.msy / run.source_msy - 1:+.1%}" if run.source_msy else ""
    if run.source_msy and run.msy_steps:
        msy += f", {run.msy_steps[-1].landings / run.source_msy - 1:+.1%} left"
    (tuned,) = hcrlab.tune_to_same_risk(fishery, ["follow-level"], risk=RISK).rules
    hcrlab.write_brief(folder / "brief.html", fishery, {"Tuned": fishery.rule("follow-level", **tuned.parameters)})
    tune = tune_milliseconds(client, fishery)
    risk = f"{tuned.risk:.1%}"
    if not tuned.reached:
        unfished = hcrlab.evaluate(fishery, "no-fishing").statistics["risk_limit_years"].mean
        risk = f"{unfished:.1%} even unfished" if unfished > RISK else f"{risk}, at best"
    drags = "; ".join(f"{one:.0f}" for one in tune)
    return f"{worst_gap(ours, theirs)[0]:.1e} | {step} | {msy} | {risk} | {taken:.1f} | {drags}", [taken, *tune]


def main(words: Sequence[str] = ()) -> None:
    if not DATA.is_dir():
        print(f"There is no {DATA}, so there is nothing to import.")
        return
    print("| Model | Error | One-year step | MSY | Tuned risk | Import (s) | Tune (ms) |\n" + "|---" * 7 + "|")
    times = []
    with server() as running, httpx2.Client(base_url=running.url, trust_env=False, timeout=600) as client:
        for name, source, options in models():
            if not words or any(word in name for word in words):
                with tempfile.TemporaryDirectory() as folder:
                    cells, taken = row(client, source, options, Path(folder))
                print(f"| {name} | {cells} |", flush=True)
                times += [taken] * bool(taken)
    if times:
        report(f"The slowest of {len(times)} imports", max(one[0] for one in times), "s", IMPORT_SECONDS)
        report("The slowest answer to a slider, median", max(one[1] for one in times), "ms", TUNE_MILLISECONDS)
    if forecasting := [one[2] for one in times if len(one) > 2]:
        report("The same with target-f", max(forecasting), "ms", TUNE_MILLISECONDS)


if __name__ == "__main__":
    main(sys.argv[1:])
