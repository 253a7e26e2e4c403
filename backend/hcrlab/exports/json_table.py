"""JSON: {"rules": [{"name", "statistics", ...}]}, in the order asked for."""

import orjson

from hcrlab.cautions import caveat, warnings_of
from hcrlab.exports.table import PerformanceTable

NOTHING: dict[str, object] = {"statistics": {}, "by_om": {}, "warnings": []}


def to_json(table: PerformanceTable) -> bytes:
    verdicts = table.finding.verdicts if table.finding else None
    rules = [
        {
            "name": candidate.name,
            "label": candidate.label,
            "family": candidate.rule.family,
            "parameters": candidate.rule.model_dump(),
            "error": scores if isinstance(scores, str) else None,
            **(
                NOTHING
                if isinstance(scores, str)
                else scores.plain() | {"warnings": warnings_of(candidate.rule, scores)}
            ),
            **({} if verdicts is None else {"verdict": verdicts.get(number)}),
        }
        for number, (candidate, scores) in enumerate(table.rules)
    ]
    whole = {"rules": rules, "provenance": table.provenance(), "caveat": caveat(table.futures.fishery)}
    return orjson.dumps(whole, option=orjson.OPT_SERIALIZE_NUMPY)
