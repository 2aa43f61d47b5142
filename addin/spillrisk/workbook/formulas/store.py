"""Put computed values in the sheets' XML, beside their formulas. A value that is as saved is not touched."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial

from spillrisk.addresses import Area, letters
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.formulas.cells import Place, places
from spillrisk.workbook.formulas.stored import Formula
from spillrisk.workbook.formulas.values import VALUE, BlockedSpill, Scalar, same_number, scalar_of, shape
from spillrisk.xlsx.cells import FORMULA_ELEMENT, escaped, has_formula, value_xml
from spillrisk.xlsx.metadata import spill_mark
from spillrisk.xlsx.rich_errors import RICH_ERRORS, error_mark
from spillrisk.xlsx.sheet import attributes, written


class Store:
    """Made before the calculation, while the book still gives the saved values."""

    def __init__(self, book: FileBook, formulas: Sequence[Formula]) -> None:
        self._book = book
        self._error_mark = cache(partial(error_mark, book.package))
        self._anchors = {formula.cell[:3]: formula for formula in formulas}
        self._saved: dict[Place, object] = {}
        for formula in formulas:
            saved = (cell for row in book.read(formula.extent) for cell in row)
            self._saved.update(zip(places(formula.extent), saved, strict=True))

    def write(self, values: dict[Place, Scalar], extents: dict[Formula, Area]) -> None:
        """`values` holds every cell that a computed formula fills, and None for those it no longer fills."""
        rows: dict[tuple[str, int], dict[int, Scalar]] = defaultdict(dict)
        for (sheet, row, column), value in values.items():
            rows[sheet, row][column] = value
        for (sheet, row), new in rows.items():
            if changed := self._changes(sheet, row, new, extents):
                self._book.sheet(sheet).set_cells(row, changed)

    def mark_outdated(self, formulas: Iterable[Formula]) -> None:
        """Ask Excel to calculate these. It trusts saved values, and cannot know that their inputs changed."""
        if not any(self._book.sheet(name).is_edited for name in self._book.sheet_names):
            return
        for formula in formulas:
            sheet, row, column = self._book.sheet(formula.cell.sheet), formula.cell.top, formula.cell.left
            xml = sheet.cells(row)[column]
            (element,) = FORMULA_ELEMENT.finditer(xml)
            about = written(attributes(element[0]) | {"ca": "1"})
            marked = b"<f %b>%b</f>" % (about, element[1]) if element[1] else b"<f %b/>" % about
            sheet.set_cells(row, {column: xml.replace(element[0], marked, 1)})

    def _changes(
        self, sheet: str, row: int, new: dict[int, Scalar], extents: dict[Formula, Area]
    ) -> dict[int, bytes]:
        old, changed, spilled = self._book.sheet(sheet).cells(row), {}, []
        for column, value in new.items():
            place = (sheet, row, column)
            as_saved = column in old and self._is_saved(place, value, old[column])
            if formula := self._anchors.get(place):
                if not as_saved or _needs_marking(formula, extents[formula], old[column], value):
                    changed[column] = self._anchor(formula, extents[formula], old[column], value)
            elif not as_saved and (column in old or value is not None):
                spilled.append(column)
        if not spilled:
            return changed
        if has_formula(b"".join(old.get(column, b"") for column in spilled)):
            self._book.package.remove(self._book.package.workbook_part, "calcChain")
        first = min(spilled)
        styles = self._book.sheet(sheet).styles(row, range(first, max(spilled) + 1))
        for column in spilled:
            tag = {"r": f"{letters(column)}{row}", "s": str(styles[column - first])}
            changed[column] = self._cell(tag, b"", new[column])
        return changed

    def _is_saved(self, place: Place, value: Scalar, xml: bytes) -> bool:
        saved = scalar_of(self._saved.get(place), self._book.date1904)
        if isinstance(value, CellError):
            is_error = b"<v>%b</v>" % _in_the_cell(value).code.encode() in xml and b' t="e"' in xml
            return is_error and attributes(xml).get("vm") == self._rich(value).get("vm")
        if value == "" or value is None:
            return saved in (None, "") and (b' t="str"' in xml and b"<v" in xml) == (value == "")
        if isinstance(value, float) and isinstance(saved, float):
            return same_number(value, saved)
        return type(saved) is type(value) and saved == value

    def _anchor(self, formula: Formula, extent: Area, xml: bytes, value: Scalar) -> bytes:
        tag = {key: text for key, text in attributes(xml).items() if key not in ("t", "vm")}
        (element,) = FORMULA_ELEMENT.finditer(xml)
        if not _needs_marking(formula, extent, xml, value):
            return self._cell(tag, element[0], value)
        tag["cm"] = tag.get("cm") or self._mark
        about = attributes(element[0]) | {"t": "array", "ref": extent.block()}
        return self._cell(tag, b"<f %b>%b</f>" % (written(about), element[1]), value)

    def _cell(self, tag: dict[str, str], formula: bytes, value: Scalar) -> bytes:
        if isinstance(value, CellError):
            tag, value = tag | self._rich(value), _in_the_cell(value)
        return b"<c " + written(tag) + _ending(value).replace(b"><v", b">" + formula + b"<v", 1)

    def _rich(self, error: CellError) -> dict[str, str]:
        """Return what a cell's tag needs besides, to hold this error."""
        if error.code not in RICH_ERRORS:
            return {}
        needed = error.needed if isinstance(error, BlockedSpill) else None
        return {"vm": str(self._error_mark(error.code, needed and shape(needed)))}

    @cached_property
    def _mark(self) -> str:
        return str(spill_mark(self._book.package))


def _needs_marking(formula: Formula, extent: Area, xml: bytes, value: Scalar) -> bool:
    unmarked = (extent != formula.cell or isinstance(value, BlockedSpill)) and "cm" not in attributes(xml)
    return formula.kind == "spill" and (extent != formula.extent or unmarked)


def _ending(value: Scalar) -> bytes:
    """Unlike a typed text, a formula's is saved as its value."""
    if not isinstance(value, str):
        return value_xml(value, date1904=False)
    space = "" if value == value.strip() else ' xml:space="preserve"'
    return f' t="str"><v{space}>{escaped(value)}</v></c>'.encode()


def _in_the_cell(error: CellError) -> CellError:
    return VALUE if error.code in RICH_ERRORS else error
