"""Each button, from its macro through RunPython to what it leaves in the workbook."""

import sys
from pathlib import Path

import pytest
from pyopenvba.apps.excel import Range

import toy_study
from host.excel.stand_in.charts import Series, shown_by
from host.excel.stand_in.com import ComError
from host.excel.stand_in.comparing import assert_alike, cells_of
from host.excel.stand_in.excel import HOME, NO, Excel
from spillrisk.actions import files
from spillrisk.addresses import Area
from spillrisk.excel import actions, controls
from spillrisk.excel.open_book import OpenBook
from spillrisk.excel.request import fields_of
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.record import value_of


@pytest.fixture
def toy(plugins, excel, tmp_path):
    """A toy study, open. Its total is 11.5 times its factor."""
    plugins.register(toy_study, "toy")
    path = tmp_path / "it's a=b; 100% $(toy) éＡ.xlsx"
    files.new("toy", path, Changes())
    return excel.open(path)


def cell(book, name):
    return book.names[name].refers_to_range


def answer(book):
    return value_of(OpenBook(book), names.ANSWER).splitlines()[0]


def everything_in(opened):
    book = OpenBook(opened)
    return {sheet.name: cells_of(book, book.used(sheet.name)) for sheet in opened.sheets}


def test_run_sees_unsaved_edits_shows_progress_and_leaves_excel_as_it_was(excel, toy, monkeypatch):
    shown = []
    monkeypatch.setattr(type(excel.app), "status_bar", property(fset=lambda _, words: shown.append(words)))
    excel.app.calculation = "manual"
    toy.sheets["Scenario"].api.Activate()
    toy.sheets["Scenario"]["H1"].value = 1
    cell(toy, "factor").formula = "=H1*2"
    toy.sheets["Scenario"]["H1"].value = 2
    excel.press("run")
    assert (answer(toy), toy.sheets.active.name, excel.alerts) == ("The total is 46.", "Summary", [])
    assert "spillrisk: Computing the toy study" in shown
    assert shown[-1] is False
    assert (excel.app.calculation, excel.app.screen_updating, excel.app.enable_events) == (
        "manual",
        True,
        True,
    )


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda book: setattr(cell(book, "factor"), "value", -1), "(factor)"),
        (lambda book: setattr(cell(book, "factor"), "formula", "=1/0"), "#DIV/0!"),
        (lambda book: book.sheets["About"].api.Protect(), "About is protected"),
    ],
)
def test_a_fault_is_shown_in_excel_and_changes_nothing(excel, toy, spoil, words):
    cell(toy, "copies").value = 3
    spoil(toy)
    before = everything_in(toy)
    excel.press("run")
    ((kind, message),) = excel.alerts
    assert (kind, words in message) == ("warning", True)
    assert everything_in(toy) == before
    assert (excel.app.calculation, excel.app.screen_updating, excel.app.status_bar) == (
        "automatic",
        True,
        False,
    )


def test_an_input_that_reads_a_result_is_reported(excel, toy):
    cell(toy, "factor").formula = "=SUM(total)"
    excel.press("run")
    assert "results do not match the inputs" in excel.alerts[0][1]


def test_a_chart_that_cannot_be_updated_says_so_until_it_is(excel, toy, monkeypatch):
    def refuse(*_):
        raise ComError("no")

    cell(toy, "factor").value = 3
    excel.charts()
    with monkeypatch.context() as broken:
        broken.setattr(Series, "Values", property(fset=refuse), raising=False)
        excel.press("run")
    assert answer(toy) == "The total is 34.5."
    assert "on Scaled could not be updated and is out of date" in excel.alerts[0][1]
    assert {chart["title"] for chart in shown_by(excel.charts()).values()} == {"OUT OF DATE: Sizes times 3"}
    excel.press("run")
    assert {chart["title"] for chart in shown_by(excel.charts()).values()} == {"Sizes times 3"}


def test_a_series_that_the_user_added_stays_and_one_of_ours_that_is_over_goes(excel, toy):
    chart = excel.charts()["Scaled"][0].Chart
    criterion = Area("Scaled", 1, 8, 2, 8), Area("Scaled", 1, 9, 2, 9)
    chart.series.insert(0, Series(chart, "Limit, ours", *criterion))
    toy.sheets["Spills"]["A3"].value = "c"
    excel.press("run")
    assert [name for name, *_ in chart.shown()["series"]] == ["Limit, ours", "a", "c"]
    assert (chart.shown()["series"][0][1:3], excel.alerts) == (criterion, [])


def test_a_renamed_chart_is_found_a_deleted_one_stays_deleted_and_an_empty_one_is_hidden(excel, toy):
    excel.charts()["Summary"].clear()
    excel.charts()["Scaled"][0].Name = "Chart 1"
    toy.sheets["Spills"].tables["spills"].data_body_range.clear_contents()
    excel.press("run")
    assert (shown_by(excel.charts()), excel.alerts) == ({("Scaled", names.chart_of("scaled", 0)): False}, [])


@pytest.mark.parametrize("rows", [1, 5])
def test_import_replaces_a_table_as_the_command_line_does(excel, toy, tmp_path, rows):
    paths = [tmp_path / "første.csv", tmp_path / "second & last.csv"]
    for number, path in enumerate(paths):
        lines = [f"=name {at},{at + number},2020-02-0{at + 1},yes" for at in range(rows)]
        path.write_text("\n".join(["name,size_m3,day,ok", *lines]), encoding="utf-8")
    excel.press("import spills", [str(path) for path in paths])
    files.run_file(Path(toy.fullname), Changes(files={"spills": paths}))
    assert [kind for kind, _ in excel.alerts] == ["question", "info"]
    assert_alike(excel, toy, Path(toy.fullname))


def test_import_takes_more_files_than_a_command_line_holds(excel, toy, tmp_path):
    folder = tmp_path / "Отчёты о разливах - liquid (2010-2024)"
    folder.mkdir()
    paths = [folder / f"годовой отчёт о разливах {year}.csv" for year in range(1, 61)]
    for size, path in enumerate(paths, 1):
        path.write_text(f"name,size_m3\na,{size}\n")
    excel.press("import spills", [str(path) for path in paths])
    assert toy.sheets["Spills"].tables["spills"].data_body_range[:, 1].value == list(range(1, 61))
    assert list(excel.system.temp.glob("*.tmp")) == []


def test_import_shrinks_a_table(excel, toy, tmp_path):
    (tmp_path / "one.csv").write_text("name,size_m3\nc,7\n")
    excel.press("import spills", [str(tmp_path / "one.csv")])
    files.run_file(Path(toy.fullname), Changes(files={"spills": [tmp_path / "one.csv"]}))
    assert toy.sheets["Spills"].tables["spills"].range.shape == (2, 4)
    assert_alike(excel, toy, Path(toy.fullname))


def test_import_does_nothing_when_cancelled_or_declined(excel, toy):
    before = everything_in(toy)
    excel.press("import spills")
    assert excel.system.commands == []
    excel.reply = NO
    excel.press("import spills", ["absent.csv"])
    assert (len(excel.alerts), everything_in(toy)) == (1, before)


def test_import_says_how_to_give_an_option(excel, toy, tmp_path):
    (tmp_path / "a.csv").write_text('name,size_m3\na,"1,234"\n')
    excel.press("import spills", [str(tmp_path / "a.csv")])
    assert f'spillrisk run "{toy.fullname}" --table "spills={tmp_path / "a.csv"}"' in excel.alerts[-1][1]


def test_buttons_say_when_the_workbook_has_no_place_for_them(excel, toy):
    excel.press("import incidents", ["a.csv"])
    excel.app.books.add()
    excel.press("import incidents", ["a.csv"])
    excel.press("run")
    expected = ["has no table of incidents", "not a study workbook", "not a study workbook"]
    assert all(words in alert for words, (_, alert) in zip(expected, excel.alerts, strict=True))


def test_new_makes_and_opens_a_study_and_never_overwrites_unasked(excel, toy, tmp_path):
    excel.press("new toy", str(tmp_path / "Line 5.2"))
    assert (excel.app.books.active.name, answer(excel.app.books.active)) == (
        "Line 5.2.xlsx",
        "The total is 23.",
    )
    excel.press("new toy", str(tmp_path / "Line 5.2.xlsx"))
    assert "is open" in excel.alerts[-1][1]
    (tmp_path / "mine.xlsx").write_text("mine")
    excel.reply = NO
    excel.press("new toy", str(tmp_path / "mine.xlsx"))
    assert (tmp_path / "mine.xlsx").read_text() == "mine"
    excel.press("new toy", "https://example.invalid/a.xlsx")
    assert "not a web address" in excel.alerts[-1][1]


@pytest.mark.parametrize(("system", "expected"), [("win32", ["tour.xlsx"]), ("darwin", [])])
def test_new_enters_the_tours_formulas_again_on_windows(
    excel, machine, monkeypatch, tmp_path, system, expected
):
    relinked = []
    machine(system)
    monkeypatch.setattr("atexit.register", lambda hook: hook)
    monkeypatch.setattr(actions, "relink", lambda book: relinked.append(book.name))
    excel.press("new formulas", str(tmp_path / "tour"))
    assert (relinked, excel.alerts) == (expected, [])


@pytest.mark.parametrize("control", controls.ALL, ids=lambda control: control.action)
def test_in_protected_view_a_button_says_enable_editing_and_does_nothing(addin_file, monkeypatch, control):
    excel = Excel(addin_file, monkeypatch)
    excel.protected_views = 1
    open_before = len(excel.app.books)
    excel.press(control.action, "a.xlsx")
    assert "Enable Editing" in excel.last_dialog()
    assert (excel.system.commands, excel.asked, len(excel.app.books)) == ([], [], open_before)


@pytest.mark.parametrize("action", ["run", "check", "relink", "new liquid", "import incidents"])
def test_a_button_names_defenders_rule_when_python_may_not_start(excel, action):
    excel.system.is_child_blocked = True
    excel.press(action, ["a.csv"] if "import" in action else "a.xlsx")
    assert "creating child processes" in excel.last_dialog()
    assert "spillrisk run FILE" in excel.last_dialog()


def test_any_other_fault_in_the_vba_points_to_the_check(excel):
    excel.system.files[rf"{HOME}\.spillrisk\spillrisk.conf"] = '"SHOW CONSOLE","perhaps"'
    excel.press("run")
    assert "(error 13)\nRun 'spillrisk excel check'" in excel.last_dialog()


def test_a_library_that_is_absent_is_named(excel, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setitem(actions.ACTIONS, "run", lambda _: __import__("pyogrio"))
    excel.press("run")
    assert "pyogrio, which is not installed" in excel.alerts[0][1]


def test_a_self_contained_workbook_runs_from_its_own_macro(plugins, tmp_path, monkeypatch):
    plugins.register(toy_study, "toy")
    files.new("toy", tmp_path / "toy.xlsm", Changes())
    excel = Excel(tmp_path / "toy.xlsm", monkeypatch)
    cell(excel.app.books.active, "factor").value = 10
    excel.model.run("SpillriskRun")
    assert answer(excel.app.books.active) == "The total is 115."


def test_relink_enters_our_formulas_again_and_leaves_the_rest(excel, monkeypatch):
    def in_german(cells, name, value, *more):
        assert (name, value) != ("NumberFormat", "General")
        return in_english(cells, name, value, *more)

    in_english = Range.vba_set
    monkeypatch.setattr(Range, "vba_set", in_german)
    sheet = excel.app.books.active.sheets[0]
    sheet["A1:A3"].formula2 = '=_xludf.SR_RATE(ROW(),2,,,"rate")'
    sheet["A2"].number_format = "@"
    sheet["C1:C2"].formula_array = '=_xludf.SR_RATE({1;2},4,,,"rate")'
    sheet["E1"].formula2 = "=_xludf.SR_RATE(1,2)"
    sheet["A9"].value, sheet["A10"].formula = "'=_xludf.SR_RATE(1,2)", '="_xludf.SR_RATE("'
    excel.press("relink")
    assert (sheet["A1:A3"].value, sheet["C1:C2"].value, sheet["E2"].value) == (
        [0.5, 1, 1.5],
        [0.25, 0.5],
        0.5,
    )
    assert sheet["A9:A10"].value == ["=_xludf.SR_RATE(1,2)", "_xludf.SR_RATE("]
    assert (sheet["C2"].has_array, sheet["A2"].number_format) == (True, "@")
    assert excel.alerts == [("info", "Formulas entered again: 6.")]


def test_relink_keeps_the_saved_values_on_a_mac(excel, machine, monkeypatch):
    monkeypatch.setattr("atexit.register", lambda hook: hook)
    machine("darwin")
    excel.press("relink")
    assert "need Excel for Windows" in excel.alerts[0][1]


@pytest.fixture
def report_of(excel, toy, machine, monkeypatch):
    def press_check():
        excel.press("check")
        return "\n".join(excel.app.books.active.sheets[0].used_range.value)

    machine("win32")
    monkeypatch.setattr(actions, "diagnose", lambda _: [])
    return press_check


def test_check_tries_a_formula_a_spill_an_error_and_a_button(excel, toy, report_of):
    open_before = len(excel.app.books)
    report = report_of()
    assert all(f"ok     {topic}:" in report for topic in ("Formula", "Spill", "Error", "Button")), report
    assert len(excel.app.books) == open_before + 1


def test_check_reports_each_part_that_does_not_work(report_of, monkeypatch):
    monkeypatch.setattr("spillrisk.excel.udfs.call_from_cells", lambda *_: 1 / 0)
    monkeypatch.setitem(actions.ACTIONS, "run", lambda _: [])
    report = report_of()
    assert all(f"FAULT  {topic}:" in report for topic in ("Formula", "Spill", "Error", "Button")), report


def test_a_letter_that_vba_holds_as_two_is_decoded_as_one():
    assert fields_of("a_005F_D83D_DEE2") == ["a_\N{OIL DRUM}"]
