"""The cost of a sheet follows its filled cells."""

import datetime
import tracemalloc

import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from editing import parts, repack
from spillrisk.addresses import MOST_COLUMNS, MOST_ROWS, Area
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook
from spillrisk.xlsx.grid import SparseGrid

writes = st.tuples(
    st.integers(1, 6), st.integers(1, 75), st.lists(st.sampled_from([None, 1, "a"]), max_size=9)
)


@given(st.lists(writes), st.integers(1, 7), st.integers(1, 80), st.integers(0, 30))
def test_the_grid_agrees_with_a_dict(puts, top, left, more):
    grid, cells = SparseGrid([[5, None]]), {(1, 1): 5}
    for row, first, values in puts:
        grid.put(row, first, values)
        cells |= {(row, column): value for column, value in enumerate(values, first)}
    area = Area("", top, left, 7, left + more)
    assert grid.read(area) == [
        [cells.get((r, c)) for c in range(left, area.right + 1)] for r in range(top, 8)
    ]
    filled = [(*at, cells[at]) for at in sorted(cells) if area.holds(*at) and cells[at] is not None]
    assert list(grid.filled(area)) == filled
    assert grid.values(area) == [value for *_, value in filled]


def test_a_stray_cell_costs_little_and_every_kind_of_value_is_read(tmp_path):
    day, path = datetime.datetime(2020, 2, 29, 6), tmp_path / "stray.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet("S")
        for row in range(60):
            sheet.write_row(row, 0, [row, "text", None, True, day])
        sheet.write_formula("F1", "=1/0", None, "#DIV/0!")
        sheet.write(MOST_ROWS - 1, MOST_COLUMNS - 1, "stray")
    tracemalloc.start()
    book = FileBook(path.read_bytes(), path.name)
    rows = book.read(Area("S", 1, 1, 60, 6))
    last = list(book.filled(Area("S", 61, 1, MOST_ROWS, MOST_COLUMNS)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [row[:5] for row in rows] == [[row, "text", None, True, day] for row in range(60)]
    assert (rows[0][5], last) == (CellError("#DIV/0!"), [(MOST_ROWS, MOST_COLUMNS, "stray")])
    assert peak < 5_000_000


def test_an_old_macro_module_listed_as_a_sheet_is_passed_over(tmp_path):
    path = tmp_path / "old.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("S").write("A1", 7)
    contents = parts(path)
    module = b'<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    repack(path, contents | {"xl/workbook.xml": contents["xl/workbook.xml"].replace(b"</sheets>", module)})
    assert FileBook(path.read_bytes(), path.name).read(Area("S", 1, 1, 1, 1)) == [[7]]
