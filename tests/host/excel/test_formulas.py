"""A formula goes through the add-in's VBA, xlwings' COM server, `call_udf` and its converters."""

import datetime
import math
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import spillrisk
from host.excel.stand_in.excel import Excel
from host.excel.windows import command_lines, formula_server, windows_only
from spillrisk import notes
from spillrisk.addresses import Area
from spillrisk.arrays import Numbers
from spillrisk.errors import CellError
from spillrisk.excel import udfs
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros import addin
from spillrisk.excel.open_book import OpenBook
from spillrisk.functions.signature import signature_of
from spillrisk.hookspecs import Function
from spillrisk.registry import registry
from spillrisk.workbook.file_book import FileBook
from spillrisk.xlsx.serials import to_serial

FUNCTIONS = list(registry().functions)
VALUE = CellError("#VALUE!")


def entered(excel, formula, height=1, width=1):
    book = excel.app.books.active
    book.sheets[0]["K1"].formula2 = formula
    return OpenBook(book).read(Area(book.sheets[0].name, 1, 11, height, 10 + width))


def columns_of(value):
    """An example gives one value, a list, rows, or a table by its columns."""
    if isinstance(value, Mapping | pd.DataFrame):
        return [[name, *cells] for name, cells in value.items()]
    cells = np.array(value, dtype=object)
    return cells.reshape(len(cells) if cells.ndim else 1, -1).T.tolist()


def lay_out(function, sheet):
    """Put the example's arguments in cells, and return the formula that reads them."""
    references, left = [], 1
    for argument in signature_of(function).arguments:
        value = function.example.get(argument.name)
        if value is None:
            references.append("")
            continue
        columns = columns_of(value)
        for at, column in enumerate(columns, left):
            for row, cell in enumerate(column, 1):
                is_date = argument.kind == "dates"
                sheet.cell(row, at, pd.Timestamp(cell).to_pydatetime() if is_date else cell)
        references.append(Area(sheet.title, 1, left, len(columns[0]), left + len(columns) - 1).reference())
        left += len(columns)
    return f"={function.name}({','.join(references).rstrip(',')})"


def as_cell(value):
    if isinstance(value, datetime.date):
        return to_serial(value)
    if isinstance(value, CellError) or pd.isna(value) or value in (math.inf, -math.inf):
        return "an error"
    return value


def flat(rows):
    return ["" if cell is None else as_cell(cell) for row in rows for cell in row]


@pytest.fixture(scope="module", params=["in this process", pytest.param("COM server", marks=windows_only)])
def examples(request, addin_file, tmp_path_factory):
    """Every function's example in one workbook: open in the stand-in, and computed headless."""
    folder = tmp_path_factory.mktemp("examples")
    book = openpyxl.Workbook()
    formulas = {each.name: lay_out(each, book.create_sheet(f"in {at}")) for at, each in enumerate(FUNCTIONS)}
    for at in range(len(FUNCTIONS)):
        book.create_sheet(f"out {at}")
    book.save(folder / "inputs.xlsx")
    for at, formula in enumerate(formulas.values()):
        book[f"out {at}"]["A1"] = formula
    book.save(folder / "headless.xlsx")
    with notes.collect():
        spillrisk.run(folder / "headless.xlsx")
    with pytest.MonkeyPatch.context() as monkeypatch, ExitStack() as started:
        excel = Excel(addin_file, monkeypatch)
        if request.param == "COM server":
            excel.system.server = started.enter_context(formula_server(command_lines(excel).formula))
        yield SimpleNamespace(
            formulas=formulas,
            opened=excel.open(folder / "inputs.xlsx"),
            headless=FileBook((folder / "headless.xlsx").read_bytes(), "headless.xlsx"),
        )


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_a_formula_gives_what_python_and_the_headless_run_give(function, examples):
    with notes.collect():
        table = spillrisk.call(function.name, **function.example)
    cells = [*table.columns, *map(as_cell, table.to_numpy(dtype=object).flat)]
    expected = [pytest.approx(cell, rel=1e-12, abs=0) if isinstance(cell, float) else cell for cell in cells]
    area = Area(f"out {FUNCTIONS.index(function)}", 1, 1, len(table) + 1, table.shape[1])
    examples.opened.sheets[area.sheet]["A1"].formula2 = examples.formulas[function.name]
    assert flat(OpenBook(examples.opened).read(area)) == expected
    assert flat(examples.headless.read(area)) == expected
    # Excel shows #VALUE! for the whole of a VBA function's array if a text in it is longer.
    assert all(len(cell) <= 255 for cell in table.to_numpy().flat if isinstance(cell, str))


def test_pick_gives_a_column_and_omitted_or_blank_arguments_take_their_defaults(excel):
    upper = -math.log(0.025)
    assert entered(excel, '=SR_RATE(0,1,,A1,"upper")') == [[pytest.approx(upper)]]
    assert flat(entered(excel, '=SR_RATE(0,{1,2},,,"upper")', 2)) == pytest.approx([upper, upper / 2])


def test_rows_columns_and_whole_columns_are_read_alike(excel):
    sheet = excel.app.books.active.sheets[0]
    sheet["A1"].value = [[2, 2, 6], [6, None, None], [None, None, "a note"]]
    for counts in ("A1:A2", "B1:C1", "A1:A9", "A:A", "{2;6}"):
        assert entered(excel, f'=SR_RATE({counts},4,,,"rate")', 2) == [[0.5], [1.5]]


def test_a_number_shown_as_currency_keeps_all_its_digits(excel):
    cell = excel.app.books.active.sheets[0]["A1"]
    cell.value, cell.number_format = 0.00012345, "$#,##0.00"
    assert entered(excel, '=SR_RATE(1,A1,,,"rate")') == [[1 / 0.00012345]]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("-1,1", "count"),
        ("B1,1", "count is blank"),
        ("A1:A3,1", "count (item 2): it is blank"),
        ("1,1/0", "exposure: the cell holds the error #DIV/0!"),
        ("C1,1", "count: the cell holds the error #N/A"),
        ("1,1,,D1", "level: the cell holds the error #SPILL!"),
        ('1,1,,,"uper"', "Did you mean 'upper'?"),
        ("(A1,A3),1", "one block of cells"),
    ],
)
def test_a_failure_is_an_error_that_iferror_catches_and_explain_tells_why(excel, arguments, reason):
    sheet = excel.app.books.active.sheets[0]
    sheet["A1"].value = [[1, None, "=NA()"], [None, None, None], [3, None, None]]
    sheet["D2"].value, sheet["D1"].formula2 = "in the way", "={1;2}"
    assert entered(excel, f"=SR_RATE({arguments})") == [[VALUE]]
    assert entered(excel, f'=IFERROR(SR_RATE({arguments}),"caught")') == [["caught"]]
    assert reason in excel.explain(sheet["K1"])


def test_why_gives_the_reason_in_the_cell(excel):
    assert entered(excel, '=SR_RATE(-1,1,,,"why")')[0][0].startswith("SR_RATE: count")


def test_explain_works_from_a_spilled_cell_and_says_when_no_function_ran(excel):
    entered(excel, "=SR_RATE(1,2)")
    sheet = excel.app.books.active.sheets[0]
    assert excel.explain(sheet["L2"]) == "SR_RATE: no error and no warning."
    assert "Relink formulas" in excel.explain(sheet["A1"])


def test_explain_names_defenders_rule_when_python_may_not_start(excel):
    excel.system.is_child_blocked = True
    assert entered(excel, "=SR_RATE(1,2)") == [[VALUE]]
    assert "creating child processes" in excel.explain(excel.app.books.active.sheets[0]["K1"])


def test_on_a_mac_a_formula_is_an_error_that_says_why(addin_file, monkeypatch):
    excel = Excel(addin_file, monkeypatch, mac=True)
    sheet = excel.app.books.add().sheets[0]
    assert entered(excel, "=SR_RATE(1,2)") == [[VALUE]]
    assert "need Excel for Windows" in excel.explain(sheet["K1"])


def awkward(values: Numbers, fail: bool = False):
    """Results of "every" kind, in m³ 🛢.

    Args:
        values: LONG
    """
    if fail:
        raise ZeroDivisionError("a fault in the plugin")
    notes.warn("This is outside the fitted range.")
    day = pd.Timestamp("2020-02-03")
    return {"x": [math.nan, math.inf], "n": [2042, 1], "flag": [True, False], "day": day, "text": "#N/A"}


awkward.__doc__ = awkward.__doc__.replace("LONG", "漢 " * 200)


@pytest.fixture
def with_third_party(plugins, tmp_path, monkeypatch):
    hook = spillrisk.hookimpl(lambda: [Function("ACME_AWKWARD", awkward)])
    plugins.register(type("Acme", (), {"spillrisk_functions": staticmethod(hook)}), "acme")
    (tmp_path / "acme.xlam").write_bytes(addin.build(Machine.here()))
    excel = Excel(tmp_path / "acme.xlam", monkeypatch)
    excel.app.books.add()
    yield excel
    udfs.__getattr__.cache_clear()


def test_a_third_partys_function_spills_every_kind_of_value(with_third_party):
    with warnings.catch_warnings(action="error"):
        rows = entered(with_third_party, "=ACME_AWKWARD(1)", 3, 5)
    assert rows[1:] == [
        [CellError("#N/A"), 2042, True, 43864, "#N/A"],
        [CellError("#NUM!"), 1, False, 43864, "#N/A"],
    ]
    cell = with_third_party.app.books.active.sheets[0]["K1"]
    assert with_third_party.explain(cell) == "ACME_AWKWARD: This is outside the fitted range."
    assert entered(with_third_party, "=ACME_AWKWARD(1,TRUE)") == [[VALUE]]
    assert "a fault in the plugin" in with_third_party.explain(cell)


def test_the_function_wizard_gets_every_functions_help(with_third_party):
    with_third_party.model.run("Auto_Open")
    helps = {macro.split("!")[1]: rest for hidden, macro, *rest in with_third_party.helps if not hidden}
    assert list(helps) == registry().functions.names()
    for function in registry().functions:
        summary, category, arguments = helps[function.name]
        signature = signature_of(function)
        assert category == "spillrisk"
        assert summary.encode("utf-16", "surrogatepass").decode("utf-16")[:250] == signature.summary[:250]
        assert all(each.help[:40] in text for each, text in zip(signature.arguments, arguments, strict=True))
        assert max(map(len, (summary, *arguments))) <= 255
    assert with_third_party.host.is_addin


def test_a_function_whose_plugin_is_gone_says_so(with_third_party):
    registry.cache_clear()
    assert entered(with_third_party, "=ACME_AWKWARD(1)") == [[VALUE]]
    cell = with_third_party.app.books.active.sheets[0]["K1"]
    assert "No installed plugin has ACME_AWKWARD" in with_third_party.explain(cell)
