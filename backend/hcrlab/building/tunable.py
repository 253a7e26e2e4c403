"""Loosening an import's starting rule, where its limits or its slider would keep it from the usual risks."""

from typing import Any

from hcrlab.building.management import FEWEST_REPLICATES
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery
from hcrlab.performance.scores import Scores
from hcrlab.rules.base import MAX_TONNES

# Rules are usually tuned to 5% or 10% of years below the limit. The margins allow for the few futures of this trial.
LOW_RISK, HIGH_RISK = 0.025, 0.15
SHARE_OF_FUTURES = 1 / 16
STRETCHES = (1, 2, 4, 8, 16, 32)
AMOUNT = "tac_at_average"


def loosened(fishery: Fishery) -> tuple[dict[str, Any], list[str]]:
    """Changes to its definition, and why. There are none if the default rule's amount already spans those risks."""
    management, rule = fishery.definition.management, fishery.rule()
    replicates = max(int(management.replicates * SHARE_OF_FUTURES), FEWEST_REPLICATES)
    scenario = build_scenario(SimulationSpec.of(fishery, replicates=replicates))

    def risk(amount: float, **limits: None) -> float:
        changed = rule.changed({AMOUNT: min(amount, MAX_TONNES), **limits}, fishery.context)
        return Scores.of(project(scenario, changed))["risk_limit_years"].mean

    lifted: dict[str, None] = {}
    notes = []
    if (least := risk(0)) > LOW_RISK and risk(0, max_decrease=None) < least:
        lifted["max_decrease"] = None
        notes.append(
            f"The first rule has no limit on cuts: at {rule.max_decrease:.0%} a year, it could not cut fast enough to "
            "keep the risk low."
        )
    top = next(control.high for control in rule.controls(fishery.context) if control.key == AMOUNT)
    trials = ((stretch, rise) for rise in ({}, {"max_increase": None}) for stretch in STRETCHES)
    stretch, rise = next(
        ((stretch, rise) for stretch, rise in trials if risk(stretch * top, **lifted, **rise) >= HIGH_RISK), (1, {})
    )
    if rise:
        notes.append("The first rule has no limit on rises: with one, its amount would not span the usual risks.")
    changes: dict[str, Any] = {}
    if lifted := lifted | rise:
        presets, name = fishery.document["definition"]["presets"], management.default_rule
        kept = {key: value for key, value in presets[name]["parameters"].items() if key not in lifted}
        changes["presets"] = presets | {name: presets[name] | {"parameters": kept}}
    if stretch > 1:
        changes["management"] = fishery.document["definition"]["management"] | {"slider_stretch": stretch}
        notes.append(f"Sliders of catch reach {stretch} times as far as usual, since smaller catches run little risk.")
    return changes, notes
