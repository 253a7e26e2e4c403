"""The brief as a Word file."""

from typing import TYPE_CHECKING

from hcrlab.exports import word
from hcrlab.exports.brief.content import brief_of
from hcrlab.exports.brief.layout import CELL_END, CELL_SIDE, GAP, SHADE, STYLES, BriefTable, Plots, Text
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.word_chart import add_plot

if TYPE_CHECKING:
    from docx.document import Document
    from docx.text.paragraph import Paragraph

NAMES = {name: f"Brief {name}" for name in STYLES} | {"title": "Heading 1", "heading": "Heading 2"}
TWIPS = 20  # in a point
BORDERS = """<w:tblBorders %s><w:bottom w:val="single" w:sz="4" w:color="D9DFE4"/>
<w:insideH w:val="single" w:sz="4" w:color="D9DFE4"/></w:tblBorders>"""
PADDING = f"""<w:tblCellMar %s><w:top w:w="{CELL_END * TWIPS}" w:type="dxa"/>
<w:left w:w="{CELL_SIDE * TWIPS}" w:type="dxa"/><w:bottom w:w="{CELL_END * TWIPS}" w:type="dxa"/>
<w:right w:w="{CELL_SIDE * TWIPS}" w:type="dxa"/></w:tblCellMar>"""
SHADING = f'<w:shd %s w:val="clear" w:color="auto" w:fill="{SHADE[1:]}"/>'


def to_word_brief(table: PerformanceTable) -> bytes:
    brief = brief_of(table)
    document = word.blank_document(brief.title, upright=True)
    _add_styles(document)
    for group in brief.groups:
        for block in group:
            if isinstance(block, BriefTable):
                _add_table(document, block, block is group[-1])
                continue
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.keep_with_next = block is not group[-1]
            if isinstance(block, Plots):
                _add_plots(paragraph, block)
            else:
                _write(paragraph, block)
    return word.saved(document)


def _add_styles(document: "Document") -> None:
    from docx.enum.style import WD_STYLE_TYPE
    from docx.shared import Pt, RGBColor

    styles = document.styles
    for key, look in STYLES.items():
        name = NAMES[key]
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, font, spacing = styles["Normal"], style.font, style.paragraph_format
        style.element.get_or_add_rPr()._remove_rFonts()  # a heading's own, which is not Arial
        font.size, font.bold, font.color.rgb = Pt(look.size), look.bold, RGBColor.from_string(look.colour[1:].upper())
        spacing.line_spacing, spacing.space_before, spacing.space_after = Pt(look.leading), Pt(look.before), Pt(0)
        spacing.keep_together = True


def _write(paragraph: "Paragraph", text: Text) -> None:
    paragraph.style = NAMES[text.style]
    if text.lead:
        paragraph.add_run(word.plain(f"{text.lead} ")).bold = True
    paragraph.add_run(word.plain(text.words))


def _add_plots(paragraph: "Paragraph", row: Plots) -> None:
    from docx.shared import Pt

    spacing = paragraph.paragraph_format
    spacing.line_spacing, spacing.space_before, spacing.space_after = 1.0, Pt(GAP), Pt(0)
    for plot in row.plots.values():
        add_plot(paragraph, plot, row.wide, row.tall)


def _add_table(document: "Document", table: BriefTable, ends_group: bool) -> None:
    from docx.enum.table import WD_TABLE_ALIGNMENT
    from docx.oxml import OxmlElement, parse_xml
    from docx.oxml.ns import nsdecls, qn
    from docx.shared import Pt

    document.paragraphs[-1].paragraph_format.space_after = Pt(GAP)
    added = document.add_table(0, len(table.widths))
    added.autofit, added.alignment = False, WD_TABLE_ALIGNMENT.CENTER
    layout = added._tbl.tblPr.find(qn("w:tblLayout"))
    layout.addprevious(parse_xml(BORDERS % nsdecls("w")))
    layout.addnext(parse_xml(PADDING % nsdecls("w")))
    for column, width in zip(added.columns, table.widths, strict=True):
        column.width = Pt(width)
    for cells in table.rows:
        row = added.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        for cell, texts in zip(row.cells, cells, strict=True):
            for place, text in enumerate(texts or [Text("", "cell")]):
                paragraph = cell.add_paragraph() if place else cell.paragraphs[0]
                paragraph.paragraph_format.keep_with_next = not (ends_group and cells is table.rows[-1])
                _write(paragraph, text)
    added.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for cell in added.rows[0].cells:
        cell._tc.get_or_add_tcPr().append(parse_xml(SHADING % nsdecls("w")))
