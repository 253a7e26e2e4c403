"""What a table's rules show against the baseline: the data that a report, or the terminal, opens with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from hcrlab.language import tr
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.scorecard import Scorecard
from hcrlab.performance.verdict import Verdict, method
from hcrlab.rules.candidate import Candidate

MAX_RANKED = 12  # rules


@dataclass(frozen=True)
class Finding:
    """Rules are given by their numbers in the table."""

    headline: str  # one rule's verdict, as in Tune; or for several the scorecard's finding, as in Compare
    against: str  # a sentence that names the baseline, and any sector
    baseline: int | None  # None if it could not be run, which a note explains
    subject: int | None  # the one rule that the headline is about
    ranked: list[int]  # the best of the other rules that could be adopted, in order of merit
    unranked: int  # how many more there are
    drawn: list[int]  # those that Compare's plots open with
    verdicts: dict[int, Verdict]  # of the baseline, the subject and the ranked
    method: str
    notes: Sequence[str]

    @classmethod
    def of(
        cls, comparison: Comparison, notes: Sequence[str] = (), every: bool = False, adopted: int | None = None
    ) -> Self:
        """`every` gives each rule a verdict, for which all its futures must be read.

        The finding is about the rule that a meeting `adopted`, whichever ranks first.
        """
        scorecard, baseline = Scorecard(comparison), comparison.baseline
        subject = _subject(comparison) if adopted is None or baseline is None else adopted
        merit = [number for number in (*scorecard.ranked, *scorecard.folded) if number != baseline]
        ranked = merit[:MAX_RANKED]
        wanted = (
            comparison.scored if every else [number for number in (baseline, subject, *ranked) if number is not None]
        )
        verdicts = {number: verdict for number in wanted if (verdict := scorecard.card(number).verdict)}
        return cls(
            headline=scorecard.finding() if subject is None else named(comparison.rules[subject], verdicts[subject]),
            against=_against(comparison),
            baseline=baseline,
            subject=subject,
            ranked=ranked,
            unranked=len(merit) - len(ranked),
            drawn=scorecard.drawn,
            verdicts=verdicts,
            method=method(comparison.futures),
            notes=notes,
        )


def named(rule: Candidate, verdict: Verdict) -> str:
    """No fishing is no candidate, so it is not praised for the objectives that it meets."""
    words = verdict.finding if rule.rule.never_fishes else verdict.headline
    return tr("{rule} — {verdict}", rule=rule.label, verdict=words)


def _subject(comparison: Comparison) -> int | None:
    """The only rule that is set against the baseline, not counting the references beside it."""
    others = [number for number in range(len(comparison.rules)) if number != comparison.baseline]
    asked = [number for number in others if comparison.rules[number].role != "reference"] or others
    if comparison.baseline is None or not asked:
        return comparison.baseline
    return asked[0] if len(asked) == 1 and asked[0] in comparison.scored else None


def _against(comparison: Comparison) -> str:
    if comparison.baseline is None:
        return ""
    definition, baseline = comparison.futures.fishery.definition, comparison.rules[comparison.baseline].label
    if comparison.sector is None:
        return tr("The baseline is “{baseline}”.", baseline=baseline)
    sector = definition.plain_label(definition.fleets[comparison.sector])
    return tr("The baseline is “{baseline}”. The verdict is for: {sector}.", baseline=baseline, sector=sector)
