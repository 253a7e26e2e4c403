"""Tidy CSV: a row for each rule, operating model and statistic."""

import csv
import io
import re

from hcrlab.exports.table import PerformanceTable
from hcrlab.summary import Summary


def to_csv(table: PerformanceTable) -> bytes:
    provenance = table.provenance()
    same = [inert(str(value)) for value in provenance.values()]
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(["rule", "om", "statistic", "label", "unit", *Summary._fields, *provenance, "error"])
    for rule, om, about, summary in table.rows():
        unit = "fraction" if about.unit == "%" else inert(about.unit)
        writer.writerow((inert(rule.label), om, about.key, inert(about.label), unit, *summary, *same, ""))
    blank = [""] * (4 + len(Summary._fields))
    writer.writerows(
        (inert(rule.label), *blank, *same, inert(why)) for rule, why in table.rules if isinstance(why, str)
    )
    # Without the byte-order mark, Excel reads UTF-8 in the local code page.
    return out.getvalue().encode("utf-8-sig")


def inert(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula.

    One that splits on semicolons or tabs pays no heed to our quotes, so a cell may also start within the text.
    """
    return re.sub(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[=+\-@])""", "'", text)
