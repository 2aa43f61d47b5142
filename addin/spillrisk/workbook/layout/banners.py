"""The text boxes that say what goes in an input table. Each explains the columns under it.

They lie in the top of the tall header row, so the table still starts in A1, where people paste, and no paste,
sort or filter disturbs them. openpyxl cannot write a text box.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lxml import etree

from spillrisk.tables.columns import Field, InputTable
from spillrisk.workbook.sizes import USUAL_WIDTH, lines_of
from spillrisk.xlsx.cells import escaped
from spillrisk.xlsx.package import MAIN, RELATIONS, Package

BANNER = "spillrisk_banner"
HEADER_POINTS = 20
_BOX_WIDTH = 105
"""In characters, at least. A box should fit on a small screen."""
_LINE_POINTS, _MARGIN_POINTS, _EMU_PER_POINT = 12.5, 8, 12_700
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_DRAWING = """\
<wsDr xmlns="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
 xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">{boxes}</wsDr>"""
_BOX = """\
<twoCellAnchor><from><col>{start}</col><colOff>0</colOff><row>0</row><rowOff>0</rowOff></from>
<to><col>{end}</col><colOff>0</colOff><row>0</row><rowOff>{height}</rowOff></to>
<sp macro="" textlink=""><nvSpPr><cNvPr id="{number}" name="{name}"/><cNvSpPr txBox="1"/></nvSpPr>
<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>
<a:solidFill><a:srgbClr val="FFF8DC"/></a:solidFill></spPr>
<txBody><a:bodyPr wrap="square" anchor="t"/>{paragraphs}</txBody></sp><clientData/></twoCellAnchor>"""
_RUN = """\
<a:r><a:rPr lang="en-GB" sz="1000" b="{bold}"><a:solidFill><a:srgbClr val="333333"/></a:solidFill>\
<a:latin typeface="Calibri"/></a:rPr><a:t>{text}</a:t></a:r>"""

_Paragraph = list[tuple[str, str]]
"""Each name, which is bold, with what is said of it."""


@dataclass(frozen=True)
class Box:
    columns: range
    """From 0. The last box may reach beyond the table."""
    width: float
    paragraphs: list[_Paragraph]

    @property
    def lines(self) -> int:
        texts = ("".join(name + words for name, words in paragraph) for paragraph in self.paragraphs)
        return sum(lines_of(text, self.width) for text in texts)


def help_of(field: Field) -> str:
    return f"{field.help} {f'In {field.measured_in}.' if field.measured_in else ''}".strip()


def boxes_for(table: InputTable, widths: Sequence[float]) -> list[Box]:
    boxes, start = list[Box](), 0
    for end in range(1, len(widths) + 1):
        if sum(widths[start:end]) < _BOX_WIDTH and end < len(widths):
            continue
        more = math.ceil(max(_BOX_WIDTH - sum(widths[start:end]), 0) / USUAL_WIDTH)
        of_table = [] if boxes else [(f"{table.title}. ", table.help)]
        of_columns = [
            (f"{each.name}: ", f"{help_of(each)}  ") for each in table.fields[start:end] if each.help
        ]
        width = sum(widths[start:end]) + more * USUAL_WIDTH
        boxes.append(Box(range(start, end + more), width, list(filter(None, (of_table, of_columns)))))
        start = end
    return boxes


def banner_points(boxes: Sequence[Box]) -> float:
    return max(box.lines for box in boxes) * _LINE_POINTS + _MARGIN_POINTS


def _xml(paragraph: _Paragraph) -> str:
    runs = (
        _RUN.format(bold=1, text=escaped(name)) + _RUN.format(bold=0, text=escaped(words))
        for name, words in paragraph
    )
    return f"<a:p>{''.join(runs)}</a:p>"


def add_banner(package: Package, table: InputTable, widths: Sequence[float]) -> None:
    part, drawing = package.sheet_parts[table.title], f"xl/drawings/banner_{table.name}.xml"
    boxes = boxes_for(table, widths)
    anchors = (
        _BOX.format(
            start=box.columns.start,
            end=box.columns.stop,
            height=round(banner_points(boxes) * _EMU_PER_POINT),
            number=number + 1,
            name=f"{BANNER}_{number}",
            paragraphs="".join(map(_xml, box.paragraphs or [[]])),
        )
        for number, box in enumerate(boxes, 1)
    )
    package.write(drawing, _DRAWING.format(boxes="".join(anchors)).encode())
    package.set_content_type(drawing, _DRAWING_TYPE)
    link = etree.Element(f"{{{MAIN}}}drawing", nsmap={"r": RELATIONS})
    link.set(f"{{{RELATIONS}}}id", package.relate(part, f"{RELATIONS}/drawing", drawing))
    sheet = package.xml(part)
    sheet.insert(len(sheet) - 1, link)  # Only the table's own link comes later.
    package.write(part, sheet)
