"""A Word file, for a meeting paper."""

import io
import re
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from hcrlab.exports.paper import Paper, PaperGrid, Terms
from hcrlab.exports.table import PerformanceTable
from hcrlab.language import locale, sentences

if TYPE_CHECKING:
    from docx.document import Document

PAGE, MARGIN, LABELS, WIDEST = (29.7, 21), 1.5, 3.8, 5.5  # cm
KEPT_TOGETHER = 15  # the most rows of a table that is not broken across pages
FIELD = '<w:fldSimple %s w:instr="%s"><w:r><w:t>1</w:t></w:r></w:fldSimple>'


def new_document(title: str, subtitle: str, upright: bool = False) -> "Document":
    document = blank_document(title, upright)
    document.add_heading(plain(title), 1)
    if subtitle:
        document.add_paragraph(plain(subtitle))
    return document


def blank_document(title: str, upright: bool) -> "Document":
    """A4, in the present language, with its pages numbered."""
    # Imported here, since it is slow to load and seldom needed.
    import docx
    from docx.enum.section import WD_ORIENT
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls, qn
    from docx.shared import Cm, Pt

    document = docx.Document()
    about = document.core_properties
    about.author, about.comments, about.title = "hcrlab", "", plain(title)[:255]
    about.created = about.modified = datetime.now(UTC)
    page = document.sections[0]
    page.orientation = WD_ORIENT.PORTRAIT if upright else WD_ORIENT.LANDSCAPE
    page.page_width, page.page_height = map(Cm, sorted(PAGE, reverse=not upright))
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(MARGIN)
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Arial", Pt(9 if upright else 8)
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), str(locale()).replace("_", "-"))
    page.footer_distance = Cm(MARGIN / 2)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for field, after in (("PAGE", " / "), ("NUMPAGES", "")):
        footer._p.append(parse_xml(FIELD % (nsdecls("w"), field)))
        footer.add_run(after)
    return document


def saved(document: "Document") -> bytes:
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def to_word(table: PerformanceTable) -> bytes:
    paper = Paper.of(table)
    document = new_document(paper.title, paper.date)
    if opening := paper.opening:
        document.add_heading(plain(opening.headline), 2)
        document.add_paragraph(plain(sentences(opening.against, opening.notes)))
        if opening.decided:
            paragraph = document.add_paragraph()
            paragraph.add_run(plain(sentences(*opening.decided))).bold = True
            paragraph.add_run(plain(f" {opening.grounds}"))
        add_terms(document, "", opening.verdicts)
        document.add_paragraph(plain(opening.method))
    document.add_paragraph(plain(sentences(paper.subtitle, paper.caveat, paper.abridged)))
    add_terms(document, "The decision", paper.decision)
    for grid in (*paper.votes, *paper.main):
        add_grid(document, grid)
    add_terms(document, "The objectives", paper.objectives)
    for grid in (*paper.achieved, *paper.further):
        add_grid(document, grid)
    add_terms(document, "Warnings", paper.warnings)
    add_terms(document, "The rules", paper.rules)
    add_terms(document, "The statistics", paper.statistics)
    add_terms(document, "How this was made", paper.provenance)
    add_terms(document, "Annex", paper.annex)
    return saved(document)


def add_grid(document: "Document", grid: PaperGrid, level: int = 2, labels: float = LABELS) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Cm

    document.add_heading(plain(grid.caption), level)
    # Each column has room in proportion to its longest figure, so that none need be broken.
    needs = [
        min(max(9, *(len(word) + 3 for word in heading.split()), *(len(row[place]) for row in grid.rows)), 26) + 3
        for place, heading in enumerate(grid.headings[1:], 1)
    ]
    room = min((document.sections[0].page_width or 0) / Cm(1) - 2 * MARGIN - labels, WIDEST * len(needs))
    widths = [labels, *(room * need / sum(needs) for need in needs)]
    added = document.add_table(0, len(widths), "Light List Accent 1")
    added.autofit = False
    for column, width in zip(added.columns, widths, strict=True):
        column.width = Cm(width)
    for number, texts in enumerate([grid.headings, *grid.rows]):
        row = added.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph.add_run(plain(text))
            if 0 < place < len(widths) - grid.prose:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if number == 0 or number < len(grid.rows) <= KEPT_TOGETHER:
                paragraph.paragraph_format.keep_with_next = True
    added.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # repeats on each page


def add_terms(document: "Document", title: str, terms: Terms) -> None:
    from docx.shared import Pt

    if terms and title:
        document.add_heading(title, 2)
    for term, text in terms:
        paragraph = document.add_paragraph()
        paragraph.paragraph_format.space_after = Pt(3)
        paragraph.add_run(plain(f"{term}: ")).bold = True
        paragraph.add_run(plain(text))


def plain(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
