"""What a run does to the Audit sheet. It stores its own values there, and leaves the formulas to Excel."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from spillrisk.addresses import Area, overlap
from spillrisk.workbook import names
from spillrisk.xlsx.cells import FORMULA_ELEMENT
from spillrisk.xlsx.sheet import attributes, written

if TYPE_CHECKING:
    from spillrisk.study.audit import Audit
    from spillrisk.workbook.edits import Edits
    from spillrisk.workbook.file_book import FileBook

FORMULAS = f"{names.PREFIX}audit"
"""The cells that the Audit sheet laid out. A formula beside them is the user's."""
VERDICT = f"{names.PREFIX}agreement"
_NOT_CALCULATED = (
    b"Not checked yet: this window has not calculated Excel's values, so they show as blank or 0. "
    b"Press Enable Editing, then F9."
)


def plan_audit(edits: Edits, audit: Audit, values: Mapping[str, object]) -> None:
    """Store the run's values. A step that has none, or a workbook that lacks its cell, is no error."""
    import pandas as pd

    from spillrisk.study.audit import stored
    from spillrisk.workbook.edits import cells_of

    blocks: list[tuple[Area, list[object]]] = []
    for step in (*audit.steps, *(audit.table.columns if audit.table else ())):
        if area := edits.book.named(stored(step.name)):
            cells = cells_of(pd.Series(values.get(step.name, [None])))
            fitted = cells if len(cells) <= area.height else []  # Part of a sum would be a wrong figure.
            _add_block(blocks, area, [*fitted, *[None] * (area.height - len(fitted))])
    for area, cells in blocks:
        edits.write_columns(area.sheet, area.top, area.height, {area.left: cells})


def _add_block(blocks: list[tuple[Area, list[object]]], area: Area, cells: list[object]) -> None:
    """Join cells to the block just above them, since each write goes through all the sheet's formulas."""
    above, earlier = blocks[-1] if blocks else (area, [])
    if (above.sheet, above.left, above.bottom + 1) == (area.sheet, area.left, area.top):
        blocks[-1] = above._replace(bottom=area.bottom), earlier + cells
    else:
        blocks.append((area, cells))


def is_audit(book: FileBook, cell: Area) -> bool:
    area = book.named(FORMULAS)
    return area is not None and area.sheet == cell.sheet and overlap(area, cell) is not None


def has_other_formulas(book: FileBook) -> bool:
    """Tell whether the workbook has formulas for a run to recalculate."""
    return any(
        not is_audit(book, cell) for sheet in book.sheet_names for cell, _ in _formula_cells(book, sheet)
    )


def clear_saved_values(book: FileBook) -> None:
    """Take the saved values from the audit's formulas, and ask Excel to calculate them on opening.

    Values that spillrisk had worked out would not be an independent check, and old ones could be stale.
    The verdict keeps a text for a viewer that does not calculate, such as Protected View.
    """
    area, verdict = book.named(FORMULAS), book.named(VERDICT)
    for cell, xml in list(_formula_cells(book, area.sheet)) if area else ():
        if is_audit(book, cell) and (element := FORMULA_ELEMENT.search(xml)):
            tag = written({key: text for key, text in attributes(xml).items() if key not in ("t", "vm")})
            about = written(attributes(element[0]) | {"ca": "1"})
            bare = b"<c %b><f %b>%b</f></c>" % (tag, about, element[1] or b"")
            if cell == verdict:
                bare = b'<c %b t="str"><f %b>%b</f><v>%b</v></c>' % (tag, about, element[1], _NOT_CALCULATED)
            if bare != xml:
                book.sheet(cell.sheet).set_cells(cell.top, {cell.left: bare})


def _formula_cells(book: FileBook, sheet: str) -> Iterator[tuple[Area, bytes]]:
    for row, column, xml in book.sheet(sheet).formula_cells():
        yield Area(sheet, row, column, row, column), xml
