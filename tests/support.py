"""Helpers that several test modules use."""

import copy
import csv
import io
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from hcrlab import Fishery
from hcrlab.jobs import leases
from hcrlab.jobs.worker import BatchWorker
from hcrlab.rules import Observations
from tests.forking import Forked

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
HCRLAB = [sys.executable, "-m", "hcrlab"]
# Chromium with no other host to find, and without the pages of its own that cost seconds for each window.
LEAN = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess",
    "--disable-gpu",
    "--disable-software-rasterizer",
    # A page is gone before it would pay to optimise its scripts, or to collect their garbage early.
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode --single-threaded-gc --min-semi-space-size=64 "
    "--initial-old-space-size=1024",
]

NO_ERROR = {"recruitment_variation": 0, "survey_error": 0, "cpue_error": 0} | {
    f"implementation_error.{fleet}": 0 for fleet in ("tib", "tvh", "png")
}


def edited(fishery, changes=None, **columns):
    """A copy of a fishery, with dotted keys of its definition set (None removes one) and columns replaced."""
    document = copy.deepcopy(fishery.document)
    for path, value in (changes or {}).items():
        *parents, key = path.split(".")
        table = document["definition"]
        for parent in parents:
            table = table.setdefault(parent, {})
        table.pop(key) if value is None else table.update({key: value})
    document["history"] |= columns
    return Fishery(**document)


def observations(fishery, catch, tac=None, last_year=2014, **indices):
    """One replicate. Series are lined up on their last year, and are missing before their first."""
    years = max(map(len, [catch, tac or [], *indices.values()]))

    def column(values):
        return np.array([np.nan] * (years - len(values)) + list(values), dtype=float)[:, None]

    series = {name: column(indices.get(name, [])) for name in fishery.context.indices}
    return Observations.of(fishery.context, last_year + 1 - years, column(catch), column(tac or catch), series)


def run_cli(*arguments, cwd=None, **environment):
    return subprocess.run(
        [*HCRLAB, *map(str, arguments)], capture_output=True, text=True, cwd=cwd, env=os.environ | environment
    )


@contextmanager
def serving(data_dir, *arguments, port=0, whole_clouds=False, **environment):
    """A real `hcrlab serve` on a loopback port. Its clouds of rules have their fewest points, unless `whole_clouds`."""
    command = ["serve", "--port", str(port), *(arguments or ["--no-browser"])]
    env = os.environ | {"HCRLAB_DATA_DIR": str(data_dir), "HCRLAB_PROCESSES": "1"} | environment
    with Forked("hcrlab", command, env, patches={} if whole_clouds else {"hcrlab.tuning.cloud.WORK": 0}) as process:
        try:
            said = ""
            for line in process.stdout:
                said += line
                if found := re.search(r"ready at (http://\S+:(\d+))/", line):
                    break
            else:
                raise AssertionError(f"the server stopped, having said: {said}")
            yield SimpleNamespace(url=found[1], port=int(found[2]), process=process, said=said)
        finally:
            process.terminate()


def work_through(store, max_batches=10**6):
    """Do waiting batches here and now."""
    worker = BatchWorker(store, "test")
    while max_batches and (waiting := leases.waiting(store, 1)):
        worker.do(waiting[0])
        max_batches -= 1


def table_of(projection, replicate, year):
    """What was known in one future when the TAC of `year` was set."""
    context = projection.record.context
    seen = projection.record.available(year - 1 - context.first_year)
    series = {"catch": seen.catch, "tac": seen.tac, **seen.indices, **seen.estimates}
    cells = {
        name: [*values[:, replicate], *[None] * (len(seen.catch) - len(values))] for name, values in series.items()
    }
    return {"year": list(range(context.first_year, year)), **cells}


def formulas_in(text):
    """The cells of a CSV that a spreadsheet would run, if it split on commas, semicolons or tabs."""
    cells = (cell for mark in ",;\t" for row in csv.reader(io.StringIO(text), delimiter=mark) for cell in row)
    return [cell for cell in cells if re.match(r"\s*[=+\-@]", cell) and not re.fullmatch(r"-[\d.e+-]+", cell)]
