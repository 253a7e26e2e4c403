"""A Word file, for a meeting paper."""

import io
import re

from hcrlab.exports.paper import Paper
from hcrlab.exports.table import PerformanceTable


def to_word(table: PerformanceTable) -> bytes:
    # Imported here, since it is slow to load and seldom needed.
    import docx
    from docx.enum.section import WD_ORIENT
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Cm, Pt

    paper, document = Paper.of(table), docx.Document()
    document.core_properties.author, document.core_properties.comments = "hcrlab", ""
    page = document.sections[0]
    page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Cm(29.7), Cm(21)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(1.8)
    document.styles["Normal"].font.size = Pt(9)
    document.add_heading(_xml(paper.title), 1)
    document.add_paragraph(_xml(paper.subtitle))
    widths = [Cm(4.5), *[Cm(21.6 / (len(paper.headings) - 1))] * (len(paper.headings) - 1)]
    for caption, rows in paper.tables:
        document.add_heading(_xml(caption), 2)
        grid = document.add_table(0, len(widths), "Light List Accent 1")
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        for texts in [paper.headings, *rows]:
            for place, (cell, text) in enumerate(zip(grid.add_row().cells, texts, strict=True)):
                cell.paragraphs[0].add_run(_xml(text))
                if place:
                    cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        grid.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # repeats on each page
    for title, terms in paper.sections:
        document.add_heading(title, 2)
        for term, text in terms:
            paragraph = document.add_paragraph()
            paragraph.add_run(_xml(f"{term}: ")).bold = True
            paragraph.add_run(_xml(text))
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def _xml(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)
