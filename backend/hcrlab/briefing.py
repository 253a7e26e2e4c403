"""The brief, from Python."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, RuleError
from hcrlab.evaluation import candidate_of
from hcrlab.fishery import Fishery
from hcrlab.language_choice import in_language
from hcrlab.loading import load
from hcrlab.performance.comparison import place_of
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

Rules = Rule | str | Iterable[Rule | str] | Mapping[str, Rule | str]


def write_brief(
    path: str | Path,
    fishery: Fishery | str | Path,
    rules: Rules,
    *,
    against: Rule | str | None = None,
    sector: str | None = None,
    language: str | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> None:
    """Two pages on some rules and the baseline, as .docx or .html. A mapping gives each rule its name."""
    # Imported here, so that a script which writes no file starts without the writers' libraries.
    from hcrlab.exports import FORMATS, CompareView
    from hcrlab.jobs.local import set_against, table_of, verdict_keys
    from hcrlab.jobs.spec import JobSpec

    file_format = FORMATS.get(f"brief{Path(path).suffix.lower()}")
    if file_format is None:
        raise InputError("path", "must end in .docx or .html")
    with in_language(language):
        loaded = fishery if isinstance(fishery, Fishery) else load(fishery)
        futures = SimulationSpec.of(
            loaded, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions
        )
        options, baseline = _candidates(loaded, rules), candidate_of(loaded, against)
        if not options:
            raise InputError("rules", "give at least one")
        if place_of(baseline, options) is None:
            options.append(baseline)
        spec = JobSpec(futures, options, loaded.definition.objectives)
        spec.check_size()
        table = table_of(spec, None, verdict_keys(spec, [sector, *loaded.definition.fleets]))
        for candidate, why in table.rules:
            if isinstance(why, str):
                raise RuleError(f"{candidate.label} failed: {why}")
        table = set_against(replace(table, view=CompareView(sector=sector)), place_of(baseline, options))
        Path(path).write_bytes(file_format.write(table))


def _candidates(fishery: Fishery, rules: Rules) -> list[Candidate]:
    if isinstance(rules, Mapping):
        return [replace(candidate_of(fishery, rule), label=name) for name, rule in rules.items()]
    return [candidate_of(fishery, rule) for rule in ([rules] if isinstance(rules, str | Rule) else rules)]
