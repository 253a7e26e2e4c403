"""The table as a meeting paper has it, ready for a page or a Word file: rules down, key statistics across."""

from dataclasses import dataclass
from typing import Self

from hcrlab.building.cautions import caveat
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.wording import HOW_TO_READ, KEY_STATISTICS, cell, heading
from hcrlab.performance.statistics import statistic
from hcrlab.rules.constraints import describe


@dataclass(frozen=True)
class Paper:
    title: str
    subtitle: str
    headings: list[str]
    tables: list[tuple[str, list[list[str]]]]  # a caption, and its rows
    sections: list[tuple[str, list[tuple[str, str]]]]  # a title, and its terms with their texts

    @classmethod
    def of(cls, table: PerformanceTable) -> Self:
        fishery, scored = table.futures.fishery, table.scored
        definition = fishery.definition
        shown = [statistic(fishery, key) for key in KEY_STATISTICS]
        captions: dict[str | None, str] = {None: f"Pooled over {', '.join(table.futures.pooled_oms)}"}
        captions |= {om: f"{om}: {definition.oms[om].label}" for om in table.futures.oms if len(table.futures.oms) > 1}
        tables = []
        for om, caption in captions.items():
            summaries = ((rule.label, scores.by_om[om] if om else scores) for rule, scores in scored)
            tables.append((caption, [[label, *(cell(s, own[s.key]) for s in shown)] for label, own in summaries]))
        sections = [
            ("Warnings", table.warnings()),
            ("The rules", [(rule.label, describe(rule.rule, fishery.context)) for rule, _ in table.rules]),
            ("The statistics", [(about.label, about.sentence) for about in shown]),
            ("How this was made", [(key.replace("_", " "), str(value)) for key, value in table.provenance().items()]),
        ]
        return cls(
            f"{definition.title}: performance of the rules",
            f"{table.futures.in_words(table.years)}. {HOW_TO_READ} {caveat(fishery)}",
            ["Rule", *map(heading, shown)],
            tables,
            [(title, terms) for title, terms in sections if terms],
        )
