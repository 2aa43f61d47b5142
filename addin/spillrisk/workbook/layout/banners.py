"""The text box that says what goes in an input table.

It lies in the top of the tall header row, so the table still starts in A1, where people paste, and no paste,
sort or filter disturbs it. openpyxl cannot write one.
"""

from lxml import etree

from spillrisk.tables.columns import Field, InputTable
from spillrisk.workbook.sizes import lines_of
from spillrisk.xlsx.cells import escaped
from spillrisk.xlsx.package import MAIN, RELATIONS, Package

HEADER_POINTS = 20
_WIDTH_POINTS, _WIDTH_LETTERS, _LINE_POINTS, _MARGIN_POINTS = 640, 128, 12.5, 8
_MOST_COLUMN_LINES = 7
_EMU_PER_POINT = 12_700
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_BOX = """\
<wsDr xmlns="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
 xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"><oneCellAnchor>
<from><col>0</col><colOff>0</colOff><row>0</row><rowOff>0</rowOff></from><ext cx="{width}" cy="{height}"/>
<sp macro="" textlink=""><nvSpPr><cNvPr id="2" name="{name}"/><cNvSpPr txBox="1"/></nvSpPr>
<spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>
<a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:solidFill><a:srgbClr val="FFF8DC"/></a:solidFill></spPr>
<txBody><a:bodyPr wrap="square" anchor="t"/>{paragraphs}</txBody></sp><clientData/></oneCellAnchor></wsDr>"""
_PARAGRAPH = """\
<a:p><a:r><a:rPr lang="en-GB" sz="1000" b="{bold}"><a:solidFill><a:srgbClr val="333333"/></a:solidFill>\
<a:latin typeface="Calibri"/></a:rPr><a:t>{text}</a:t></a:r></a:p>"""
BANNER = "spillrisk_banner"


def help_of(field: Field) -> str:
    return f"{field.help} {f'In {field.measured_in}.' if field.measured_in else ''}".strip()


def _paragraphs(table: InputTable) -> list[str]:
    columns = "   ".join(f"{field.name}: {help_of(field)}" for field in table.fields if field.help)
    if lines_of(columns, _WIDTH_LETTERS) > _MOST_COLUMN_LINES:
        needed = ", ".join(field.name for field in table.fields if field.required or field.filled)
        columns = f"{needed and f'Needed: {needed}. '}Select a heading to see what its column holds."
    return [f"{table.title}. {table.help}", *filter(None, [columns])]


def banner_points(table: InputTable) -> float:
    first, *rest = _paragraphs(table)
    lines = lines_of(first, _WIDTH_LETTERS * 0.95) + sum(lines_of(text, _WIDTH_LETTERS) for text in rest)
    return lines * _LINE_POINTS + _MARGIN_POINTS


def add_banner(package: Package, table: InputTable) -> None:
    part, drawing = package.sheet_parts[table.title], f"xl/drawings/banner_{table.name}.xml"
    box = _BOX.format(
        name=BANNER,
        width=_WIDTH_POINTS * _EMU_PER_POINT,
        height=round(banner_points(table) * _EMU_PER_POINT),
        paragraphs="".join(
            _PARAGRAPH.format(bold=int(at == 0), text=escaped(text))
            for at, text in enumerate(_paragraphs(table))
        ),
    )
    package.write(drawing, box.encode())
    package.set_content_type(drawing, _DRAWING_TYPE)
    link = etree.Element(f"{{{MAIN}}}drawing", nsmap={"r": RELATIONS})
    link.set(f"{{{RELATIONS}}}id", package.relate(part, f"{RELATIONS}/drawing", drawing))
    sheet = package.xml(part)
    sheet.insert(len(sheet) - 1, link)  # Only the table's own link comes later.
    package.write(part, sheet)
