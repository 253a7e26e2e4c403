"""One HTML file that needs nothing else, and prints."""

from hcrlab.exports.paper import Paper
from hcrlab.exports.table import PerformanceTable


def to_page(table: PerformanceTable) -> bytes:
    from jinja2 import Environment, PackageLoader  # seldom needed, so not loaded at start

    templates = Environment(loader=PackageLoader("hcrlab.exports", ""), autoescape=True, trim_blocks=True)
    return templates.get_template("page.html.jinja").render(paper=Paper.of(table)).encode()
