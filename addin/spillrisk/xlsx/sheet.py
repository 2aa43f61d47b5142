"""A worksheet part as rows of raw XML. Only the rows that change are taken apart."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from lxml import etree

from spillrisk.addresses import MOST_COLUMNS, Area, column_number, letters
from spillrisk.xlsx.cells import has_formula, style_of
from spillrisk.xlsx.package import Package, serialise

_CELL = re.compile(rb'<c r="([A-Z]+)\d+"[^>]*?(?:/>|>.*?</c>)', re.DOTALL)
_UNUSUAL = re.compile(rb'<(?:c(?! r=")[\s>/]|row(?! r=")[\s>/]|!)')
_ATTRIBUTE = re.compile(rb'([\w:]+)="([^"]*)"')


def attributes(tag: bytes) -> dict[str, str]:
    """Return the attributes of the first tag, still escaped."""
    return {key.decode(): value.decode() for key, value in _ATTRIBUTE.findall(tag[: tag.index(b">")])}


def written(tag: Mapping[str, str]) -> bytes:
    """Undo `attributes`."""
    return " ".join(f'{key}="{text}"' for key, text in tag.items()).encode()


class SheetXml:
    """`head` and `tail` are the XML before and after the rows. Every row and cell starts with its `r`."""

    def __init__(self, package: Package, part: str) -> None:
        self._package, self.part = package, part
        xml = package.read(part)
        if not (found := _split(xml)) or _UNUSUAL.search(found[1]):
            found = _split(_in_usual_form(package, part))
        if not found:
            raise package.damaged(f"{part} has no cells")
        self.head, self._body, self.tail = found
        self._frame = (self.head, self.tail)
        self.is_edited = False

    @property
    def body(self) -> bytes:
        """The XML of all the rows, for searching."""
        return b"".join(map(self._rows.__getitem__, sorted(self._rows))) if self.is_edited else self._body

    @cached_property
    def _rows(self) -> dict[int, bytes]:
        pieces = self._body.split(b'<row r="')[1:]
        return {int(piece[: piece.index(b'"')]): b'<row r="' + piece.rstrip() for piece in pieces}

    def rows(self) -> Iterator[tuple[int, bytes]]:
        return iter(sorted(self._rows.items()))

    def has_row(self, row: int) -> bool:
        return row in self._rows

    def row(self, row: int) -> bytes:
        return self._rows.get(row) or b'<row r="%d"/>' % row

    def cells(self, row: int) -> Mapping[int, bytes]:
        """Return each cell's XML by column number."""
        return _cells_in(self.row(row)) if row in self._rows else {}

    def set_cells(self, row: int, changed: Mapping[int, bytes]) -> None:
        """Replace or add cells. Empty bytes remove one."""
        old = self.cells(row)
        if all(old.get(column, b"") == cell for column, cell in changed.items()):
            return
        cells = {**old, **changed}
        self._put_row(row, {}, b"".join(cells[column] for column in sorted(cells)))

    def set_row(self, row: int, cells: bytes) -> None:
        """Replace all the row's cells."""
        old = self._rows.get(row)
        if old is None and cells:
            self._rows[row] = b'<row r="%d">%b</row>' % (row, cells)
            self.is_edited = True
        elif old and cells != old[old.index(b">") + 1 :].removesuffix(b"</row>"):
            self._put_row(row, {}, cells)

    def set_height(self, row: int, points: float) -> None:
        self._put_row(row, {"ht": f"{points:g}", "customHeight": "1"}, b"".join(self.cells(row).values()))

    def _put_row(self, row: int, changes: Mapping[str, str], cells: bytes) -> None:
        kept = attributes(self.row(row)) | dict(changes)
        kept.pop("spans", None)  # A hint that may now be wrong.
        self._rows[row] = b"<row %s>%s</row>" % (written(kept), cells)
        self.is_edited = True

    def styles(self, row: int, columns: range) -> list[int]:
        """Return the style that each cell shows: its own, or else its row's, or else its column's."""
        cells, of_row = self.cells(row), attributes(self.row(row))
        if of_row.get("customFormat") in ("1", "true"):
            inherited = [int(of_row.get("s", 0))] * len(columns)
        else:
            inherited = self.column_styles[columns.start : columns.stop]
        return [
            style_of(cells[column]) if column in cells else style
            for column, style in zip(columns, inherited, strict=True)
        ]

    @cached_property
    def column_styles(self) -> list[int]:
        """By column number."""
        styles = [0] * (MOST_COLUMNS + 1)
        for column in map(attributes, re.findall(rb"<col [^>]*>", self.head)):
            first, last = int(column["min"]), min(int(column["max"]), MOST_COLUMNS)
            styles[first : last + 1] = [int(column.get("style", 0))] * (last + 1 - first)
        return styles

    @cached_property
    def had_formulas(self) -> bool:
        """Whether it had any when it was read. No edit adds one."""
        return has_formula(self._body)

    def formula_cells(self) -> Iterator[tuple[int, int, bytes]]:
        """Yield the row, column and XML of each cell that has an `<f>`."""
        for row, xml in self.rows() if self.had_formulas else ():
            if has_formula(xml):
                yield from ((row, at, cell) for at, cell in self.cells(row).items() if has_formula(cell))

    def merged(self, sheet: str) -> list[Area]:
        blocks = re.findall(rb'<mergeCell ref="([^"]+)"', self.tail)
        return [area for block in blocks if (area := Area.on(sheet, block.decode()))]

    def flush(self) -> None:
        """Put the sheet back in the package, if it changed."""
        if not self.is_edited and self._frame == (self.head, self.tail):
            return
        # Some readers stop at the stated dimension.
        starts = {row[(at := row.rfind(b'<c r="')) : at + len(b'<c r="XFD')] for row in self._rows.values()}
        columns = re.findall(rb'<c r="([A-Z]+)', b" ".join(starts))
        right = max((column_number(column.decode()) for column in columns), default=1)
        dimension = f'<dimension ref="A1:{letters(right)}{max(self._rows, default=1)}"'
        head = re.sub(rb'<dimension ref="[^"]*"', dimension.encode(), self.head)
        self._package.write(
            self.part, b"".join((head, b"<sheetData>", self.body, b"</sheetData>", self.tail))
        )


@lru_cache(maxsize=1)
def _cells_in(row: bytes) -> Mapping[int, bytes]:
    """Cached, because one write asks for its row's cells several times."""
    return {column_number(cell[1].decode()): cell[0] for cell in _CELL.finditer(row)}


def _split(xml: bytes) -> tuple[bytes, bytes, bytes] | None:
    if empty := re.search(rb"<sheetData\s*(/)?>", xml):
        if empty[1]:
            return xml[: empty.start()], b"", xml[empty.end() :]
        if (end := xml.rfind(b"</sheetData>")) >= empty.end():
            return xml[: empty.start()], xml[empty.end() : end], xml[end + len(b"</sheetData>") :]
    return None


def _in_usual_form(package: Package, part: str) -> bytes:
    """Rewrite a sheet whose program used a namespace prefix, comments, or left addresses out."""
    old = package.xml(part)
    main = etree.QName(old).namespace or ""
    spaces: dict[Any, str] = {key: space for key, space in old.nsmap.items() if key and space != main}
    spaces[None] = main
    root = etree.Element(old.tag, dict(old.attrib), nsmap=spaces)
    root.extend(old)
    etree.strip_tags(root, etree.Comment)
    number = 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r", number + 1)), 0
        addresses = {row: str(number)}
        for cell in row.iterfind("{*}c"):
            area = Area.on("", cell.get("r", ""))
            column = area.left if area else column + 1
            addresses[cell] = f"{letters(column)}{number}"
        for element, address in addresses.items():
            rest = {key: value for key, value in element.attrib.items() if key != "r"}
            element.attrib.clear()
            element.set("r", address)
            element.attrib.update(rest)
    return serialise(root)
