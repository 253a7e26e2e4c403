"""hcrlab tune --same-risk"""

from collections.abc import Sequence

import orjson

from hcrlab.cli.options import choose_rules
from hcrlab.cli.printing import print_rows
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, quoted
from hcrlab.tuning.same_risk import level


def print_same_risk(
    futures: SimulationSpec, names: Sequence[str], changes: Sequence[str], risk: str, json: bool
) -> None:
    key, equals, typed = risk.partition("=")
    try:
        value = float(typed) if equals else None
    except ValueError:
        raise InputError("--risk", f"{quoted(typed)} is not a number, such as 0.05") from None
    rules = choose_rules(futures.fishery, names, changes) if names or changes else []
    levelled = level(futures, rules, risk=key, value=value)
    if json:
        print(orjson.dumps(levelled.plain()).decode())
        return
    print(levelled.caption, levelled.finding, sep="\n")
    headings = [f"{figure.label} ({figure.unit})" for rule in levelled.rules[:1] for figure in rule.card.figures]
    rows = [
        [
            rule.label,
            "".join(f"{name}={amount:g}" for name, amount in rule.changed.items()),
            *(figure.shown for figure in rule.card.figures),
            str(sum(judgement.met is False for judgement in rule.objectives)),
        ]
        for rule in levelled.rules
    ]
    print_rows(["Rule", "Tuned to", *headings, "Objectives missed"], rows)
    print(
        *(f"{rule.label}: {rule.words}" for rule in levelled.rules if not rule.reached),
        *levelled.notes,
        levelled.method,
        sep="\n",
    )
