"""Tables as a scientist would upload them."""

import base64
import io
import math

import numpy as np
import xlsxwriter

YEARS, AGES = range(2000, 2016), range(1, 8)
CURVES = {
    "last_age": 12,
    "natural_mortality": 0.3,
    "asymptotic_length": 60,
    "growth_rate": 0.3,
    "mass_coefficient": 0.01,
}
CURVES |= {"maturity_50": 3, "maturity_95": 5, "selectivity_50": 2, "selectivity_95": 4}
TABLE = "Season;Landings (kg);CPUE\n" + "".join(
    f"{2000 + n}/{n + 1:02};{400_000 + 20_000 * n};{2 - 0.1 * n + 0.05 * (n % 2):.2f}\n".replace(".", ",")
    for n in range(12)
)


def upload(name, content):
    return {
        "name": name,
        "content": base64.b64encode(content.encode() if isinstance(content, str) else content).decode(),
    }


def as_guessed(client, files, **changes):
    """The files with each column in the role that the server guessed. `changes` are by a column's heading."""
    for table in client.post("/api/v1/tables", json={"files": files}).json():
        uses = [{"key": c["key"], "role": c["role"]} | changes.get(c["header"], {}) for c in table["columns"]]
        use = {"shape": table["shape"], "columns": [use for use in uses if use["role"]]}
        files[table["file"]].setdefault("tables", {})[table["sheet"]] = use
    return files


def workbook(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def assessed_stock(continuous=True, process_error=0.0):
    """A simulated stock whose biology and selectivity change every year, by a plain loop."""
    random = np.random.default_rng(5)
    tables = {name: [] for name in ("Numbers", "M", "Mass", "Maturity", "F")}
    numbers, catches, spawners = [9000 * math.exp(-0.5 * age) for age in AGES], [], []
    for step, _ in enumerate(YEARS):
        mortality = [0.2 + 0.3 / age + 0.004 * step for age in AGES]
        mass = [0.2 * age**1.3 * (1 + 0.1 * math.sin(step + age)) for age in AGES]
        maturity = [1 / (1 + math.exp(-2 * (age - 3.5 + 0.05 * step))) for age in AGES]
        fishing = [(0.3 + 0.2 * math.sin(step / 2)) / (1 + math.exp(-2 * (age - 2 - 0.08 * step))) for age in AGES]
        for table, row in zip(tables.values(), (numbers, mortality, mass, maturity, fishing), strict=True):
            table.append(row)
        caught, left = 0, []
        for n, m, w, f in zip(numbers, mortality, mass, fishing, strict=True):
            caught += n * w * (f / (f + m) * (1 - math.exp(-f - m)) if continuous else f * math.exp(-m / 2))
            left.append(n * math.exp(-m + process_error * random.normal()) * (math.exp(-f) if continuous else 1 - f))
        catches.append(caught)
        spawners.append(sum(n * w * p for n, w, p in zip(numbers, mass, maturity, strict=True)))
        numbers = [5000 * math.exp(0.5 * random.normal()), *left[:-2], left[-2] + left[-1]]
    sheets = {
        name: [["Year", *AGES], *([y, *row] for y, row in zip(YEARS, rows, strict=True))]
        for name, rows in tables.items()
    }
    sheets["Yearly"] = [["Year", "Catch (t)", "SSB"], *zip(YEARS, catches, spawners, strict=True)]
    return sheets, spawners, catches, numbers
