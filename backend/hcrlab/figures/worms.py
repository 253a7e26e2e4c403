"""Catch above spawning stock, with the same few futures drawn in both."""

from hcrlab.figures.fan import fan, jump_note, stock_levels
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import BASELINE, LIVE, Spec, axis, headed, numbers, text
from hcrlab.figures.view import View
from hcrlab.language import tr
from hcrlab.performance.status import AMOUNT, StockStatus
from hcrlab.performance.verdict import bad_year_change, sector_key

PAST_YEARS = 11
LOW_STOCK = 0.5
USUAL_OVER_LIMIT = 10  # the most that a stock is likely to be, in multiples of its limit
LONGEST_LABEL = 9


def worms(view: View) -> Spec:
    futures, model = view.futures, view.futures.fishery.definition
    catch_series = sector_key(futures, "catch", view.sector)
    status = StockStatus(futures.fishery)
    ends = {"size": status.in_words(_roughly(status, view)), "year": view.scores.years[-1]}
    if len(model.population.stocks) > 1:
        stock_finding = tr("Worse-off species: about {size} in {year}", **ends)
    else:
        stock_finding = tr("Stock: about {size} in {year}", **ends)
    margin = {"l": _left_margin(status), "r": 72 if view.narrow else 84, "t": 8, "b": 24}
    figure, (catch, stock) = grid(["", stock_finding], 1, (0, 0.15), margin=margin)
    figure["layout"]["annotations"][1] |= {"xshift": -margin["l"], "yshift": 4}
    catch, stock = catch.titled(tr("Catch")), stock.titled(tr("Spawning stock"))
    median = fan(catch, view, catch_series, past_years=PAST_YEARS)
    _name_the_lines(catch, view, float(median[-1]), catch_series)
    fan(stock, view, status.scale.series, past_years=PAST_YEARS)
    stock_levels(stock, view.futures.fishery, threshold=False)
    catch.axes({"showticklabels": False}, {})  # in a short window they would run into the heading below
    stock.axes({}, {"title": axis(text(status.title))["title"]})
    about = tr("Thin lines are single futures. Bands hold {share:.0%}.", share=max(model.management.bands))
    return headed(figure, _catch_finding(view), about, jump_note(view, view.sector))


def _roughly(status: StockStatus, view: View) -> float:
    """The final stock in coarse steps unless it is low, since new words have the whole figure drawn again."""
    size = view.scores.headline(status.scale.final)
    if status.scale is AMOUNT:
        return float(f"{size:.2g}")
    return status.rounded(size) if size < LOW_STOCK else round(20 * size) / 20


def _left_margin(status: StockStatus) -> int:
    """In pixels, for the longest number beside either axis. No rule may change it."""
    longest = max(status.fishery.context.catch_scale, USUAL_OVER_LIMIT * status.limit.value * (status.scale is AMOUNT))
    return 62 if longest < 1e4 else 80 if longest < 1e6 else 94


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
