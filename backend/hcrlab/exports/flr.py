"""FLR's long table: a row for each operating model, rule, statistic and replicate."""

import csv
import io

from hcrlab.exports.csv_table import inert
from hcrlab.exports.each_future import MAX_VALUES, check_size, distinct
from hcrlab.exports.table import PerformanceTable
from hcrlab.performance.statistics import WORST_YEAR


def to_flr(table: PerformanceTable) -> bytes:
    """Every statistic if they fit, and otherwise those on screen. With no byte-order mark, which R would keep."""
    futures = table.futures
    check_size(futures, len(table.rules), table.view)
    fits = len(table.rules) * futures.count * len(table.statistics) <= MAX_VALUES
    statistics, period = table.statistics if fits else table.columns, f"{table.years[0]}-{table.years[-1]}"
    out = io.BytesIO()
    out.write(b"om,mp,statistic,name,year,iter,data\n")
    for name, (_, scores) in zip(distinct(inert(rule.label) for rule, _ in table.rules), table.rules, strict=True):
        if isinstance(scores, str):
            out.writelines(f"{_row(om, name, 'failed', inert(scores), period)},NA,NA\n".encode() for om in futures.oms)
            continue
        for about in statistics:
            label = inert(about.label) + " (of the pooled models)" * (about.key == WORST_YEAR)
            for om, values in zip(futures.oms, scores.per_future(about.key).tolist(), strict=True):
                start = _row(om, name, about.key, label, period)
                out.write("".join(f"{start},{n},{value!r}\n" for n, value in enumerate(values, 1)).encode())
    return out.getvalue()


def _row(*cells: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
