"""How to make a table again, with `hcrlab run`."""

import json
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from hcrlab.exports.table import PerformanceTable
from hcrlab.rules.files import RuleFile


@dataclass(frozen=True)
class Recipe:
    needs: list[str]  # sentences
    command: str
    files: dict[str, str]  # every rule's, by name
    used: list[str]  # the names of those in the command

    @classmethod
    def of(cls, table: PerformanceTable, numbers: Sequence[int]) -> Self:
        """For the rules with these numbers. No name that people gave a rule is in the command, or in a file's name."""
        futures, fishery = table.futures, table.futures.fishery
        files, asked, references = {}, [], fishery.reference_rules()
        for number, (rule, _) in enumerate(table.rules, 1):
            asked.append(rule.name if rule in references else f"rule-{number}.json")
            if rule not in references:
                files[asked[-1]] = json.dumps(RuleFile.of(rule.rule, rule.label).model_dump(), ensure_ascii=False)
        source, needs = fishery.name, [f"Use hcrlab {table.version}. Another version may give other numbers."]
        if table.folder:
            source = f"./{table.folder}"
            needs.append(f"Work beside {table.folder}, the fishery as it was when this was made.")
        elif fishery.version:
            source = f"{fishery.name}-v{fishery.version}.zip"
            needs.append(
                f"Download version {fishery.version} of the fishery as {source}, from the Data screen or from "
                f"/api/v1/fisheries/{fishery.name}@{fishery.version}/file on the server."
            )
        words = ["hcrlab", "run", source, *(word for number in numbers for word in ("--rule", asked[number]))]
        words += [word for om in futures.oms for word in ("--om", om)]
        words += ["--replicates", str(len(futures.replicates)), "--years", str(futures.horizon)]
        words += ["--seed", str(futures.seed)]
        words += [
            word for key, value in futures.assumptions.changes().items() for word in ("--assume", f"{key}={value}")
        ]
        if table.years != futures.years:
            words += ["--period", str(table.years[0]), str(table.years[-1])]
        words += [word for key in table.view.columns for word in ("--column", key)]
        if table.finding and table.finding.baseline is not None:
            words += ["--against", asked[table.finding.baseline]]
            words += ["--sector", table.view.sector] if table.view.sector else []
        if list(table.objectives) != fishery.definition.objectives:
            needs.append(
                "The command judges the objectives in the fishery's own file, which may not be those of this report. "
                "The statistics do not depend on them, but the finding and the choice of rules to draw do."
            )
        used = [asked[number] for number in numbers if asked[number] in files]
        return cls(needs, shlex.join([*words, "--out", "reproduced.html"]), files, used)
