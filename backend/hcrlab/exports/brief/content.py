"""What a brief says, cut to what two pages hold."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from hcrlab.cautions import alerts
from hcrlab.exports.brief import plots, tables
from hcrlab.exports.brief.layout import Group, Plots, Text, pages
from hcrlab.exports.brief.options import MAX_OPTIONS, Option, options_of
from hcrlab.exports.finding import Finding
from hcrlab.exports.paper import caption_of
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.wording import measures
from hcrlab.language import long_date, sentences, tr, tr_plural, translation_note
from hcrlab.rules.description import describe

MAX_PAGES = 2
TWO_ROWS = 290  # the fewest points in which the trade-off has a row to itself
CUT = "…"


class BriefLimits(NamedTuple):
    """The most of each thing."""

    options: int = MAX_OPTIONS
    described: int = MAX_OPTIONS  # options that are put in words, and not only named
    measures: int = 4  # for each sector
    plots: int = 440  # points, of height
    text: int = 2000  # letters in a passage
    vital: int = 2000  # letters in a passage of the decision or the caveats
    name: int = 120  # letters
    fleets: int = 30
    sectors: int = 20  # of a meeting


# What matters least is given up first.
SAVINGS = (
    ("plots", 340), ("measures", 3), ("plots", TWO_ROWS), ("described", 4), ("described", 3), ("described", 2),
    ("measures", 2), ("options", 5), ("plots", 190), ("measures", 1), ("plots", 150), ("described", 1),
    ("options", 4), ("text", 900), ("name", 80), ("sectors", 12), ("text", 600), ("options", 3), ("vital", 1200),
    ("name", 60), ("options", 2), ("fleets", 12), ("sectors", 8), ("text", 400), ("described", 0), ("vital", 700),
    ("name", 40), ("sectors", 4), ("text", 250), ("vital", 400), ("fleets", 6), ("text", 120), ("name", 24),
    ("vital", 200), ("fleets", 3),
)  # fmt: skip


def _most_room(fits: Callable[[BriefLimits], bool]) -> BriefLimits:
    """Savings are made until it fits. Then each is undone, the last first, if it proves needless."""
    room, made = BriefLimits(), []
    for what, most in SAVINGS:
        if fits(room):
            break
        made.append((what, getattr(room, what)))
        room = room._replace(**{what: most})
    needed = set()
    for what, most in reversed(made):
        if what not in needed and fits(more := room._replace(**{what: most})):
            room = more
        else:
            needed.add(what)
    return room


class Brief(NamedTuple):
    title: str
    groups: list[Group]


def _leading(options: Sequence[Option], finding: Finding) -> Option:
    """The one that the finding is about, or else the first after any baseline."""
    return options[0] if finding.subject == options[0].number or not options[0].is_baseline else options[:2][-1]


def brief_of(table: PerformanceTable) -> Brief:
    finding = table.finding or Finding.of(table.comparison(table.groups[0]))
    options = options_of(table, finding)
    drawn: plots.Worms = {}, ""
    if options and (table.paths or table.can_simulate):
        drawn = plots.worms(_leading(options, finding))

    def draft(room: BriefLimits) -> _Draft:
        return _Draft(table, finding, options[: room.options], drawn, room)

    final = draft(_most_room(lambda room: pages(draft(room).groups()) <= MAX_PAGES))
    return Brief(final.title(), list(final.groups()))


def _one_line(words: str) -> str:
    """No-break spaces stay, as within a French number."""
    return re.sub(r"\s+", " ", words, flags=re.ASCII).strip()


def _section(title: str, *blocks: Text) -> Iterator[Group]:
    """A page may end between its paragraphs, but not under its heading."""
    first, *rest = (block for block in blocks if block.words or block.lead)
    yield [Text(title, "heading"), first]
    yield from ([block] for block in rest)


@dataclass
class _Draft:
    table: PerformanceTable
    finding: Finding
    options: Sequence[Option]
    worms: plots.Worms
    room: BriefLimits
    abridged: bool = False  # whether anything so far has been cut

    def groups(self) -> Iterator[Group]:
        minutes, today = self.table.minutes, long_date(date.today())
        dated = tr("{meeting}. Written on {date}.", meeting=self.name(minutes.title), date=today) if minutes else today
        yield [Text(self.title(), "title"), Text(dated, "note")]
        yield from self._question()
        yield from self._finding()
        yield from self._decision()
        if self.options:
            yield from self._options()
            yield self._scorecard()
            yield from self._votes()
            yield from self._sectors()
            yield from self._plots()
        yield from self._caveats()

    def title(self) -> str:
        definition = self.table.futures.fishery.definition
        fishery = self.name(definition.translated(definition.title))
        return tr("{fishery}: a brief on harvest control rules", fishery=fishery)

    def name(self, words: str) -> str:
        """Cut in the middle, since the rules of a grid differ only at their ends."""
        words, most = _one_line(words), self.room.name
        self.abridged |= len(words) > most
        return words if len(words) <= most else f"{words[: most // 3]}{CUT}{words[most // 3 + 1 - most :]}"

    def text(self, words: str, vital: bool = False) -> str:
        words, most = _one_line(words), self.room.vital if vital else self.room.text
        self.abridged |= len(words) > most
        return words if len(words) <= most else f"{words[:most].rsplit(' ', 1)[0]} {CUT}"

    def _with_names(self, sentence: str) -> str:
        """With any option's name in it cut to length."""
        for label in sorted((option.rule.label for option in self.options), key=len, reverse=True):
            sentence = sentence.replace(label, self.name(label))
        return sentence

    def _question(self) -> Iterator[Group]:
        table, finding = self.table, self.finding
        if table.minutes:
            asked = self.text(table.minutes.question)
        elif any(candidate.rule.sets_effort for candidate, _ in table.rules):
            asked = tr("Which rule should limit the fishing?")
        elif finding.baseline is None:
            asked = tr("Which rule should set the total allowable catch (TAC)?")
        elif finding.subject is None or finding.subject == finding.baseline:
            asked = tr("Would another rule set the total allowable catch (TAC) better than the baseline does?")
        else:
            rule = self.name(table.rules[finding.subject][0].label)
            asked = tr("Would “{rule}” set the total allowable catch (TAC) better than the baseline does?", rule=rule)
        labels = "; ".join(
            table.futures.fishery.definition.translated(objective.label) for objective in table.objectives
        )
        wanted = tr("The objectives: {objectives}.", objectives=labels) if labels else ""
        yield from _section(
            tr("The question"), Text(sentences(asked, self._with_names(finding.against))), Text(self.text(wanted))
        )

    def _finding(self) -> Iterator[Group]:
        subject = next((option for option in self.options if option.number == self.finding.subject), None)
        figures = sentences(*(f"{measure}." for measure in measures(subject.verdict))) if subject else ""
        yield from _section(
            tr("The finding"),
            Text(self._with_names(self.finding.headline), "finding"),
            Text(self.text(figures)),
            Text(self.text(sentences(*self.finding.notes)), "alert"),
            Text("" if self.table.minutes else tr("This is what the simulations show. It is not a recommendation.")),
        )

    def _decision(self) -> Iterator[Group]:
        if (minutes := self.table.minutes) is None:
            return
        if (adoption := minutes.adoption) is None:
            said = [Text(tr("The meeting has recorded no decision, so this brief recommends no rule."))]
        else:
            said = [
                Text("", lead=adoption.summary(self.name(self.table.rules[adoption.rule][0].label))),
                *(Text(self.text(exception, vital=True), "alert") for exception in adoption.exceptions),
                Text(self.text(adoption.grounds(), vital=True)),
                Text(self.text(adoption.support)),
            ]
        yield from _section(tr("The decision"), *said)

    def _options(self) -> Iterator[Group]:
        context, said = self.table.futures.fishery.context, []
        described = sorted(self.options, key=lambda option: option is not _leading(self.options, self.finding))
        for option in self.options:
            name = option.with_standing(self.name(option.rule.label))
            words = self.text(describe(option.rule.rule, context)) if option in described[: self.room.described] else ""
            self.abridged |= not words
            said.append(Text(words, lead=f"{option.letter}. {name}."))
        left = set(self.options[0].comparison.options) - {option.number for option in self.options}
        more = tr_plural(
            "One more rule was tested, and is in the full report.",
            "{count:,} more rules were tested, and are in the full report.",
            len(left),
        )
        yield from _section(tr("The options"), *said, Text(more * bool(left), "note"))

    def _scorecard(self) -> Group:
        table, futures = self.table, self.table.futures
        om = self.options[0].comparison.om
        basis = tr(
            "Every rule met the same {futures:,} simulated futures, from {first} to {last}. Catch and its change are "
            "medians; risk is a mean.",
            futures=len(futures.replicates) * (1 if om else len(futures.pooled_oms)),
            first=table.years[0],
            last=table.years[-1],
        )
        models = self.text(caption_of(table, table.groups[0]))
        card = tables.scorecard(self.options, self.name, self.text)
        return [Text(tr("The scorecard"), "heading"), card, Text(sentences(basis, f"{models}."), "note")]

    def _first(self, sectors: Sequence[str], most: int) -> tuple[Sequence[str], str]:
        """Those that there is room for, and a word on the rest."""
        left = len(sectors[most:])
        more = tr_plural("There is no room for one more sector.", "There is no room for {count} more sectors.", left)
        return sectors[:most], more * bool(left)

    def _votes(self) -> Iterator[Group]:
        if (minutes := self.table.minutes) and minutes.sectors:
            shown, more = self._first(minutes.sectors, self.room.sectors)
            table = tables.votes(self.options, minutes.votes, shown, self.name)
            yield [Text(tr("The votes"), "heading"), Text(sentences(minutes.key(), more), "note"), table]

    def _sectors(self) -> Iterator[Group]:
        shown, more = self._first(list(self.options[0].by_sector), self.room.fleets)
        if shown:
            compared = any(option.is_compared for option in self.options)
            key = sentences(tr("▲ more than under the baseline; ▼ less; ≈ about the same.") * compared, more)
            table = tables.sectors(self.options, shown, self.room.measures, self.name)
            yield [Text(tr("What it means for each sector"), "heading"), table, Text(key, "note")]

    def _plots(self) -> Iterator[Group]:
        (worms, following), tall = self.worms, self.room.plots
        tradeoff, reading = plots.tradeoff(self.options, narrow=tall < TWO_ROWS)
        heading = Text(tr("The trade-off, and the years ahead"), "heading")
        if tall >= TWO_ROWS and worms:
            yield [heading, Plots({"tradeoff": tradeoff}, tall / 2), Text(reading, "note")]
            yield [Plots(worms, tall / 2), Text(following, "note")]
        else:
            row = Plots({"tradeoff": tradeoff} | worms, min(tall, 220))
            yield [heading, row, Text(sentences(reading, following), "note")]

    def _caveats(self) -> Iterator[Group]:
        table, futures = self.table, self.table.futures
        named = {option.number: option.letter for option in self.options}
        definition, changed = futures.fishery.definition, futures.assumptions.in_words(futures.fishery.context)
        letters: dict[str, list[str]] = {}
        for number, letter in named.items():
            for _, warning in replace(table, rules=[table.rules[number]]).warnings():
                letters.setdefault(warning, []).append(letter)
        warned = (tr("{oms}: {caution}", oms=", ".join(marked), caution=warning) for warning, marked in letters.items())
        failed = len(table.rules) - len(table.scored)
        said = [
            sentences(definition.translated(definition.caveat), *alerts(futures.fishery)),
            tr("The model's usual assumptions were changed: {changes}.", changes=changed) * bool(changed),
            tr_plural("One rule failed to run.", "{count:,} rules failed to run.", failed) * bool(failed),
            sentences(*warned),
        ]
        passages = [Text(self.text(passage, vital=True)) for passage in said]
        closing = sentences(
            tr("These are simulations, not forecasts: they compare rules under what the models assume."),
            self.finding.method * (self.finding.baseline is not None),
        )
        made = sentences(
            f"{self.text(futures.in_words(table.years))}.",
            tr("Made with hcrlab {version}.", version=table.version),
            tr("Some text is cut short or left out here, and is whole in the full report.") * self.abridged,
            translation_note(),
        )
        yield from _section(tr("Caveats"), *passages, Text(closing), Text(made, "note"))
