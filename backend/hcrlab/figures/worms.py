"""Catch above spawning stock, with the same few futures drawn in both."""

from hcrlab.figures.fan import fan, jump_note, stock_levels
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import BASELINE, LIVE, Spec, axis, headed, numbers, text
from hcrlab.figures.view import View
from hcrlab.language import tr
from hcrlab.performance.verdict import bad_year_change, sector_key

PAST_YEARS = 11
LOW_STOCK = 0.5
LONGEST_LABEL = 9


def worms(view: View) -> Spec:
    futures, model = view.futures, view.futures.fishery.definition
    catch_series = sector_key(futures, "catch", view.sector)
    share = view.scores.headline("ssb_final_over_k")
    # In steps of 5% unless it is low, since new words have the whole figure drawn again.
    ends = {"share": share if share < LOW_STOCK else round(20 * share) / 20, "year": view.scores.years[-1]}
    if len(model.population.stocks) > 1:
        stock_finding = tr("Worse-off species: about {share:.0%} of unfished in {year}", **ends)
    else:
        stock_finding = tr("Stock: about {share:.0%} of unfished in {year}", **ends)
    wide = futures.fishery.context.catch_scale >= 10_000
    margin = {"l": 80 if wide else 62, "r": 72 if view.narrow else 84, "t": 8, "b": 24}
    figure, (catch, stock) = grid(["", stock_finding], 1, (0, 0.15), margin=margin)
    figure["layout"]["annotations"][1] |= {"xshift": -margin["l"], "yshift": 4}
    catch, stock = catch.titled(tr("Catch")), stock.titled(tr("Spawning stock"))
    median = fan(catch, view, catch_series, past_years=PAST_YEARS)
    _name_the_lines(catch, view, float(median[-1]), catch_series)
    fan(stock, view, "depletion", past_years=PAST_YEARS)
    stock_levels(stock, view.futures.fishery, threshold=False)
    catch.axes({"showticklabels": False}, {})  # in a short window they would run into the heading below
    stock.axes({}, {"title": axis(tr("% of unfished"))["title"]})
    about = tr("Thin lines are single futures. Bands hold {share:.0%}.", share=max(model.management.bands))
    return headed(figure, _catch_finding(view), about, jump_note(view, view.sector))


def _catch_finding(view: View) -> str:
    bad_year = bad_year_change(view.scores, view.baseline.scores if view.baseline else view.scores, view.sector)
    assert bad_year
    if bad_year.value == "0":
        return tr("Catch: none in at least one year in 10")
    return tr("Catch: 9 years in 10 are above {amount} t", amount=bad_year.value)


def _name_the_lines(panel: Panel, view: View, end: float, series: str) -> None:
    """As traces, since an annotation that moved would have the whole figure drawn again at each step of a drag."""
    before = float(view.baseline.median(series)[-1]) if view.baseline else None
    above = before is None or end >= before
    names = [(view.label, end, LIVE, above)]
    if view.baseline and before is not None:
        label = view.baseline.candidate.label
        names.append((label if len(label) <= LONGEST_LABEL else tr("Baseline"), before, BASELINE, not above))
    for label, level, colour, on_top in names:
        place = {
            "x": [view.futures.years[-1] + 0.5],
            "y": numbers([level]),
            "cliponaxis": False,
            "meta": {"label": True},
        }
        look = {"textposition": f"{'top' if on_top else 'bottom'} right", "textfont": {"color": colour, "weight": 600}}
        panel.add({"mode": "text", "text": [text(label)], "hoverinfo": "skip"} | place | look)
