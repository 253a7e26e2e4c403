"""A chart that Word draws itself. Word and Excel share the format, so XlsxWriter writes it."""

import io
import zipfile
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hcrlab.exports.plot import Axis, Plot, PlotSeries
from hcrlab.figures.style import GRID, INK, LIVE
from hcrlab.language import separators

if TYPE_CHECKING:
    from docx.text.paragraph import Paragraph

Values = Sequence[float | None]

CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
DRAWING = f"""<w:drawing %s><wp:inline><wp:extent cx="%d" cy="%d"/><wp:docPr id="%d" name="Chart"/>
<a:graphic><a:graphicData uri="{CHART}"><c:chart r:id="%s"/></a:graphicData></a:graphic></wp:inline></w:drawing>"""
DASHES = {"solid": "solid", "dash": "dash", "dot": "round_dot"}
# Word's own grouping follows the computer's settings, and not the document's language.
GROUPED = '[>=1000000]0"{0}"000"{0}"000;[>=1000]0"{0}"000;0'
SMALL = {"name": "Arial", "size": 8, "bold": False}


def add_chart(
    paragraph: "Paragraph", title: str, unit: str, years: Sequence[int], points: Values, line: Values
) -> None:
    """Yearly values, and a line through them."""

    def known(values: Values) -> tuple[list[int], list[float]]:
        """LibreOffice would draw a blank at zero."""
        pairs = {year: value for year, value in zip(years, values, strict=True) if value is not None}
        return list(pairs), list(pairs.values())

    series = [PlotSeries(*known(points), INK, 5, "dots"), PlotSeries(*known(line), LIVE, 2.25)]
    across = Axis("", years[0] - 1, years[-1] + 1, len(years) // 7 + 1)
    add_plot(paragraph, Plot(title, across, Axis(unit, 0), [drawn for drawn in series if drawn.x]), 241, 156)


def add_plot(paragraph: "Paragraph", plot: Plot, width: float, height: float) -> None:
    """Its size is in points."""
    from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
    from docx.opc.part import Part
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls, qn
    from docx.shared import Pt

    story = paragraph.part
    package = story.package
    part = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, _chart(plot), package)
    names, link = nsdecls("w", "wp", "a", "c", "r"), story.relate_to(part, RELATIONSHIP_TYPE.CHART)
    drawing = parse_xml(DRAWING % (names, Pt(width), Pt(height), story.next_id, link))
    next(drawing.iter(qn("wp:docPr"))).set("descr", plot.title)
    paragraph.add_run()._r.append(drawing)


def _chart(plot: Plot) -> bytes:
    import xlsxwriter

    out, rows = io.BytesIO(), max((len(series.x) for series in plot.series), default=0)
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet, chart = book.add_worksheet("Data"), book.add_chart({"type": "scatter"})
        for number, series in enumerate(plot.series):
            # LibreOffice garbles series of unequal length, so a short one repeats its end.
            for column, values in enumerate((series.x, series.y), 2 * number):
                sheet.write_column(0, column, [*values, *[values[-1]] * (rows - len(values))])
            x, y = (["Data", 0, column, rows - 1, column] for column in (2 * number, 2 * number + 1))
            chart.add_series({"categories": x, "values": y} | _look(series, rows))
        chart.set_title({"name": _words(plot.title), "name_font": SMALL | {"size": 9, "bold": True}})
        chart.set_x_axis(_axis(plot.x))
        grouped = {"num_format": GROUPED.format(separators()[1])} if (plot.y.step or 0) >= 1 else {}
        chart.set_y_axis(_axis(plot.y) | grouped | {"major_gridlines": {"visible": True, "line": {"color": GRID}}})
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"none": True}})
        sheet.insert_chart(0, 6, chart)
    with zipfile.ZipFile(out) as archive:
        written = archive.read("xl/charts/chart1.xml")
    # It would also take a line that says nothing of smoothing for a curve.
    return written.replace(b"</c:yVal>", b'</c:yVal><c:smooth val="0"/>')


def _look(series: PlotSeries, rows: int) -> dict[str, Any]:
    colour = {"color": series.colour}
    if series.kind != "dots":
        return {"line": colour | {"width": series.size, "dash_type": DASHES[series.kind]}, "marker": {"type": "none"}}
    look: dict[str, Any] = {"marker": {"type": "circle", "size": int(series.size), "fill": colour, "border": colour}}
    if series.label:
        each = [{"value": series.label}, *[{"delete": True}] * (rows - 1)]
        look["data_labels"] = {"value": True, "position": "right", "font": SMALL | {"bold": True}, "custom": each}
    return look


def _axis(axis: Axis) -> dict[str, Any]:
    span = {"min": axis.low, "max": axis.high, "major_unit": axis.step}
    ticks = {"num_font": SMALL, "minor_tick_mark": "none", "major_tick_mark": "outside"}
    return {"name": _words(axis.title), "name_font": SMALL} | span | ticks


def _words(title: str) -> str:
    """XlsxWriter takes a title with a "!" for a cell's address."""
    return title.replace("!", "")
