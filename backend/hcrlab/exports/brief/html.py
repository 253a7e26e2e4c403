"""The brief as a web page that prints."""

from hcrlab.exports.brief import layout
from hcrlab.exports.brief.content import brief_of
from hcrlab.exports.html import render
from hcrlab.exports.table import PerformanceTable

SCALE = 1.65  # pixels in a point, on a screen
CAPTION = 12  # points, for a plot's title


def to_web_brief(table: PerformanceTable) -> bytes:
    brief = brief_of(table)
    rows = (block for group in brief.groups for block in group if isinstance(block, layout.Plots))
    figures = {
        name: plot.figure(row.wide, row.tall - CAPTION, SCALE) for row in rows for name, plot in row.plots.items()
    }
    return render("brief/brief.html.jinja", figures, paper=brief, layout=layout, scale=SCALE, caption=CAPTION)
