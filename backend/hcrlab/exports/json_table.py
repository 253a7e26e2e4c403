"""JSON: {"rules": [{"name", "statistics", ...}]}, in the order asked for."""

import orjson

from hcrlab.building.cautions import caveat, warnings_of
from hcrlab.exports.table import PerformanceTable

NOTHING: dict[str, object] = {"statistics": {}, "by_om": {}, "warnings": []}


def to_json(table: PerformanceTable) -> bytes:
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
        }
        for candidate, scores in table.rules
    ]
    return orjson.dumps({"rules": rules, "provenance": table.provenance(), "caveat": caveat(table.futures.fishery)})
