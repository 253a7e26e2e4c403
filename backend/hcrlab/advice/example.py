"""A worked example to try: the one in the fishery's file, or else one simulated future."""

import itertools
import math
from typing import NamedTuple

from hcrlab.advice.assessed import data_for
from hcrlab.advice.data import Data, series_used
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.constraints import is_due
from hcrlab.rules.files import RuleFile

NEW_YEARS = 3  # under the rule, so that the check for exceptional circumstances has something to judge


class Example(NamedTuple):
    data: Data
    source: str


def example_rule(fishery: Fishery) -> str | None:
    """The rule that the fishery's own example is of, if it has one."""
    example = fishery.definition.worked_example
    return example.rule if example else None


def example_for(fishery: Fishery, rule: Rule) -> Example:
    rule.check(fishery.context)
    rule.require_real()
    if example := fishery.definition.worked_example:
        with plain_errors("worked_example."):
            if RuleFile.of(fishery.rule(example.rule)) == RuleFile.of(rule):
                years = sorted({year for values in example.data.values() for year in values})
                columns = {name: [values.get(year) for year in years] for name, values in example.data.items()}
                return Example(
                    data_for(rule, fishery, {"year": years, **columns}), fishery.definition.translated(example.source)
                )
    return _simulated(fishery, rule)


def _simulated(fishery: Fishery, rule: Rule) -> Example:
    """What was known, in the first future of the first model, when a TAC fell due."""
    context, om = fishery.context, fishery.choose_oms()[0]
    year = next(year for year in itertools.count(context.first_advice_year + NEW_YEARS) if is_due(rule, context, year))
    futures = SimulationSpec.of(fishery, oms=[om], replicates=1, years=year + 1 - fishery.first_projection_year)
    seen = project(scenario_for(futures), rule).record.available(year - 1 - context.first_year)
    series, years = (
        {"catch": seen.catch, "tac": seen.tac, "effort": seen.past("effort"), **seen.indices, **seen.estimates},
        len(seen.catch),
    )
    columns = {
        name: [float(f"{value:.5g}") for value in series[name][:, 0]] + [math.nan] * (years - len(series[name]))
        for name in ["catch", rule.sets, *series_used(rule, context)]
        if name in series
    }
    data = data_for(rule, fishery, {"year": range(context.first_year, year), **columns}, None, year, seen.at_age)
    return Example(data, tr("The data are simulated: they are one future of the model, under this rule."))
