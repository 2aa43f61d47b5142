"""What xlwings has no words for, said in COM on Windows and in AppleScript on macOS."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from spillrisk import notes, saving
from spillrisk.errors import InputError
from spillrisk.excel.values import UNNAMED_ERROR, from_excel
from spillrisk.saving.permissions import inherit

_COM_DASH = -4115
_COM_NO_LINE = -4142


class Windows:
    def cell(self, raw: object) -> object:
        return from_excel(raw)

    def date1904(self, book: Any) -> bool:
        return bool(book.api.Date1904)

    def is_saved(self, book: Any) -> bool:
        return bool(book.api.Saved)

    def file_of(self, book: Any, folder: Path) -> Path:
        """Return a file that holds the workbook as it stands. `folder` is for a copy."""
        path = folder / str(book.name)
        book.api.SaveCopyAs(str(path))
        # What is made from the copy must be as private as the original. That may be a web address.
        original = Path(book.api.FullName)
        if original.is_absolute() and saving.exists(original) and "permissions" in inherit(path, original):
            notes.warn(f"The new file may be open to more people than {book.name}. Check its permissions.")
        return path

    def protected_views(self, app: Any) -> int:
        """Count the files in Protected View, which are not among Excel's workbooks."""
        return int(app.api.ProtectedViewWindows.Count)

    def go_to_sheet(self, sheet: Any) -> None:
        """xlwings' own `activate` raises unless this Excel is in front of every other."""
        sheet.book.api.Activate()
        sheet.api.Activate()

    def stored_values(self, cells: Any) -> Any:
        """Return the cells as they are stored, whatever their number format."""
        return cells.api.Value2

    def is_empty(self, cells: Any) -> bool:
        return bool(cells.api.Application.WorksheetFunction.CountA(cells.api) == 0)

    def is_protected(self, sheet: Any) -> bool:
        return bool(sheet.api.ProtectContents)

    def show_all_rows(self, sheet: Any) -> None:
        if sheet.api.FilterMode:
            sheet.api.ShowAllData()

    def show_chart(self, chart: Any, is_shown: bool) -> None:
        chart.api[0].Visible = is_shown

    def add_series(self, chart: Any) -> None:
        chart.api[1].SeriesCollection().NewSeries()

    def delete_series(self, series: Any) -> None:
        series.api.Delete()

    def series_formula(self, series: Any) -> str:
        return str(series.api.Formula)

    def point_series(self, series: Any, x: Any, y: Any) -> None:
        series.api.Values = y.api
        series.api.XValues = x.api

    def break_line(self, series: Any, *, dashed: bool) -> None:
        """Make a series' line dashed, or take it away."""
        series.api.Border.LineStyle = _COM_DASH if dashed else _COM_NO_LINE

    def delete_from_legend(self, chart: Any, number: int) -> None:
        chart.legend.api.LegendEntries(number).Delete()


class Mac:
    def __init__(self) -> None:
        self._words = import_module("appscript").k

    def cell(self, raw: object) -> object:
        """An empty cell comes as empty text, and any error as `missing value`."""
        return UNNAMED_ERROR if raw == self._words.missing_value else from_excel(raw)

    def date1904(self, book: Any) -> bool:
        return bool(book.api.date_1904.get())

    def is_saved(self, book: Any) -> bool:
        return book.api.saved.get() is True

    def file_of(self, book: Any, folder: Path) -> Path:
        """AppleScript cannot save a copy."""
        if not self.is_saved(book):
            raise InputError("Save the workbook, and press the button again.")
        return Path(book.fullname)

    def protected_views(self, app: Any) -> int:
        return 0

    def go_to_sheet(self, sheet: Any) -> None:
        sheet.book.api.activate_object()
        sheet.api.activate_object()

    def stored_values(self, cells: Any) -> Any:
        return cells.api.value2.get()

    def is_empty(self, cells: Any) -> bool:
        """AppleScript has no worksheet functions, so the cells must be read."""
        return False

    def is_protected(self, sheet: Any) -> bool:
        return sheet.api.protect_contents.get() is True

    def show_all_rows(self, sheet: Any) -> None:
        if sheet.api.filter_mode.get() is True:
            sheet.api.show_all_data()

    def show_chart(self, chart: Any, is_shown: bool) -> None:
        chart.api[0].visible.set(is_shown)

    def add_series(self, chart: Any) -> None:
        chart.api[1].make(new=self._words.series, at=chart.api[1].end)

    def delete_series(self, series: Any) -> None:
        series.api.delete()

    def series_formula(self, series: Any) -> str:
        return str(series.api.formula.get())

    def point_series(self, series: Any, x: Any, y: Any) -> None:
        series.api.series_values.set(y.api)
        series.api.xvalues.set(x.api)

    def break_line(self, series: Any, *, dashed: bool) -> None:
        series.api.border.line_style.set(self._words.dash if dashed else self._words.line_style_none)

    def delete_from_legend(self, chart: Any, number: int) -> None:
        chart.legend.api.legend_entries[number].delete()


Native = Windows | Mac


def native() -> Native:
    return Mac() if sys.platform == "darwin" else Windows()
