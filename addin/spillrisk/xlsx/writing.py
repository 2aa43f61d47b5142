"""Put plain values in a block of cells, each of which keeps its format."""

import re
from collections.abc import Iterator, Sequence
from itertools import count, repeat

from spillrisk import progress
from spillrisk.addresses import Area, letters
from spillrisk.xlsx.cells import value_xml
from spillrisk.xlsx.sheet import SheetXml

_ROW_NUMBER = b"\0"  # XML cannot hold it, so no value does.
_ROWS_PER_REPORT = 5000
_FEW_ROWS = 20
_PLAIN_CONTENT = r'(?: t="\w+")?(?:/>|>(?:<v>[^<]*</v>|<is><t[^>]*>[^<]*</t></is>)</c>)'


def write_values(sheet: SheetXml, area: Area, rows: Sequence[Sequence[object]], date1904: bool) -> None:
    columns = range(area.left, area.right + 1)

    def cell(column: int, style: int, value: object) -> bytes:
        if value is None and style == sheet.column_styles[column]:
            return b""
        return _start(column, style) + value_xml(value, date1904)

    usual_columns = [
        _once_each(_start(column, sheet.column_styles[column]), values, date1904)
        for column, values in zip(columns, zip(*rows, strict=True), strict=True)
        if values.count(None) < len(values)
    ]
    # The pattern takes as long to compile as a few rows take to write cell by cell.
    usual_row = _usual_row(sheet, columns) if area.height > _FEW_ROWS else None
    usual_rows = map(b"".join, zip(*usual_columns, strict=True)) if usual_columns else repeat(b"")
    for number, row, usual in zip(count(area.top), rows, usual_rows, strict=False):
        if number % _ROWS_PER_REPORT == 0:
            progress.report(f"Writing {area.sheet}", (number - area.top) / area.height)
        digits = b"%d" % number
        if not sheet.has_row(number) or (usual_row and usual_row.fullmatch(sheet.row(number))):
            sheet.set_row(number, usual.replace(_ROW_NUMBER, digits))
        else:
            styled = zip(columns, sheet.styles(number, columns), row, strict=True)
            cells = {at: cell(at, style, value).replace(_ROW_NUMBER, digits) for at, style, value in styled}
            sheet.set_cells(number, cells)


def _start(column: int, style: int) -> bytes:
    return b'<c r="%b%b" s="%d"' % (letters(column).encode(), _ROW_NUMBER, style)


def _once_each(start: bytes, values: Sequence[object], date1904: bool) -> Iterator[bytes]:
    """Make each distinct value's cell once, unless flags mix with numbers: to Python, True is 1."""

    def make(value: object) -> bytes:
        return b"" if value is None else start + value_xml(value, date1904)

    cells = {value: make(value) for value in dict.fromkeys(values)}
    kinds = set(map(type, values)) if 0 in cells or 1 in cells else set()
    if bool in kinds and kinds - {bool, type(None)}:
        return map(make, values)
    return map(cells.__getitem__, values)


def _usual_row(sheet: SheetXml, columns: range) -> re.Pattern[bytes]:
    """Match a row that can be replaced whole: only values, in these columns and in their formats."""
    cells = "".join(
        rf'(?:<c r="{letters(column)}\d+"(?: s="{style}"){"" if style else "?"}{_PLAIN_CONTENT})?'
        for column, style in zip(columns, sheet.column_styles[columns.start :], strict=False)
    )
    return re.compile(rf"<row (?![^>]*customFormat=\"[1t])[^>]*(?:/>|>{cells}</row>)".encode())
