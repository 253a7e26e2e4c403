"""Fuzzes the table reader, the fishery loader or the readers of assessments with atheris, which is installed apart.

python -m scripts.fuzz tables|fishery|at-age|stock-synthesis FOLDER [SECONDS]

Anything but an InputError is a fault, and so is a slow answer. FOLDER gets the first input that shows each.
"""

import functools
import gc
import importlib
import json
import random
import re
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from types import FunctionType

import atheris
from pydantic import ValidationError

from hcrlab.building.imported import Choices, assembled
from hcrlab.building.preview import preview
from hcrlab.bundled.example import example_files
from hcrlab.errors import InputError
from hcrlab.fishery.folder import SEEDS
from hcrlab.importing.files import source_of
from hcrlab.importing.readers import read_source
from hcrlab.importing.uploads import Chosen, Upload
from hcrlab.loading import checked
from hcrlab.loading.archive import unzipped, zipped
from hcrlab.loading.files import files_in, files_of
from hcrlab.reading import Options, unpack
from scripts.guessed import in_guessed_roles
from tests import made_up_assessments as made_up

Files = dict[str, bytes]
Target = Callable[[bytes], object]

WATCHED = ("hcrlab.reading", "hcrlab.fishery", "hcrlab.importing", "hcrlab.building", "hcrlab.loading")
SLOW = 5.0  # seconds
WORKBOOKS = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / "tables"
TABLES = (
    "# A note\nSeason;Landings (kg);CPUE\n2003/04;1.400,5;1,2\n2004/05;NA;0,9\n",
    "year,fleet,value,unit\n2001,trawl,3,t\n2001,pot,4,kg\n2002,trawl,5,t\n",
    "year\t1\t2\t3+\n2001\t0.1\t0.5\t0.4\n2002\t0.2\t0.5\t0.3\n",
    'age,"mass, kg",maturity\n1,0.2,0%\n2,0.5,50%\n3+,1,100%\n',
    "year,series,length,value\n2001,a,10-20,3\n2001,a,20-30,4\n2002,a,10-20,1\n",
    "series 2001 2002 2003\ncatch 1 2 3\ncpue 1e-3 . 2\n",
)
# Each is read as it stands and with its choices, which are mutated too: they are the first line, as JSON.
CHOICES = (
    (
        {"keep": {"Species": ["Cod"]}, "add_up": True, "series_by": ["Port"], "sum_without": "blanks"},
        "Landings (thousands)\nYear,Month,Species,Port,Pounds,Status\n2001,1,Cod,A,5,\n2001,2,Cod,A,0,c\n"
        "2001,1,Cod,B,(1),\n2002*,1,Eel,All,7 p,\n(1) Confidential\n",
    ),
    (
        {"keep": {"geo": ["DK", "IE"]}, "add_up": True, "sum_without": "confidential"},
        "species,unit,geo\\TIME_PERIOD\t2001\t2002\nCOD,TLW,DK\t1.5\t2 ep\nCOD,TLW,IE\t: c\t<0.5\nCOD,TLW,EU28\t3\t4\n",
    ),
    (
        {"header_row": 1, "header_rows": 3, "season": "second", "decimal": "point"},
        "Year,Trawl,,SSB,High,Low\n,Landings,Discards,,,\nyr,t,kg,kt,,\n2001/02,5,1,9,10,8\n2002/03,6,x,9,10,8\n",
    ),
    (
        {"year_column": "time", "add_up": True, "encoding": "cp1252"},
        "time,area,catch,catch unit\nUTC,,,\n2001-01-16T00:00:00Z,27.4,5,kg\n2001-02-16T00:00:00Z,27.7,6,kg\n",
    ),
    ({"add_up": True}, "Catch (t)\nYear,Jan,Feb,Mar,Apr,Total\n2001,1,2,x,4,9\n2002,1,2,3,4,10\nMax,1,2,3,4,9\n"),
    ({"add_up": True}, "Country,Unit,[2001],S,[2002],S\nPeru,TLW,1,E,0,Q\nChile,TLW,2,,0,...\n"),
)
NUMBERS = ("0", "-1", "1", "2", "0.5", "200", "9999", "1e308", "-1e308", "1e-320", "nan", "inf", "9" * 400, "9" * 5000)
VALUES = (*NUMBERS, '""', '"x"', "[]", "[[]]", "[0]", "{}", "true", "null", "1979-05-27", '"\\ud800"', "²", "٣", "\0")
PARTS = (
    rb"-?\d[\d.]*(?:e-?\d+)?",
    rb'"[^"\n]*"',
    rb"\[[^\[\]\n]*\]",
    rb"\{[^{}\n]*\}",
    rb"(?<== ).*",
    rb"\w+",
    rb".*\n",
)


def tables() -> list[tuple[Target, bytes]]:
    def read(content: bytes) -> object:
        return [table.model_dump_json() for table in preview([Upload.model_construct(name="t", content=content)])]

    def choose(content: bytes) -> object:
        choices, _, text = content.partition(b"\n")
        try:
            options = Options.model_validate_json(choices)
        except ValidationError:
            options = Options()
        read(text)
        chosen = Chosen.of([in_guessed_roles("t", text, options)])
        return [column.tonnes() for column in chosen.yearly if column.use.role == "catch"]

    ods = unpack("", (WORKBOOKS / "history.ods").read_bytes())
    seeds = [*(text.encode() for text in TABLES * 6), TABLES[0].encode("utf-16")]
    seeds += [made_up.lowestoft(4, 1, made_up.MASS), made_up.lowestoft_survey()]
    seeds += [path.read_bytes() for path in sorted(WORKBOOKS.iterdir())]
    chosen = [(choose, f"{json.dumps(options)}\n{text}".encode()) for options, text in CHOICES]
    inner = (lambda content: read(zipped(ods | {"content.xml": content})), ods["content.xml"])
    return [*((read, seed) for seed in seeds), inner, *chosen * 6]


def fishery() -> list[tuple[Target, bytes]]:
    def load(files: Files) -> object:
        return files_of(checked(files).result())

    def replacing(files: Files, name: str) -> tuple[Target, bytes]:
        return lambda content: load(files | {name: content}), files[name]

    folders = [example_files(), example_files(fitted=False), files_in(SEEDS / "nightingale")]
    long_run = importlib.import_module("tests.science.test_import_pipeline").made_up(1930)
    folders.append(files_of(assembled([long_run], Choices())))
    archive = (lambda content: load(unzipped("f.zip", content)), zipped(folders[0]))
    return [archive, *(replacing(files, name) for files in folders for name in (*files, "fishery.toml"))]


def at_age() -> list[tuple[Target, bytes]]:
    def replacing(files: Files, name: str) -> tuple[Target, bytes]:
        return lambda content: read_source(source_of("s", files | {name: content})), files[name]

    saved = {"a.rds": made_up.rds(made_up.flstock(), packed=False), "b.rda": made_up.rdata(fit=made_up.sam_fit())}
    alone = [replacing({name: seed}, name) for name, seed in (saved | {"c.rdat": made_up.rdat()}).items()]
    beside = {"in.dat": made_up.asap_input(), "lf.dat": made_up.lowestoft(1, 1, made_up.LANDED)}
    tables = made_up.taf_files() | beside
    names = (*beside, "output/natage.csv", "output/fatage.csv", "data/surveytime.csv", "data/acoustic.csv")
    surveyed = {"a.rds": saved["a.rds"], "survey.dat": made_up.lowestoft_survey()}
    return [*alone * 2, *(replacing(tables, name) for name in names), replacing(surveyed, "survey.dat")]


def stock_synthesis() -> list[tuple[Target, bytes]]:
    def read(content: bytes) -> object:
        return assembled([read_source(source_of("run", {"Report.sso": content}))], Choices())

    report = importlib.import_module("tests.science.made_up_report").report
    return [(read, text.encode()) for text in (report(), report(curve=9, old=True))]


def mutate(starts: list[bytes], data: bytes, max_size: int, seed: int) -> bytes:
    """Changed bytes seldom parse, so mostly a whole number, value, word or line is changed."""
    chance = random.Random(seed)
    data = chance.choice(starts) if chance.random() < 0.4 else data  # libFuzzer drops seeds that cover the same lines
    content = data[1:]
    parts = list(re.finditer(chance.choice(PARTS[:1] * 3 + PARTS), content))
    if not parts or chance.random() < 0.3:
        return data[:1] + bytes(atheris.Mutate(content, max_size - 1))
    part, other = chance.choice(parts), chance.choice(parts)[0]
    new = chance.choice([b"", other, part[0] + other, chance.choice(NUMBERS).encode(), chance.choice(VALUES).encode()])
    return (data[:1] + content[: part.start()] + new + content[part.end() :])[:max_size]


def main(which: str, folder: str, seconds: str = "180") -> None:
    targets = {"tables": tables, "fishery": fishery, "at-age": at_age, "stock-synthesis": stock_synthesis}[which]()
    # Function by function, since numba cannot compile a kernel that has been instrumented.
    for item in gc.get_objects():
        if type(item) is FunctionType and str(item.__module__).startswith(WATCHED):
            atheris.instrument_func(item)
    corpus = Path(folder, "corpus")
    corpus.mkdir(parents=True, exist_ok=True)
    starts = [bytes([number]) + seed for number, (_, seed) in enumerate(targets)]
    for number, data in enumerate(starts):
        (corpus / f"seed-{number}").write_bytes(data)

    def one(data: bytes) -> None:
        number, start, fault, story = sum(data[:1]) % len(targets), time.process_time(), "", ""
        try:
            targets[number][0](data[1:])
        except InputError:
            pass
        except Exception as error:
            place = [frame for frame in traceback.extract_tb(error.__traceback__) if "hcrlab" in frame.filename][-1]
            fault, story = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}", traceback.format_exc()
        fault = fault or f"slow-{number}" * (time.process_time() - start > SLOW)
        if fault and not Path(folder, fault).exists():
            Path(folder, fault).write_bytes(data)
            print(f"FAULT {fault}, from seed {number}\n{story}", flush=True)

    options = [f"-max_total_time={seconds}", "-max_len=60000", "-timeout=60", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(corpus), *options], one, custom_mutator=functools.partial(mutate, starts))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
