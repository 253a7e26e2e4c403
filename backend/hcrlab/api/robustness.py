"""The grid of rules by operating models and what-ifs."""

from functools import partial

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import TheStore, TheVisitor
from hcrlab.api.compared_rules import RulesChoice
from hcrlab.api.executors import in_bulk_lane
from hcrlab.errors import InputError
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.robustness import (
    OnModel,
    UnderWhatIf,
    breaks,
    finding,
    on_model,
    tallies,
    under_what_if,
    usable_models,
    usable_what_ifs,
    what_if_finding,
    what_if_tallies,
)
from hcrlab.performance.scorecard import Scorecard

router = APIRouter(tags=["compare"])

MAX_RULES, USUAL_RULES = 12, 6


class RobustnessRequest(RulesChoice):
    rules: list[int] | None = Field(
        None, min_length=1, max_length=MAX_RULES, description="By their numbers in `/compare`; by default its best"
    )


class Robustness(BaseModel):
    finding: str
    rules: list[int]
    labels: list[str]
    tallies: list[str] = Field(description="For each rule, on how many models it holds")
    breaks: list[list[str]] = Field(description="For each rule, which objectives it misses and where")
    models: list[OnModel]
    what_ifs: list[UnderWhatIf] = Field(description="The standard tests, each on the reference set together")
    what_if_finding: str
    what_if_tallies: list[str]
    notes: list[str]


@router.post("/compare/robustness")
async def rules_by_models(
    body: RobustnessRequest, store: TheStore, visitor: TheVisitor, request: Request
) -> Robustness:
    """Each rule's objectives, judged on each model alone and under each what-if. What is lacking is simulated."""
    body.require_access(visitor)

    def choose() -> tuple[Comparison, list[int]]:
        pooled = body.model_copy(update={"om": None}).source(store, visitor.owner).comparison
        rules = list(dict.fromkeys(body.rules or Scorecard(pooled).shown[:USUAL_RULES]))
        if not rules or not set(rules) <= pooled.scored.keys():
            raise InputError("rules", tr("must be rules that have results"))
        return pooled, rules

    with in_language(body.language):
        comparison, rules = await in_bulk_lane(request, choose)
        futures, labels = comparison.futures, {number: comparison.rules[number].label for number in rules}
        # A turn in the lane for each model, so that no one waits for the whole grid.
        models = [
            await in_bulk_lane(request, partial(on_model, comparison, rules, om)) for om in usable_models(futures)
        ]
        what_ifs = [
            await in_bulk_lane(request, partial(under_what_if, comparison, rules, what_if))
            for what_if in usable_what_ifs(futures)
        ]
        notes = [
            tr("The model {om} is left out, since it is not fitted.", om=om)
            for om in futures.fishery.definition.oms
            if om not in usable_models(futures)
        ]
        if (fewest := min(model.replicates for model in models)) < len(futures.replicates):
            notes.append(tr("Models that had to be simulated for this grid have {count:,} futures each.", count=fewest))
        if what_ifs and what_ifs[0].replicates < len(futures.replicates):
            notes.append(tr("The what-ifs have {count:,} futures for each main model.", count=what_ifs[0].replicates))
        if changes := futures.assumptions.in_words(futures.fishery.context):
            notes.append(tr("Unless its heading says otherwise, every square also has: {changes}.", changes=changes))
        return Robustness(
            finding=finding(models, what_ifs, labels), rules=rules, labels=list(labels.values()),
            tallies=tallies(models), breaks=breaks(models, what_ifs), models=models, what_ifs=what_ifs, notes=notes,
            what_if_finding=what_if_finding(what_ifs), what_if_tallies=what_if_tallies(what_ifs),
        )  # fmt: skip
