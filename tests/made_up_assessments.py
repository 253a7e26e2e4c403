"""One made-up assessment, worked out in a plain loop, and written in each format that has tables by year and age."""

import gzip
import math
import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hcrlab.arrays import Floats

YEARS, AGES = range(2001, 2014), range(1, 5)  # the last year has numbers, but no catch
M_FIRST, F_FIRST = 0.4, 0.25  # the shares of M and of F that come before spawning
CATCHABILITY, SURVEY_TIME = np.array([0.02, 0.04, 0.05, 0.05]), 0.6
_STEP = np.arange(len(YEARS))[:, None]
M = np.tile([0.4, 0.3, 0.2, 0.2], (len(YEARS), 1))
F = np.array([0.1, 0.6, 1.0, 0.9]) * (0.4 + 0.15 * np.sin(_STEP))
MASS = np.array([0.2, 0.7, 1.4, 2.6]) * (1 + 0.1 * np.cos(2 * _STEP))
MATURITY = np.tile([0.0, 0.4, 0.9, 1.0], (len(YEARS), 1))
LANDED = np.tile([0.2, 0.8, 1.0, 1.0], (len(YEARS), 1))
LANDED_MASS, DISCARD_MASS = 1.3 * MASS, 0.8 * MASS
CATCH_MASS = LANDED * LANDED_MASS + (1 - LANDED) * DISCARD_MASS
N = np.zeros_like(M)
N[0], N[:, 0] = [0, 6000, 3000, 2500], 10_000 * np.exp(0.4 * np.sin(2.3 * _STEP[:, 0]))
for _year in range(len(YEARS) - 1):
    for _age in range(4):
        N[_year + 1, min(_age + 1, 3)] += N[_year, _age] * math.exp(-F[_year, _age] - M[_year, _age])
CAUGHT = N * F / (F + M) * (1 - np.exp(-F - M))
LANDINGS, CATCH = (CAUGHT * LANDED * LANDED_MASS).sum(axis=1), (CAUGHT * CATCH_MASS).sum(axis=1)
SURVEY = CATCHABILITY * N * np.exp(-(F + M) * SURVEY_TIME) * np.exp(0.2 * np.cos(1.7 * _STEP))
COVARIANCE = 0.04 * (0.5 + 0.5 * np.eye(7))  # of ln N at four ages, and ln F in three states


def ssb(f_first: float = F_FIRST, fishing: Floats = F) -> Floats:
    spawners: Floats = (N * MASS * MATURITY * np.exp(-f_first * fishing - M_FIRST * M)).sum(axis=1)
    return spawners


@dataclass
class R:
    """An R object with attributes. With no value it is an S4 object."""

    value: Any
    attributes: dict[str, Any] = field(default_factory=dict)


def ints(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)


def _text(text: str) -> bytes:
    return ints(9, len(text.encode())) + text.encode()


def _pairs(values: dict[str, Any]) -> bytes:
    return b"".join(ints(2 | 1024, 1) + _text(key) + _item(value) for key, value in values.items()) + ints(254)


def _item(value: Any) -> bytes:
    """As R's serialize() writes it. Bytes stand for themselves."""
    value, attributes = (value.value, dict(value.attributes)) if isinstance(value, R) else (value, {})
    if isinstance(value, bytes):
        return value
    if isinstance(value, dict):
        value, attributes["names"] = tuple(value.values()), list(value)
    value = [value] if isinstance(value, str) else value
    if value is None:
        kind, body = 25, b""
    elif isinstance(value, tuple):
        kind, body = 19, ints(len(value)) + b"".join(map(_item, value))
    elif isinstance(value, list) and isinstance(value[0], str):
        kind, body = 16, ints(len(value)) + b"".join(map(_text, value))
    else:
        array = np.asarray(value, ">f8")
        attributes |= {"dim": array.shape and list(array.shape)} if array.ndim > 1 else {}
        kind, body = 14, ints(array.size) + array.tobytes("F")
    return ints(kind | 512 * bool(attributes)) + body + (_pairs(attributes) if attributes else b"")


def rds(value: Any, packed: bool = True) -> bytes:
    content = b"X\n" + ints(2, 0x40000, 0x20300) + _item(value)
    return gzip.compress(content) if packed else content


def rdata(**objects: Any) -> bytes:
    return b"RDX2\n" + rds(_pairs(objects), packed=False)


def quantity(table: Floats, unit: str = "NA") -> R:
    """An FLQuant, from (year), (year, age) or (iteration, year, age)."""
    array = np.array(table[:, None] if table.ndim == 1 else table, ndmin=3).T
    ages = ["all"] if table.ndim == 1 else list(map(str, AGES))
    labels = {"age": ages, "year": list(map(str, YEARS))}
    return R(array[:, :, None, None, None], {"dimnames": labels, "units": unit, "class": "FLQuant"})


def uncaught(table: Floats) -> Floats:
    return np.concatenate([table[:-1], np.full_like(table[-1:], np.nan)])


def flstock(**changes: Any) -> R:
    """A slot's name has _ in place of its dot."""
    caught = {"catch": CATCH, "catch_n": CAUGHT, "catch_wt": CATCH_MASS, "landings": LANDINGS}
    caught |= {"landings_n": CAUGHT * LANDED, "landings_wt": LANDED_MASS, "discards": CATCH - LANDINGS}
    caught |= {"discards_n": CAUGHT * (1 - LANDED), "discards_wt": DISCARD_MASS}
    slots: dict[str, Any] = {name: uncaught(table) for name, table in caught.items()}
    slots |= {"stock_n": N, "stock_wt": MASS, "m": M, "mat": MATURITY, "harvest": quantity(F, "f")}
    slots |= {"m_spwn": np.full_like(M, M_FIRST), "harvest_spwn": np.full_like(M, F_FIRST), "class": "FLStock"}
    slots |= {"range": R([4, 2, 3], {"names": ["plusgroup", "minfbar", "maxfbar"]})} | changes
    return R(None, {k.replace("_", "."): quantity(v) if isinstance(v, np.ndarray) else v for k, v in slots.items()})


SAM_F = F[:, [0, 1, 2, 2]]  # the last two ages share a state
# Bytecode with a list among its constants, which holds more bytecode; an unbound value; and the base namespace.
_CODE = ints(13, 1, 12)
_COMPILED = ints(21, 1) + _CODE + ints(1, 19, 19, 1, 21, 1) + _CODE + ints(1, 6, 254, 0, 252, 0, 250)


def sam_fit(**changes: dict[str, Any]) -> R:
    """Its maturity is estimated, and so is not that of its data."""
    rows = [(year, fleet, age) for year in YEARS for fleet in (1, 2) for age in AGES if (year, fleet) != (YEARS[-1], 1)]
    observed = [(CAUGHT if fleet == 1 else SURVEY)[year - YEARS[0], age - 1] for year, fleet, age in rows]
    data = {"years": list(YEARS), "fleetTypes": [0, 2], "sampleTimes": [0, SURVEY_TIME], "aux": np.array(rows)}
    data |= {"logobs": np.log(observed), "natMor": M, "propMat": MATURITY / 2, "stockMeanWeight": MASS}
    data |= {"propF": np.full_like(M, F_FIRST), "propM": np.full_like(M, M_FIRST), "landFrac": LANDED[:-1, :, None]}
    masses = {"catchMeanWeight": CATCH_MASS, "landMeanWeight": LANDED_MASS, "disMeanWeight": DISCARD_MASS}
    data |= {name: table[:-1, :, None] for name, table in masses.items()}
    none = [-1] * 4
    conf = {"minAge": 1, "maxAge": 4, "maxAgePlusGroup": [1, 1], "fbarRange": [2, 3], "matureModel": 1}
    conf |= {"keyLogFsta": [[0, 1, 2, 2], none], "keyLogFpar": [none, [0, 1, 2, 2]], "keyQpow": [none, none]}
    logits = np.tile([-40, math.log(0.4 / 0.6), math.log(9), 40], (len(YEARS) + 10, 1))
    estimates = {"logN": np.log(N.T), "logF": np.log(F.T[:3]), "logitMO": logits, "logSdLogN": np.log([0.5, 0.1])}
    value = R(np.log(ssb(fishing=SAM_F)), {"names": ["logssb"] * len(YEARS)})
    parts: dict[str, dict[str, Any]] = {
        "data": data,
        "conf": conf | {"keyVarLogN": [0, 1, 1, 1]},
        "pl": estimates | {"logFpar": np.log(CATCHABILITY[:3])},
        "sdrep": {"value": value, "covY": COVARIANCE, "pdHess": 1},
        "opt": {"convergence": 0},
        "obj": {"fn": _COMPILED},
    }
    return R({name: part | changes.get(name, {}) for name, part in parts.items()}, {"class": "sam"})


def csv(table: Floats, headers: str = "1,2,3,4+") -> bytes:
    rows = (",".join(map(str, [year, *np.atleast_1d(row)])) for year, row in zip(YEARS, table, strict=False))
    return "\n".join([f"Year,{headers}", *rows, ""]).encode()


def taf_files() -> dict[str, bytes]:
    data = {"wstock": MASS, "maturity": MATURITY, "natmort": M, "propm": M * 0 + M_FIRST, "propf": M * 0 + F_FIRST}
    caught = {"catage": CAUGHT, "latage": CAUGHT * LANDED, "wcatch": CATCH_MASS, "wlandings": LANDED_MASS}
    data |= {name: table[:-1] for name, table in (caught | {"wdiscards": DISCARD_MASS}).items()} | {"acoustic": SURVEY}
    return {f"data/{name}.csv": csv(table) for name, table in data.items()} | {
        "data/surveytime.csv": b"acoustic\n0.5\n0.7\n",
        "output/natage.csv": csv(N),
        "output/fatage.csv": csv(F[:-1]),
        "output/summary.csv": csv(ssb(), "SSB"),
    }


def _lines(rows: Any) -> str:
    return "".join(" ".join(map(str, np.atleast_1d(row))) + "\n" for row in rows)


def lowestoft(code: int, layout: int, rows: Any) -> bytes:
    return f"Made up\n1 {code}\n{YEARS[0]} {YEARS[-1]}\n1 4\n{layout}\n{_lines(rows)}A note\n".encode()


def lowestoft_survey() -> bytes:
    """Its effort is 2, and its first value is missing."""
    rows = np.column_stack([np.full(len(YEARS), 2), 2 * SURVEY])
    rows[0, 1] = -1
    return f"Made up\n101\nAcoustic\n{YEARS[0]} {YEARS[-1]}\n1 1 0.5 0.7\n1 4\n{_lines(rows)}".encode()


def asap_input() -> bytes:
    """With one fleet, one block of selectivity, one table of masses and one survey."""
    count, total = len(YEARS), SURVEY.sum(axis=1, keepdims=True)
    survey = np.column_stack([YEARS, total, total * 0 + 0.2, SURVEY / total, total * 0 + 50])
    parts = [[count, YEARS[0], 4, 1, 1, 1], M, [0, M_FIRST], MATURITY, [1], MASS, [1] * (6 + count + 1 + 40 + 7)]
    parts += [np.zeros((count, 14)), [2, 2, 1, 1 + 12 * SURVEY_TIME, -1, 1, 1, 4, 1, 1], [1] * 40, survey]
    return ("# ASAP VERSION 3.0\n" + "# Next\n".join(map(_lines, parts)) + "# Survey Names\nAcoustic\n").encode()


def _printed(value: Any) -> str:
    if isinstance(value, dict):
        members = "\n, ".join(f"{key} = {_printed(member)}" for key, member in value.items())
        return f"structure(list(\n{members}),\n.Names = {_printed(list(value))})"
    if isinstance(value, str):
        return f'"{value}"'
    array = np.asarray(value)
    cells = ", ".join(f'"{cell}"' if isinstance(cell, str) else f"{cell:.6e}" for cell in array.ravel("F"))
    if array.ndim < 2:
        return f"c({cells})"
    labels = ", ".join(_printed(list(map(str, span))) for span in (YEARS, AGES))
    return f"structure(c({cells}),\n.Dim = c{array.shape},\n.Dimnames = list({labels}))"


def rdat(**changes: Any) -> bytes:
    """With two fleets, of which only the first discards."""
    fishing = {"FAA.directed.fleet1": F * LANDED / 4, "FAA.discarded.fleet1": F * (1 - LANDED)}
    fishing |= {"FAA.directed.fleet2": F * LANDED * 3 / 4, "FAA.discarded.fleet2": F * 0}
    masses = {"WAA.ssb": MASS, "WAA.catch.fleet1": LANDED_MASS * 1.3, "WAA.catch.fleet2": LANDED_MASS * 0.9}
    control = {"index.units.aggregate": [2], "index.month": [1 + 12 * SURVEY_TIME], "index.sel.choice": [-1]}
    report = {
        "info": {"program": "ASAP3"},
        "options": {"isfecund": 0, "frac.yr.spawn": M_FIRST},
        "like": {"lk.total": 100},
        "control.parms": control,
        "WAA.mats": masses | {"WAA.discard.fleet1": DISCARD_MASS, "WAA.discard.fleet2": MASS},
        "fleet.FAA": fishing,
        "catch.obs": [LANDINGS * 0.325, LANDINGS * 0.675],
        "SR.parms": {"SR.alpha": 12_000, "SR.beta": 1500, "SR.steepness": 0.8},
        "SR.resids": {"logR.dev": [0.3, -0.3]},
        "index.obs": {"ind01": SURVEY.sum(axis=1)},
        "index.year": {"ind01": list(YEARS)},
        "index.sigma": {"ind01": [0.1]},
    }
    report |= {"N.age": N, "F.age": F, "M.age": M, "maturity": MATURITY, "SSB": ssb(M_FIRST)}
    report |= {"index.sel": [CATCHABILITY / 0.05], "q.indices": [0.05]} | changes
    return f"### This file written with ADMB2R version 1.15\n{_printed(report)}\n".encode()
