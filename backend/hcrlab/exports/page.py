"""The report on some rules."""

import base64

from hcrlab.exports.html import render
from hcrlab.exports.paper import Paper, Terms, caption_of
from hcrlab.exports.recipe import Recipe
from hcrlab.exports.table import PerformanceTable
from hcrlab.figures import Spec, compare
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.loading.archive import zipped
from hcrlab.performance.paths import SAMPLE


def to_page(table: PerformanceTable) -> bytes:
    paper, figures, futures = Paper.of(table), _figures(table), table.futures
    recipe = Recipe.of(table, paper.in_full)
    shared, models = _assumptions(table)
    return render(
        "page.html.jinja",
        figures,
        paper=paper,
        definition=futures.fishery.definition,
        drawn=len(table.drawn),
        scored=len(table.scored),
        plotted=caption_of(table, table.groups[0]),
        worms_of=caption_of(table, table.comparison(table.groups[0]).om),
        bands=[f"{100 * band:g}%" for band in sorted(futures.fishery.definition.management.bands)],
        sampled=SAMPLE if len(futures.replicates) > SAMPLE else None,
        period=None if table.years == futures.years else table.years,
        shared=shared,
        models=models,
        changed=futures.assumptions.in_words(futures.fishery.context),
        recipe=recipe,
        archive=base64.b64encode(zipped({name: text.encode() for name, text in recipe.files.items()})).decode(),
    )


def _figures(table: PerformanceTable) -> dict[str, Spec]:
    view = table.view
    board = compare.ComparisonBoard(table.comparison(view.om), table.drawn, view.across, view.up, view.draw)
    names = ["tradeoff"] if table.scored else []
    if board.chosen and (table.paths or table.can_simulate):
        names.append("worms")
    return {name: compare.draw(name, board) for name in names}


def _assumptions(table: PerformanceTable) -> tuple[list[str], Terms]:
    """What all the models assume, and then what each has of its own."""
    futures = table.futures
    each = {om: assumptions_of(futures.fishery, om) for om in futures.oms}
    shared = [said for said in each[futures.oms[0]] if all(said in assumed for assumed in each.values())]
    models = []
    for om, weight in zip(futures.oms, futures.weights, strict=True):
        about = futures.fishery.definition.oms[om]
        standing = f"Weight {100 * weight:.3g}%." if weight else "A robustness test, which is not pooled."
        particular = [said for said in each[om] if said not in shared]
        models.append((f"{om}: {about.label}", " ".join(filter(None, [standing, about.description, *particular]))))
    return shared, models
