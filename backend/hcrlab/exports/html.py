"""One HTML file that needs nothing else, and prints."""

import base64
import functools
import hashlib
from collections.abc import Mapping
from importlib.resources import files
from typing import NamedTuple

import orjson

from hcrlab.figures import Spec
from hcrlab.language import current_language

# Each figure has one size, on screen and on paper, since Plotly cannot draw again while a page is being printed.
DRAW = """
const config = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: "reset" };
for (const [id, { data, layout }] of Object.entries(JSON.parse(document.getElementById("figures").textContent))) {
  Plotly.newPlot(id, data, { height: 480, width: 1000, ...layout, dragmode: false }, config);
}
"""


class Script(NamedTuple):
    text: str
    hash: str  # for the page's content security policy


def render(template: str, figures: Mapping[str, Spec], **values: object) -> bytes:
    from jinja2 import Environment, PackageLoader, StrictUndefined  # seldom needed, so not loaded at start

    templates = Environment(
        loader=PackageLoader("hcrlab.exports", ""), autoescape=True, trim_blocks=True, undefined=StrictUndefined
    )
    # With no "<" in it, no text can end the element, or open a comment that hides its end.
    data = orjson.dumps(figures, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c")
    scripts = _scripts() if figures else []
    templates.globals["language"] = current_language()
    return templates.get_template(template).render(figures=figures, data=data, scripts=scripts, **values).encode()


@functools.cache
def _scripts() -> list[Script]:
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
    return [Script(text, base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()) for text in (plotly, DRAW)]
