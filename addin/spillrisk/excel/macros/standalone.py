"""Turn a finished workbook into one that carries its own VBA and buttons, and needs no add-in."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from lxml import etree
from pyopenvba import ExcelFile

from spillrisk.addresses import Area
from spillrisk.excel import controls
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros import vba
from spillrisk.xlsx.package import MAIN, RELATIONS, Element, Package
from spillrisk.xlsx.tables import tables_of

_MACRO_WORKBOOK = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_VML = "application/vnd.openxmlformats-officedocument.vmlDrawing"
_AFTER_BUTTONS = ("legacyDrawingHF", "picture", "oleObjects", "controls", "tableParts", "extLst")
_MOST_IN_A_LINE = 5
# In pixels.
_WIDTH, _HEIGHT, _GAP = 128, 30, 8
_USUAL_WIDTH, _USUAL_HEIGHT, _DIGIT, _TITLE_LETTER = 64, 20, 7, 13

_DRAWING = """\
<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"
 xmlns:x="urn:schemas-microsoft-com:office:excel">
<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{number}"/></o:shapelayout>
<v:shapetype id="_x0000_t201" coordsize="21600,21600" o:spt="201" path="m,l,21600r21600,l21600,xe">
<v:stroke joinstyle="miter"/>
<v:path shadowok="f" o:extrusionok="f" strokeok="f" fillok="f" o:connecttype="rect"/>
<o:lock v:ext="edit" shapetype="t"/></v:shapetype>
{shapes}</xml>"""
_BUTTON = """\
<v:shape id="_x0000_s{id}" type="#_x0000_t201" style="position:absolute;width:96pt;height:22.5pt"
 o:button="t" fillcolor="buttonFace [67]" strokecolor="windowText [64]" o:insetmode="auto">
<v:fill color2="buttonFace [67]" o:detectmouseclick="t"/><o:lock v:ext="edit" rotation="t"/>
<v:textbox o:singleclick="f"><div style="text-align:center">\
<font face="Calibri" size="220" color="#000000">{label}</font></div></v:textbox>
<x:ClientData ObjectType="Button"><x:MoveWithCells/><x:SizeWithCells/><x:Anchor>{anchor}</x:Anchor>
<x:PrintObject>False</x:PrintObject><x:AutoFill>False</x:AutoFill><x:FmlaMacro>[0]!{macro}</x:FmlaMacro>
<x:TextHAlign>Center</x:TextHAlign><x:TextVAlign>Center</x:TextVAlign></x:ClientData></v:shape>
"""


def with_macros(workbook: bytes) -> bytes:
    """Return an .xlsx as an .xlsm. Its cells and their saved values stay as they are."""
    package = Package(workbook, "the new workbook")
    package.set_content_type(package.workbook_part, _MACRO_WORKBOOK)
    for number, (sheet, buttons) in enumerate(_buttons_by_sheet(package).items(), 1):
        _add_buttons(package, package.sheet_parts[sheet], number, buttons)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "new.xlsm")
        path.write_bytes(package.to_bytes())
        with ExcelFile(path) as file:
            file.add_vba_project()
            vba.add_modules(file, Machine.here())
            file.save()
        return path.read_bytes()


def _buttons_by_sheet(package: Package) -> dict[str, list[controls.Control]]:
    """Summary has every button. Scenario has those for its inputs first, as many as its title row holds."""
    general = [controls.EXPLAIN, controls.CHECK]
    tables = {table.name.lower() for table in tables_of(package)}
    offered = [each for each in controls.ALL if each.macro and each.table in ("", *tables)]
    imports = [each for each in offered if each in controls.RIBBON["Import"]]
    of_study = {"Summary": offered, "Scenario": [controls.RUN, *imports, *general][:_MOST_IN_A_LINE]}
    found = {sheet: buttons for sheet, buttons in of_study.items() if sheet in package.sheet_parts}
    return found or dict.fromkeys(package.sheet_parts, general)


def _add_buttons(package: Package, part: str, number: int, buttons: Sequence[controls.Control]) -> None:
    sheet = package.xml(part)
    if sheet.find("{*}legacyDrawing") is not None:
        raise ValueError(f"{part} has cell notes, whose drawing the buttons would replace.")
    shapes = [
        _BUTTON.format(id=1024 * number + at, label=button.label, macro=button.macro, anchor=anchor)
        for at, (button, anchor) in enumerate(zip(buttons, _anchors(sheet, len(buttons)), strict=True), 1)
    ]
    # When openpyxl saves, it keeps only those drawings whose names end like this.
    drawing = f"xl/drawings/buttons{number}_vmlDrawing1.vml"
    package.write(drawing, _DRAWING.format(number=number, shapes="".join(shapes)).encode())
    package.set_content_type(drawing, _VML)
    link = etree.Element(f"{{{MAIN}}}legacyDrawing", nsmap={"r": RELATIONS})
    link.set(f"{{{RELATIONS}}}id", package.relate(part, f"{RELATIONS}/vmlDrawing", drawing))
    sheet.insert(len(sheet) - sum(etree.QName(child).localname in _AFTER_BUTTONS for child in sheet), link)
    package.write(part, sheet)


def _anchors(sheet: Element, count: int) -> Iterator[str]:
    """Buttons go in a line after the title if the sheet is wide enough, and else down its right side."""
    widths = {
        number: round(float(each.get("width", 0)) * _DIGIT)
        for each in sheet.iterfind("{*}cols/{*}col")
        for number in range(int(each.get("min", 1)), int(each.get("max", 1)) + 1)
    }
    heights = {
        int(row.get("r", 0)): round(float(row.get("ht", 15)) * 4 / 3)
        for row in sheet.iterfind("{*}sheetData/{*}row")
    }
    cells = [Area.on("", cell.get("r", "")) for cell in sheet.iterfind("{*}sheetData/{*}row/{*}c")]
    last = max([0, *widths, *(cell.right for cell in cells if cell)])
    edge = sum(widths.get(number, _USUAL_WIDTH) for number in range(1, last + 1))
    title = _TITLE_LETTER * len(sheet.findtext("{*}sheetData/{*}row/{*}c//{*}t") or "")
    in_line = heights.get(1, 0) > _HEIGHT and title + count * (_WIDTH + _GAP) < edge
    for at in range(count):
        left = _GAP + (title + at * (_WIDTH + _GAP) if in_line else edge)
        top = _GAP // 2 + (0 if in_line else at * (_HEIGHT + _GAP))
        corners = [
            (*_cell_at(widths, _USUAL_WIDTH, x), *_cell_at(heights, _USUAL_HEIGHT, y))
            for x, y in ((left, top), (left + _WIDTH, top + _HEIGHT))
        ]
        yield ", ".join(map(str, chain(*corners)))


def _cell_at(sizes: Mapping[int, int], usual: int, pixels: int) -> tuple[int, int]:
    """Return the column or row at this distance, counted from 0, and the pixels that are left over."""
    before = 0
    while pixels >= (size := sizes.get(before + 1, usual)):
        pixels -= size
        before += 1
    return before, pixels
