"""Tidy CSV: a row for each rule, operating model and statistic."""

import csv
import io

from hcrlab.exports.table import PerformanceTable
from hcrlab.performance.summary import Summary


def to_csv(table: PerformanceTable) -> bytes:
    provenance = table.provenance()
    rows = [
        [rule.label, om, about.key, about.label, "fraction" if about.unit == "%" else about.unit, *summary]
        for rule, om, about, summary in table.rows()
    ]
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(["rule", "om", "statistic", "label", "unit", *Summary._fields, *provenance])
    writer.writerows([inert(cell) for cell in (*row, *provenance.values())] for row in rows)
    # Without the byte-order mark, Excel reads UTF-8 in the local code page.
    return out.getvalue().encode("utf-8-sig")


def inert(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    runs = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if runs else cell
