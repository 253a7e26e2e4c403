"""Running many rules as a job does, and writing their table, from Python and with no server."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, RuleError
from hcrlab.evaluation import candidate_of
from hcrlab.exports import CompareView, ending_of, format_for
from hcrlab.fishery import Fishery
from hcrlab.jobs.local import set_against, table_of, verdict_keys
from hcrlab.jobs.spec import MAX_RULES, JobSpec, over_grid
from hcrlab.language_choice import in_language
from hcrlab.loading import load
from hcrlab.performance.comparison import place_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.verdict import Verdict
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

Rules = Rule | str | Iterable[Rule | str] | Mapping[str, Rule | str]
KEPT_WHOLE = 2_000_000  # rules x futures. Of more, only the summaries and what the verdicts need are kept


class JobResult:
    """What `run` gives: rules on the same futures, each under its label. The baseline is among them."""

    def __init__(
        self, spec: JobSpec, baseline: Candidate, period: tuple[int, int] | None, sector: str | None,
        language: str | None,
    ) -> None:  # fmt: skip
        needed = verdict_keys(spec, [sector, *spec.futures.fishery.definition.fleets])
        self._whole, self._language = len(spec.rules) * spec.futures.count <= KEPT_WHOLE, language
        table = table_of(spec, period, None if self._whole else needed)
        for candidate, why in table.rules:
            if isinstance(why, str):
                raise RuleError(f"{candidate.label} failed: {why}")
        self._table = set_against(replace(table, view=CompareView(sector=sector)), place_of(baseline, spec.rules))

    @property
    def rules(self) -> dict[str, Rule]:
        """Each rule, with all its parameters."""
        return {candidate.label: candidate.rule for candidate, _ in self._table.rules}

    @property
    def statistics(self) -> dict[str, Scores]:
        """Each rule's summaries by statistic, pooled over the operating models. `.by_om` has them for each."""
        return {candidate.label: scores for candidate, scores in self._table.rules if isinstance(scores, Scores)}

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """Whether each rule is better than the baseline."""
        assert self._table.finding is not None
        return {self._table.rules[number][0].label: said for number, said in self._table.finding.verdicts.items()}

    @property
    def finding(self) -> str:
        """The one sentence that Compare opens with."""
        assert self._table.finding is not None
        return self._table.finding.headline

    def write(self, path: str | Path, ending: str | None = None) -> None:
        """Export the results to the file `path`.

        The format is `ending`, or else follows the end of the file's name: csv, xlsx, json, docx, html, brief.docx,
        brief.html, slick or flr.csv.
        """
        file_format = format_for(ending or ending_of(Path(path)), "path")
        if file_format.each_future and not self._whole:
            raise InputError("path", f"this format holds each future, and so at most {KEPT_WHOLE:,} rules x futures")
        with in_language(self._language):
            Path(path).write_bytes(file_format.write(self._table))


def run(
    fishery: Fishery | str | Path,
    rules: Rules,
    *,
    grid: Mapping[str, Sequence[object]] | None = None,
    against: Rule | str | None = None,
    sector: str | None = None,
    period: tuple[int, int] | None = None,
    language: str | None = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> JobResult:
    """Simulate some rules and a baseline on the same futures, as a job does, but with no server.

    - `rules`: a rule or its name, a list of them, or a mapping from each one's label to the rule.
    - `grid`: lists of values by parameter. Each rule is run at every combination of them.
    - `against`: the baseline. By default the fishery's own rule.
    - `sector`: the name of the fleet whose catch the verdicts judge. By default they judge the whole fishery's.
    - `period`: the first and last year of the statistics. By default all that are projected.
    - `language`: the code of the language of the verdicts and exports, such as "fr".
    - `fishery`, `replicates`, `years`, `seed`, `oms` and `assumptions` are as in `evaluate`.
    """
    with in_language(language):
        loaded = fishery if isinstance(fishery, Fishery) else load(fishery)
        futures = SimulationSpec.of(
            loaded, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions
        )
        options, baseline = _candidates(loaded, rules), candidate_of(loaded, against)
        if not options:
            raise InputError("rules", "give at least one")
        if grid:
            options = [point for base in options for point in over_grid(base, grid, loaded.context, MAX_RULES)]
        if place_of(baseline, options) is None:
            options.append(baseline)
        spec = JobSpec(futures, _told_apart(options), loaded.definition.objectives)
        spec.check_size()
        return JobResult(spec, baseline, period, sector, language)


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
    """Run some rules and the baseline, and write the two-page brief on them.

    - `path`: the file to write, which ends in .docx or .html.
    - `fishery`, `rules`, `against`, `sector`, `language`, `replicates`, `years`, `seed`, `oms` and `assumptions` are as
      in `run`.
    """
    if (ending := Path(path).suffix.lower()) not in (".docx", ".html"):
        raise InputError("path", "must end in .docx or .html")
    run(
        fishery, rules, against=against, sector=sector, language=language, replicates=replicates, years=years,
        seed=seed, oms=oms, assumptions=assumptions,
    ).write(path, f"brief{ending}")  # fmt: skip


def _candidates(fishery: Fishery, rules: Rules) -> list[Candidate]:
    if isinstance(rules, Mapping):
        return [replace(candidate_of(fishery, rule), label=name) for name, rule in rules.items()]
    return [candidate_of(fishery, rule) for rule in ([rules] if isinstance(rules, str | Rule) else rules)]


def _told_apart(options: list[Candidate]) -> list[Candidate]:
    """Rules that were given as objects have only their family's title, so a repeated label gets a number."""
    seen: Counter[str] = Counter()
    for place, option in enumerate(options):
        seen[option.label] += 1
        if seen[option.label] > 1:
            options[place] = replace(option, label=f"{option.label} ({seen[option.label]})")
    return options
