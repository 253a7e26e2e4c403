"""hcrlab tune"""

from typing import Annotated, Any

import orjson
import typer

from hcrlab.cli.options import Assume, Changes, FisheryName, Json, Oms, Replicates, Years, choose_futures, choose_rules
from hcrlab.cli.printing import print_rows
from hcrlab.cli.progress import progress_bar
from hcrlab.cli.same_risk import print_same_risk
from hcrlab.errors import HcrlabError, InputError, plain_errors, quoted
from hcrlab.jobs.local_search import problem_of, search_here
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.loading import load
from hcrlab.performance.statistics import statistic
from hcrlab.tuning import search
from hcrlab.tuning.choices import NAMES, method
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import Outcome, SearchProblem, Trial

SOLVE = "Solve for a value. HOW is mean, median, p05 and so on: by default the median, or for a risk the mean."
SHOWN = 25  # of the front, in a terminal


def tune(
    fishery: FisheryName,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY[=LOW:HIGH]", help="A parameter, or weights. May be repeated.")
    ] = None,
    rule: Annotated[
        list[str] | None, typer.Option(help="A preset, a family or a file. With --same-risk it may be repeated.")
    ] = None,
    changes: Changes = None,
    target: Annotated[str | None, typer.Option(metavar="STATISTIC[.HOW]=VALUE", help=SOLVE)] = None,
    best: Annotated[
        str | None, typer.Option(metavar="STATISTIC[.HOW]", help="Make it best within the objectives.")
    ] = None,
    frontier: Annotated[bool, typer.Option("--frontier", help="Map catch, risk and catch swings.")] = False,
    candidates: Annotated[int | None, typer.Option(help="For --best and --frontier. Default: 2000.")] = None,
    worth: Annotated[list[str] | None, typer.Option(metavar="INDEX", help="Compare with doing without it.")] = None,
    noisier: Annotated[float | None, typer.Option(help="With --worth: keep it, with its error times this.")] = None,
    same_risk: Annotated[
        bool, typer.Option("--same-risk", help="Tune each rule to the risk of the fishery's own rule, or to --risk.")
    ] = False,
    risk: Annotated[
        str | None,
        typer.Option(
            metavar="STATISTIC[=VALUE]", help="For --frontier, --worth and --same-risk. Default: the headline risk."
        ),
    ] = None,
    om: Oms = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: int = 1,
    assume: Assume = None,
    json: Json = False,
) -> None:
    """Search for a rule's parameters. Give one of --target, --best, --frontier, --worth and --same-risk."""
    goals = [
        goal for goal, asked in (("target", target), ("best", best), ("frontier", frontier), ("worth", worth)) if asked
    ]
    if len(goals) + same_risk != 1 or (risk and (target or best)):
        raise InputError(
            "", "give one of --target, --best, --frontier, --worth and --same-risk; --risk goes with the last three"
        )
    if same_risk:
        if vary or candidates or noisier:
            raise InputError(
                "--same-risk", "it finds each rule's own setting, and takes no --vary, --candidates or --noisier"
            )
        futures = choose_futures(load(fishery), om, replicates, years, seed, assume)
        return print_same_risk(futures, rule or [], changes or [], risk or "", json)
    if not vary:
        raise InputError("--vary", "name a parameter to search over, or weights")
    named, _, value = (target or best or risk or "").partition("=")
    key, _, reading = named.partition(".")
    stated = {
        "statistic": key,
        "reading": reading,
        "value": value,
        "candidates": candidates,
        "indices": worth,
        "noisier": noisier,
    }
    with plain_errors():
        given = {name: given for name, given in stated.items() if given not in (None, "", [])}
        plan = SearchPlan.model_validate({"goal": goals[0], "vary": list(map(_varied, vary))} | given)
    chosen = load(fishery)
    futures = choose_futures(chosen, om, replicates, years, seed, assume)
    spec = JobSpec(futures, choose_rules(chosen, (rule or [])[-1:], changes or []), chosen.definition.objectives)
    problem = problem_of(spec, plan)
    with progress_bar("Searching", len(search.candidates(problem)) or 50) as advance:
        outcome, front = search_here(problem, advance)
    if json:
        print(orjson.dumps(_plain(outcome, front) | {"risk": problem.risk}).decode())
    else:
        print(futures.in_words())
        _print(outcome, front, problem)
    if not all(winner.reached for winner in outcome.winners):
        raise HcrlabError(outcome.message)
    return None


def _varied(text: str) -> dict[str, str]:
    key, equals, span = text.partition("=")
    low, colon, high = span.partition(":")
    if equals and not colon:
        raise InputError("--vary", f"{quoted(text)} is not KEY or KEY=LOW:HIGH")
    return {"key": key} | ({"low": low, "high": high} if equals else {})


def _plain(outcome: Outcome, front: list[Trial]) -> dict[str, Any]:
    plain = outcome.model_dump(exclude_none=True)
    for winner in outcome.winners[:1]:
        plain |= {"parameters": winner.found.parameters, "achieved": winner.found.achieved, "reached": winner.reached}
        plain["achieved_on_fresh_futures"] = winner.fresh.achieved
    return plain if outcome.winners else plain | {"front": [trial.model_dump() for trial in front]}


def _print(outcome: Outcome, front: list[Trial], problem: SearchProblem) -> None:
    first = int(problem.about.key == problem.risk and problem.plan.reading is None)  # which would repeat the risk

    def row(name: str, trial: Trial) -> list[str]:
        settings = "\n".join(f"{parameter}={value:g}" for parameter, value in trial.parameters.items())
        figures = [f"{trial.achieved:.4g}", f"{trial.catch:,.0f}", f"{trial.risk:.3f}", f"{trial.aav:.3f}"]
        return [f"{name}{settings}", *figures[first:], f"{len(trial.failed)}; {len(trial.close)}"]

    rows = [row("", trial) for trial in front[:: -(-len(front) // SHOWN) or 1]]
    for winner in outcome.winners:
        rows += [
            row(winner.label and f"{winner.label}: ", winner.found),
            ["  on fresh futures", *row("", winner.fresh)[1:]],
        ]
    for name, choice in outcome.choices.items():
        rows += [row(f"{tr(NAMES[name])}: ", choice.found), ["  on fresh futures", *row("", choice.fresh)[1:]]]
    catch = "Mean catch, t" if problem.plan.goal == "worth" else "Median catch, t"
    headings = [problem.sought, catch, statistic(problem.futures.fishery, problem.risk).label, "AAV"]
    print_rows(["Parameters", *headings[first:], "Objectives failed; close"], rows)
    if all(winner.reached for winner in outcome.winners):
        print(outcome.message + " Some of them are shown; --json gives all." * (len(front) > SHOWN))
    if outcome.choices:
        print(method(outcome.choices["bold"].reached))
