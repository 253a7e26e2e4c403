"""Compare's rules, each retuned to one risk."""

from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.api.common import BaselineChoice, TheStore, TheVisitor, as_json
from hcrlab.api.compared_rules import RulesChoice
from hcrlab.api.evaluate import VerdictInfo
from hcrlab.api.executors import LARGE_MEGABYTES, in_bulk_lane
from hcrlab.cautions import warnings_of
from hcrlab.controls import Value
from hcrlab.engine.memory import replicates_within
from hcrlab.errors import InputError
from hcrlab.language import tr, tr_plural
from hcrlab.language_choice import in_language
from hcrlab.performance.robustness import FEWEST_REPLICATES
from hcrlab.performance.scorecard import Card, Scorecard
from hcrlab.rules.candidate import Candidate
from hcrlab.tuning.same_risk import Levelling, distinct

router = APIRouter(tags=["compare"])

MAX_RULES = 8
# In replicate-years of a small model, for one of the forty or so trials that a rule takes.
MAX_A_TRIAL, MAX_A_SLOW_TRIAL = 100_000, 8_000


class SameRiskRequest(RulesChoice):
    against: BaselineChoice = Field(
        default_factory=lambda: BaselineChoice.model_validate({}), description="The baseline"
    )
    risk: float | None = Field(None, description="The headline risk to hold, as a fraction; by default the baseline's")
    rules: list[int] | None = Field(
        None, min_length=1, max_length=MAX_RULES, description="By their numbers in `/compare`; by default its best"
    )


class RetunedInfo(BaseModel):
    name: str = Field(description="Of the rule that it started from")
    label: str
    family: str
    parameters: dict[str, Value] = Field(description="All of them, as tuned")
    changed: dict[str, float]
    reached: bool = Field(description="If not, this is the nearest that it comes")
    risk: float
    words: str
    card: Card
    objectives: list[VerdictInfo]


class FuturesInfo(BaseModel):
    """What `/evaluate` needs to give the same numbers."""

    oms: list[str]
    replicates: int
    years: int
    seed: int
    assumptions: dict[str, Value]


class SameRiskInfo(BaseModel):
    finding: str
    method: str
    statistic: str
    target: float
    rules: list[RetunedInfo] = Field(description="Those that reach the target, by catch, and then those that do not")
    notes: list[str]
    caption: str
    futures: FuturesInfo


@router.post("/compare/same-risk", response_model=SameRiskInfo)
async def tune_to_the_same_risk(
    body: SameRiskRequest, store: TheStore, visitor: TheVisitor, request: Request
) -> Response:
    """Move each rule's amount until it runs the baseline's headline risk, or a stated one."""
    body.require_access(visitor)

    def prepare() -> tuple[Levelling, list[Candidate], list[str]]:
        comparison, notes = body.source(store, visitor.owner)
        if comparison.baseline is None:
            raise InputError("against", notes[0])
        scorecard, whole = Scorecard(comparison), comparison.futures
        numbers = body.rules or [
            number for number in (*scorecard.shown, *scorecard.folded) if number in comparison.options
        ]
        if not set(numbers) <= comparison.scored.keys():
            raise InputError("rules", tr("must be rules that have results"))
        baseline, every = comparison.rules[comparison.baseline], distinct((comparison.rules[n] for n in numbers), whole)
        rules, notes = every[:MAX_RULES], []
        if alike := len(set(numbers)) - len(every):
            notes.append(tr_plural(
                "One more rule differs from these only in how much it catches, so tuning makes it one of them.",
                "{count} more rules differ from these only in how much they catch, so tuning makes each one of them.",
                alike,
            ))  # fmt: skip
        if len(every) > len(rules):
            notes.append(tr("Only the best {count} of {total} rules are tuned.", count=len(rules), total=len(every)))
        futures = replace(whole, oms=(comparison.om,) if comparison.om else tuple(whole.pooled_oms))
        slow = any(candidate.rule.slow for candidate in (baseline, *rules))
        most = max(futures.most_replicates(MAX_A_SLOW_TRIAL if slow else MAX_A_TRIAL), FEWEST_REPLICATES)
        if (most := max(min(most, replicates_within(futures, LARGE_MEGABYTES)), 1)) < len(futures.replicates):
            futures = replace(futures, replicates=range(most))
            notes.append(tr("To be quick, this uses only {count:,} futures of each model.", count=most))
        if comparison.worst:
            notes.append(tr("The rules are tuned on the pooled models, and not on the worst."))
        wanted = comparison.known_objectives
        return Levelling(futures, baseline, comparison.risk, body.risk, wanted, comparison.sector), rules, notes

    def answer() -> Response:
        outcome, futures = levelling.conclude(attempts), levelling.futures
        used = FuturesInfo(
            oms=list(futures.oms), replicates=len(futures.replicates), years=futures.horizon, seed=futures.seed,
            assumptions=futures.assumptions.changes(),
        )  # fmt: skip
        tuned = (tuning for tuning in attempts if not isinstance(tuning, str))
        warned = [
            tr("“{rule}”: {warning}", rule=levelling.candidate(tuning).label, warning=warning)
            for tuning in tuned
            for warning in warnings_of(tuning.rule, tuning.scores)
        ]
        return as_json(outcome.plain() | {"notes": outcome.notes + notes + warned, "futures": used.model_dump()})

    with in_language(body.language):
        levelling, rules, notes = await in_bulk_lane(request, prepare)
        # A turn in the lane for each rule, so that no one waits for them all.
        attempts = [await in_bulk_lane(request, partial(levelling.attempt, rule)) for rule in rules]
        return await in_bulk_lane(request, answer)
