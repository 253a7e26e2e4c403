"""A chart that Word draws itself. Word and Excel share the format, so XlsxWriter writes it."""

import io
import zipfile
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hcrlab.figures.style import GRID, INK, LIVE

if TYPE_CHECKING:
    from docx.text.paragraph import Paragraph

Values = Sequence[float | None]

CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
DRAWING = f"""<w:drawing %s><wp:inline><wp:extent cx="3060000" cy="1980000"/><wp:docPr id="%d" name="Chart"/>
<a:graphic><a:graphicData uri="{CHART}"><c:chart r:id="%s"/></a:graphicData></a:graphic></wp:inline></w:drawing>"""


def add_chart(
    paragraph: "Paragraph", title: str, unit: str, years: Sequence[int], points: Values, line: Values
) -> None:
    from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
    from docx.opc.part import Part
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls

    story = paragraph.part
    package = story.package
    part = Part(
        package.next_partname("/word/charts/chart%d.xml"),
        CONTENT_TYPE.DML_CHART,
        _chart(title, unit, years, points, line),
        package,
    )
    drawing = DRAWING % (
        nsdecls("w", "wp", "a", "c", "r"),
        story.next_id,
        story.relate_to(part, RELATIONSHIP_TYPE.CHART),
    )
    paragraph.add_run()._r.append(parse_xml(drawing))


def _chart(title: str, unit: str, years: Sequence[int], points: Values, line: Values) -> bytes:
    import xlsxwriter

    out, small = io.BytesIO(), {"size": 8, "bold": False}
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet, chart = book.add_worksheet("Data"), book.add_chart({"type": "scatter"})
        # LibreOffice draws a blank at zero, and garbles series of unequal length. So a short one repeats its end.
        known = [[pair for pair in zip(years, own, strict=True) if pair[1] is not None] for own in (points, line)]
        for number, pairs in enumerate(filter(None, known)):
            for row in range(len(years)):
                sheet.write_row(row, 2 * number, pairs[min(row, len(pairs) - 1)])
            x, y = (["Data", 0, column, len(years) - 1, column] for column in (2 * number, 2 * number + 1))
            dots = {"marker": {"type": "circle", "size": 5, "fill": {"color": INK}, "border": {"color": INK}}}
            chart.add_series(
                {"categories": x, "values": y}
                | ({"line": {"color": LIVE}, "marker": {"type": "none"}} if number else dots)
            )
        # XlsxWriter takes a title with a "!" for a cell's address.
        chart.set_title({"name": title.replace("!", ""), "name_font": {"size": 9}})
        span = {"min": years[0] - 1, "max": years[-1] + 1, "major_unit": len(years) // 7 + 1}
        plain = {"num_font": small, "minor_tick_mark": "none", "major_tick_mark": "outside"}
        chart.set_x_axis({"num_format": "0"} | plain | span)
        gridlines = {"visible": True, "line": {"color": GRID}}
        chart.set_y_axis({"name": unit, "name_font": small, "min": 0, "major_gridlines": gridlines} | plain)
        chart.set_legend({"none": True})
        sheet.insert_chart(0, 6, chart)
    with zipfile.ZipFile(out) as archive:
        written = archive.read("xl/charts/chart1.xml")
    # It would also take a line that says nothing of smoothing for a curve.
    return written.replace(b"</c:yVal>", b'</c:yVal><c:smooth val="0"/>')
