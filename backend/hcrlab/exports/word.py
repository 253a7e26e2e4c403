"""A Word file, for a meeting paper."""

import io
import re
from typing import TYPE_CHECKING

from hcrlab.exports.paper import Grid, Paper, Terms
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.wording import MARKS

if TYPE_CHECKING:
    from docx.document import Document

PAGE, MARGIN, LABELS, WIDEST = (29.7, 21), 1.5, 3.8, 5.5  # cm
KEPT_TOGETHER = 15  # the most rows of a table that is not broken across pages


def to_word(table: PerformanceTable) -> bytes:
    # Imported here, since it is slow to load and seldom needed.
    import docx
    from docx.enum.section import WD_ORIENT
    from docx.shared import Cm, Pt

    paper, document = Paper.of(table), docx.Document()
    document.core_properties.author, document.core_properties.comments = "hcrlab", ""
    page = document.sections[0]
    page.orientation, (page.page_width, page.page_height) = WD_ORIENT.LANDSCAPE, map(Cm, PAGE)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(MARGIN)
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Arial", Pt(8)
    document.add_heading(_xml(paper.title), 1)
    document.add_paragraph(_xml(f"{paper.subtitle} {paper.caveat} {paper.abridged}".strip()))
    _add_terms(document, "The decision", paper.decision)
    for grid in paper.main:
        _add_grid(document, grid)
    _add_terms(document, "The objectives", paper.objectives)
    if paper.objectives:
        document.add_paragraph(MARKS)
    for grid in (*paper.achieved, *paper.further):
        _add_grid(document, grid)
    _add_terms(document, "Warnings", paper.warnings)
    _add_terms(document, "The rules", paper.rules)
    _add_terms(document, "The statistics", paper.statistics)
    _add_terms(document, "How this was made", paper.provenance)
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def _add_grid(document: "Document", grid: Grid) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Cm

    document.add_heading(_xml(grid.caption), 2)
    # Each column has room in proportion to its longest figure, so that none need be broken.
    needs = [
        min(max(9, *(len(word) + 3 for word in heading.split()), *(len(row[place]) for row in grid.rows)), 26) + 3
        for place, heading in enumerate(grid.headings[1:], 1)
    ]
    room = min(PAGE[0] - 2 * MARGIN - LABELS, WIDEST * len(needs))
    widths = [LABELS, *(room * need / sum(needs) for need in needs)]
    added = document.add_table(0, len(widths), "Light List Accent 1")
    added.autofit = False
    for column, width in zip(added.columns, widths, strict=True):
        column.width = Cm(width)
    for number, texts in enumerate([grid.headings, *grid.rows]):
        row = added.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph.add_run(_xml(text))
            if place:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if number == 0 or number < len(grid.rows) <= KEPT_TOGETHER:
                paragraph.paragraph_format.keep_with_next = True
    added.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # repeats on each page


def _add_terms(document: "Document", title: str, terms: Terms) -> None:
    from docx.shared import Pt

    if terms:
        document.add_heading(title, 2)
    for term, text in terms:
        paragraph = document.add_paragraph()
        paragraph.paragraph_format.space_after = Pt(3)
        paragraph.add_run(_xml(f"{term}: ")).bold = True
        paragraph.add_run(_xml(text))


def _xml(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
