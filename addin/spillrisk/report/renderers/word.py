"""A report as a Word file. All its looks are styles, in word_styles.xml, so that a user can change them."""

import datetime
import io
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Cm
from docx.table import _Row
from docx.text.paragraph import Paragraph as WordParagraph

from spillrisk.report import page
from spillrisk.report.document import (
    TEXT_WIDTH_CM,
    Document,
    Figure,
    Heading,
    Paragraph,
    Subheading,
    Table,
    printable,
)
from spillrisk.report.figures.images import image

_STYLES = {"Body": "BodyText", "Lead-in": "LeadIn", "Bullet": "ListBullet", "Reference": "Bibliography"}
_A4_CM = (21.0, 29.7)
_LEFTOVERS = ("thumbnail", "stylesWithEffects", "customXml")
"""Parts of python-docx's empty document that would not match ours."""


def render(document: Document) -> bytes:
    file = _empty_file(document)
    _paragraph(file, document.title, "Title")
    _paragraph(file, document.subtitle, "Subtitle")
    counts = Counter[str]()
    after_table = False
    for block in document.blocks:
        match block:
            case Heading(text, level, on_new_page):
                added = _paragraph(file, text, f"Heading{level}")
                if on_new_page:
                    added.paragraph_format.page_break_before = True
            case Paragraph(text, style):
                added = _paragraph(file, text, _STYLES.get(style, style))
                if after_table:  # A table has no space of its own below it.
                    added.paragraph_format.space_before = Cm(0.3)
            case Table():
                _caption(file, "Table", counts, block.caption).paragraph_format.keep_with_next = True
                _table(file, block)
            case Figure():
                _picture(file, block)
                _caption(file, "Figure", counts, block.caption)
        after_table = isinstance(block, Table)
    data = io.BytesIO()
    file.save(data)
    return data.getvalue()


def _empty_file(document: Document) -> WordFile:
    file = docx.Document()
    for name, element in (("styles", file.styles.element), ("numbering", file.part.numbering_part.element)):
        element[:] = parse_xml(files(__package__).joinpath(f"word_{name}.xml").read_bytes())[:]
    for relations in (file.part.rels, file.part.package.rels):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_LEFTOVERS)]:
            del relations[key]
    settings = file.settings.element
    for name in ("w:zoom", "w:savePreviewPicture"):
        settings.remove(settings.find(qn(name)))
    # Otherwise Word opens the file in compatibility mode.
    settings.xpath("//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")

    properties = file.core_properties
    properties.title = printable(document.title)[:255]
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)

    section = file.sections[0]
    section.page_width, section.page_height = map(Cm, _A4_CM)
    section.left_margin = section.right_margin = Cm((_A4_CM[0] - TEXT_WIDTH_CM) / 2)
    section.top_margin, section.bottom_margin, section.footer_distance = Cm(2), Cm(2.2), Cm(1.1)
    footer = section.footer.paragraphs[0]
    footer.add_run(f"{printable(document.footer)}\tPage ")
    _field(footer, "PAGE", "1")
    footer.add_run(" of ")
    _field(footer, "NUMPAGES", "1")
    return file


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _paragraph(file: WordFile, text: str, style: str) -> WordParagraph:
    return _fill(file.add_paragraph(), text, style)


def _fill(paragraph: WordParagraph, text: str, style: str) -> WordParagraph:
    paragraph._p.style = style  # By its id. python-docx looks up a name slowly, and a report has many cells.
    if text:
        paragraph._p.add_r().add_t(printable(text))
    return paragraph


def _field(paragraph: WordParagraph, instruction: str, value: str) -> None:
    field = _element("w:fldSimple", instr=f" {instruction} ")
    field.append(paragraph.add_run(value)._r)
    paragraph._p.append(field)


def _caption(file: WordFile, kind: str, counts: Counter[str], text: str) -> WordParagraph:
    """Word numbers these again when the user adds or removes one, and can refer to them."""
    counts[kind] += 1
    paragraph = _paragraph(file, f"{kind} ", "Caption")
    _field(paragraph, f"SEQ {kind} \\* ARABIC", str(counts[kind]))
    paragraph.add_run(f". {printable(text)}")
    return paragraph


def _picture(file: WordFile, figure: Figure) -> None:
    run = _paragraph(file, "", "Figure").add_run()
    picture = run.add_picture(io.BytesIO(image(figure, "png")), width=Cm(TEXT_WIDTH_CM))
    picture._inline.docPr.set("descr", printable(figure.description))
    for side in "TBLR":  # LibreOffice would add a margin, and push the picture past the text.
        picture._inline.set(f"dist{side}", "0")


def _table(file: WordFile, table: Table) -> None:
    grid = file.add_table(0, len(table.header))
    grid._tbl.tblStyle_val, grid.autofit = "ReportTable", False
    grid._tbl.tblPr.append(_element("w:tblCaption", val=printable(table.caption)[:255]))
    for column, width in zip(grid.columns, page.column_widths(table), strict=True):
        column.width = Cm(width)
    is_short, rows = page.is_short(table), (table.header, *table.rows)
    for number, texts in enumerate(rows):
        row = grid.add_row()
        properties = row._tr.get_or_add_trPr()
        properties.append(_element("w:cantSplit"))
        if number == 0:
            properties.append(_element("w:tblHeader"))
        paragraphs = _fill_row(row, texts, table.numeric)
        # No row is left alone at the head or the foot of a page.
        is_held = is_short or number in (0, 1, len(rows) - 2) or isinstance(texts, Subheading)
        for paragraph in paragraphs if is_held and number < len(rows) - 1 else ():
            paragraph.paragraph_format.keep_with_next = True


def _fill_row(row: _Row, texts: Sequence[str] | Subheading, numeric: Sequence[int]) -> list[WordParagraph]:
    cells = row.cells
    if isinstance(texts, Subheading):
        return [_fill(cells[0].merge(cells[-1]).paragraphs[0], texts.text, "TableSubheading")]
    return [
        _fill(cell.paragraphs[0], text, "TableNumber" if at in numeric else "TableText")
        for at, (cell, text) in enumerate(zip(cells, texts, strict=True))
    ]
