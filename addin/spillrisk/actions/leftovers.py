"""What a user has added to a workbook, and an upgrade does not carry over."""

from collections.abc import Iterator
from itertools import islice

from spillrisk.addresses import Area, cell_name
from spillrisk.study.audit import STEP_PREFIX
from spillrisk.study.spec import Study
from spillrisk.tables.detect.headers import match_headers
from spillrisk.workbook import audit_cells, names
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.file_charts import charts_in, title_of
from spillrisk.workbook.inputs.tables import area_of
from spillrisk.workbook.layout.inputs import LISTS_SHEET, SCENARIO_WIDTHS, TABLES_SECTION
from spillrisk.workbook.outputs.drawings import title_pattern
from spillrisk.workbook.sizes import FINDINGS_COLUMNS, LOG_COLUMNS
from spillrisk.xlsx.package import relationship_id

_MOST_ON_A_SHEET = 8
_PARTS = {"comments": "comments", "threadedComment": "comments", "pivotTable": "a pivot table"}


def left_behind(book: FileBook, study: Study) -> list[str]:
    """Return a line for each kind of thing."""
    ours = list(_own_cells(book, study))
    sheets = list(dict.fromkeys(area.sheet for area in ours))
    tabs = book.package.xml(book.package.workbook_part).iterfind("{*}sheets/{*}sheet")
    others = [
        name
        for tab in tabs
        if (name := tab.get("name", "")) not in sheets and relationship_id(tab)
        if name != LISTS_SHEET or tab.get("state") != "hidden"
    ]
    found = {
        "Your sheets": others,
        "Your columns in input tables": list(_own_columns(book, study)),
        "Formulas (an input keeps its value)": [
            cell for sheet in sheets for cell in _some(_formulas(book, sheet), sheet)
        ],
        "Your cells": [cell for sheet in sheets for cell in _some(_other_cells(book, sheet, ours), sheet)],
        "Your objects": [each for sheet in sheets for each in _objects(book, study, sheet)],
        "Your defined names": list(_defined_names(book, study)),
        "Macros": ["any that you added"]
        * bool(book.package.relationships(book.package.workbook_part, "vbaProject")),
    }
    return [f"{kind}: {', '.join(items)}." for kind, items in found.items() if items]


def _some(cells: Iterator[str], sheet: str) -> list[str]:
    first, more = list(islice(cells, _MOST_ON_A_SHEET)), sum(1 for _ in cells)
    return [*first, f"{more:,} more on {sheet}"] if more else first


def _own_cells(book: FileBook, study: Study) -> Iterator[Area]:
    """Yield the cells that the layout or a run filled."""
    yield from (area_of(book, table) for table in study.input_tables if book.table(table.name))
    yield from filter(None, map(book.named, (names.CONTENTS, audit_cells.FORMULAS)))
    yield from filter(None, map(book.named, (names.STUDY, names.FORMAT, names.DIGEST, names.ROWS)))
    if answer := book.named(names.ANSWER):
        yield answer._replace(top=max(answer.top - 1, 1))
    yield from filter(None, map(book.named, (names.REASONS, names.WARNINGS)))
    blocks = {result.name: result.columns for result in study.all_results}
    every_column = tuple(column for columns in blocks.values() for column in columns)
    blocks |= {names.HEADLINE: every_column, names.LOG: LOG_COLUMNS, names.FINDINGS: FINDINGS_COLUMNS}
    for name, columns in blocks.items():
        if block := Block.find(book, name):
            yield Area(block.area.sheet, 1, block.area.left, 1, block.area.left)  # The sheet's title.
            if note := book.named(names.note_of(name)):
                yield note._replace(top=max(note.top - 1, 1))  # With the heading above it.
            else:
                yield block.area._replace(top=1, bottom=block.area.top, right=block.area.left)
            for number in block.only([column.name for column in columns]).columns.values():
                yield block.area._replace(top=max(block.area.top - 1, 1), left=number, right=number)
    yield from _scenario_cells(book, study)


def _scenario_cells(book: FileBook, study: Study) -> Iterator[Area]:
    cells = [cell for setting in study.settings if (cell := book.named(setting.defined_name))]
    sheet = cells[0].sheet if cells else "Scenario"
    if sheet not in book.sheet_names:
        return
    yield from cells
    filled = list(book.filled(book.used(sheet)))
    headings = {text: (row, column) for row, column, text in reversed(filled) if text in SCENARIO_WIDTHS}
    if len(headings) < len(SCENARIO_WIDTHS):
        return  # With no telling which cells are ours, all are listed.
    (top, left), (_, of_names) = headings["Setting"], headings["Name"]
    known = {each.name for each in study.settings} | {each.name for each in study.input_tables}
    rows = {text: row for row, column, text in filled if column == of_names and text in known}
    yield Area(sheet, top - 2, left, top - 1, left)  # The title, and the line under it.
    for row in (top, *rows.values()):
        yield from (Area(sheet, row, column, row, column) for _, column in headings.values())
    # The headings of sections may have been reworded since, so they are known by their look.
    looks = {
        row: book.sheet(sheet).styles(row, range(left, left + 1))
        for row, column, _ in filled
        if column == left
    }
    headed = [looks[row] for row, column, text in filled if (column, text) == (left, TABLES_SECTION)]
    for row, look in looks.items():
        if look in headed and looks.get(row - 1) != look:  # An inserted row takes the look of the one above.
            yield Area(sheet, row, left, row, left)


def _other_cells(book: FileBook, sheet: str, ours: list[Area]) -> Iterator[str]:
    here = [area for area in ours if area.sheet == sheet]
    for row, column, _ in book.filled(book.used(sheet)):
        if not any(area.holds(row, column) for area in here):
            yield cell_name(sheet, row, column)


def _own_columns(book: FileBook, study: Study) -> Iterator[str]:
    for table in study.input_tables:
        if book.table(table.name):
            area = area_of(book, table)
            headers = book.read(area._replace(bottom=area.top))[0]
            matches = match_headers(headers, table.fields, {}).values()
            read = {found[0].header for found in matches if len(found) == 1}
            for column, header in enumerate(headers, area.left):
                if header not in read:
                    yield f"{header!r} ({cell_name(area.sheet, area.top, column)})"


def _formulas(book: FileBook, sheet: str) -> Iterator[str]:
    for row, column, _ in book.sheet(sheet).formula_cells():
        if not audit_cells.is_audit(book, Area(sheet, row, column, row, column)):
            yield cell_name(sheet, row, column)


def _objects(book: FileBook, study: Study, sheet: str) -> Iterator[str]:
    related = book.package.relationships(book.package.sheet_parts[sheet])
    titles = [title_pattern(chart) for result in study.all_results for chart in result.charts]
    yield from dict.fromkeys(f"{_PARTS[each.kind]} on {sheet}" for each in related if each.kind in _PARTS)
    for drawing in (each for each in related if each.kind == "drawing"):
        root = book.package.xml(drawing.target)
        charts = charts_in(book.package, drawing.target, root)
        for label in root.iter("{*}cNvPr"):
            title = title_of(book.package.xml(charts[label])) if label in charts else ""
            # Some programs rename charts when they save. A copy of one of ours is the user's.
            is_ours = label.get("name", "").startswith(names.PREFIX)
            match = next((each for each in titles if each.fullmatch(title)), None) if title else None
            if match:
                titles.remove(match)
            elif not is_ours and (name := title or label.get("name")):
                yield f"{name!r} on {sheet}"


def _defined_names(book: FileBook, study: Study) -> Iterator[str]:
    ours = {each.defined_name.lower() for each in study.settings} | {
        each.name.lower() for each in study.all_results
    }
    starts = (names.PREFIX, "_xl", *([STEP_PREFIX] if study.audit else []))
    for defined in book.defined_names():
        if defined.name.lower() not in ours and not defined.name.startswith(starts):
            yield defined.name
