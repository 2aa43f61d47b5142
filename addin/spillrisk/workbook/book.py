"""All that a run needs of a workbook. The file on disk and the book open in Excel both provide it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from spillrisk.addresses import Area, overlap

Rows = Sequence[Sequence[object]]
"""Each cell is None, float, int, bool, str, date, datetime or `errors.CellError`."""


@dataclass(frozen=True)
class Line:
    """One series of a chart."""

    name: str
    x: Area
    y: Area
    style: Literal["line", "dashed", "points", "line and points"]
    colour: str
    """RRGGBB."""
    in_legend: bool
    second_axis: bool = False


@dataclass(frozen=True)
class Axis:
    title: str
    limits: tuple[float, float] | None = None
    """None leaves them to the spreadsheet."""


@dataclass(frozen=True)
class Drawing:
    """What one of the study's charts shows after a run."""

    sheet: str
    name: str
    """The chart object's name on that sheet."""
    known_by: re.Pattern[str]
    """Matches its title. Some programs rename charts when they save, and then it is found by this."""
    title: str
    x_axis: Axis
    y_axis: Axis
    lines: tuple[Line, ...]
    """With none, the chart is hidden until it has some again."""
    columns: tuple[Area, ...]
    """The result's columns, from their first row down."""
    y2_axis: Axis | None = None

    def is_users(self, name: str, values: str, read: Callable[[Area], Rows]) -> bool:
        """Tell whether the user added a series, such as a criterion, from the formula of its values."""
        if name in (line.name for line in self.lines) or "#REF!" in values:
            return False
        if (area := Area.parse(values)) is None:
            return True
        # A chart is laid out with one series, which shows its sheet's title.
        is_lone = (area.sheet, area.height, area.width) == (self.sheet, 1, 1)
        is_placeholder = is_lone and isinstance(read(area)[0][0], str)
        return not is_placeholder and not any(overlap(area, column) for column in self.columns)


class Book(Protocol):
    @property
    def date1904(self) -> bool: ...

    def named(self, name: str) -> Area | None:
        """Return the cells of a workbook-wide defined name; None if it is absent or not a block of cells."""

    def has_name(self, name: str) -> bool:
        """Tell whether a workbook-wide name exists, even if its cells were deleted."""

    def rename(self, name: str, area: Area) -> None:
        """Point an existing defined name at other cells."""

    def table(self, name: str) -> Area | None:
        """Return an Excel table's header row and data rows, without its totals row."""

    def has_totals_row(self, name: str) -> bool: ...

    def resize_table(self, name: str, area: Area) -> None:
        """Give a table other bounds, with the same top left corner. Columns may be added on the right."""

    def used(self, sheet: str) -> Area:
        """Return a block from A1 that holds every filled cell of the sheet."""

    def read(self, area: Area) -> Rows:
        """Return the values. An error, or a formula whose value cannot be trusted, is a CellError."""

    def filled(self, area: Area) -> Iterator[tuple[int, int, object]]:
        """Yield the row, column and value of each cell that is not empty. It costs no more than they do."""

    def release(self, sheet: str) -> None:
        """Free the memory of a sheet that is not likely to be read again. It still may be."""

    def formula_cells(self, area: Area) -> list[tuple[int, int]]:
        """Return the row and column of each cell that holds a formula or is part of a merged block."""

    def write(self, area: Area, rows: Rows) -> None:
        """Put in plain values and keep the cells' formats. Text stays text, and None empties a cell."""

    def set_height(self, sheet: str, row: int, points: float) -> None: ...

    def show_sheet(self, sheet: str, visible: bool) -> None: ...

    def draw(self, drawing: Drawing) -> None:
        """Update a chart. One that the user deleted stays deleted."""
