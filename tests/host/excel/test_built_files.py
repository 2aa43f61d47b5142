"""The add-in and the self-contained workbooks, as other programs read them."""

import io
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from lxml import etree
from pyopenvba import ExcelFile, check_file
from pyopenvba.interpreter import parse_module
from pyopenvba.interpreter._preprocess import strip_directives

from host.excel.stand_in.excel import Excel
from spillrisk.actions.files import TOUR
from spillrisk.excel import controls
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros import vba, xlwings_vba
from spillrisk.excel.macros.addin import RIBBON_PART
from spillrisk.excel.macros.standalone import with_macros
from spillrisk.registry import registry
from spillrisk.xlsx.package import CONTENT_TYPES, Package, relationship_id

WORKBOOKS = [*registry().studies.names(), TOUR]
CONTROLS = [each for each in vars(controls).values() if isinstance(each, controls.Control)]


@pytest.fixture(params=["add-in", *WORKBOOKS])
def built(request, addin_file, made):
    return addin_file if request.param == "add-in" else made(request.param)


def package_of(path):
    return Package(path.read_bytes(), path.name)


def code_of(path):
    with ExcelFile(path) as file:
        return file.vba_modules()


def test_every_part_parses_and_has_a_type_and_every_relationship_has_its_part(built):
    package = package_of(built)
    types = package.xml(CONTENT_TYPES)
    typed = {each.get("PartName") or each.get("Extension") for each in types}
    assert len(typed) == len(types)
    for part in ["", *package.parts()]:
        assert not part or f"/{part}" in typed or part.rpartition(".")[2] in typed
        assert all(
            each.target in package for each in package.relationships(part, None) if each.kind != "hyperlink"
        )
        if part and not part.endswith(".bin"):
            etree.fromstring(package.read(part))
    assert check_file(built).issues == ()


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::pyparsing.PyparsingWarning")
def test_olevba_reads_back_the_code_and_each_sheet_has_its_module(built):
    from oletools.olevba import VBA_Parser  # It warns of its own age as it loads.

    parser = VBA_Parser(str(built))
    found = {name.rpartition(".")[0]: code for *_, name, code in parser.extract_macros()}
    parser.close()
    for name, code in vba.modules(Machine.here()).items():
        assert found.pop(name).endswith(code)
    package = package_of(built)
    parts = [package.workbook_part, *package.sheet_parts.values()]
    code_names = [re.search(rb'Pr [^>]*codeName="(\w+)"', package.read(part))[1].decode() for part in parts]
    assert sorted(found) == sorted(code_names)
    with ExcelFile(built) as file:
        assert "Office" in [reference.name for reference in file.references()]  # For IRibbonControl.


@pytest.mark.parametrize("mac", [False, True])
def test_the_code_parses_and_keeps_within_vbas_limits(mac):
    for name, code in vba.modules(Machine.here()).items():
        assert code.isascii()
        assert max(map(len, code.splitlines())) < 1024
        parsed = parse_module(strip_directives(code, constants={"Mac": mac}), name=name)
        procedures = [procedure.name.lower() for procedure in parsed.procedures]
        assert len(set(procedures)) == len(procedures)


def test_the_cut_down_xlwings_class_lacks_nothing_that_it_calls_and_is_a_legal_class():
    ours = re.sub(r"\"[^\"\n]*\"|'.*", "", xlwings_vba.xlwings_class('""'))
    theirs = xlwings_vba.xlwings_file("xlwings_custom_addin.bas").read_text("utf-8")
    dropped = set(re.findall(r"(?:Sub|Function) (\w+)\(", theirs)) - set(
        re.findall(r"(?:Sub|Function) (\w+)", ours)
    )
    assert "GetConfigFromSheet" in dropped
    assert not {name.lower() for name in dropped} & set(re.findall(r"\w+", ours.lower()))
    assert not re.search(r"^\s*(Public Const|(Public )?Declare)", ours, re.MULTILINE)


def test_another_version_of_xlwings_is_refused(tmp_path, monkeypatch):
    source = xlwings_vba.xlwings_file("xlwings_custom_addin.bas").read_text("utf-8")
    (tmp_path / "xlwings_custom_addin.bas").write_text(source.replace("' User Config", "' Settings"), "utf-8")
    monkeypatch.setattr(xlwings_vba, "xlwings_file", lambda name: tmp_path / name)
    with pytest.raises(RuntimeError, match="not the version"):
        xlwings_vba.xlwings_class('""')


def test_each_ribbon_button_names_a_macro_and_each_study_can_be_made(addin_file):
    ribbon = package_of(addin_file).xml(RIBBON_PART)
    ids = ribbon.xpath("//@id")
    assert len(set(ids)) == len(ids)
    for action in set(ribbon.xpath("//@onAction")):
        module, macro = action.split(".")
        assert f"\nSub {macro}(control As IRibbonControl)" in code_of(addin_file)[module]
    expected = [f"new {name}" for name in WORKBOOKS] + [
        each.action for each in CONTROLS if each != controls.NEW
    ]
    assert sorted(ribbon.xpath("//@tag")) == sorted(expected)
    wanted = {"New study", "Import incidents", "Run study", "Relink formulas", "Check set-up"}
    assert wanted <= set(ribbon.xpath("//@label"))


@pytest.mark.parametrize("name", WORKBOOKS)
def test_each_sheet_button_names_a_macro_that_does_what_it_says(name, made):
    package, code = package_of(made(name)), code_of(made(name))["Spillrisk"]
    actions = {each.label: each.action for each in CONTROLS}
    sheets = ["Summary", "Scenario"] if name != TOUR else package.sheet_parts
    for part in map(package.sheet_parts.get, sheets):
        (drawing,) = package.relationships(part, "vmlDrawing")
        assert relationship_id(package.xml(part).find("{*}legacyDrawing")) == drawing.id
        shapes = package.xml(drawing.target).findall("{*}shape")
        labels = [shape.findtext(".//{*}font") for shape in shapes]
        assert ("Run study" in labels) == (name != TOUR)
        for shape, label in zip(shapes, labels, strict=True):
            macro = shape.findtext(".//{*}FmlaMacro").removeprefix("[0]!")
            assert f'Sub {macro}()\r\n    Press "{actions[label]}"\r\n' in code


def test_the_buttons_on_scenario_lie_in_its_title_row_within_a_small_screen(made):
    package = package_of(made("liquid"))
    sheet = package.sheet_parts["Scenario"]
    widths = [7 * float(each.get("width")) for each in package.xml(sheet).iter("{*}col")]
    (drawing,) = package.relationships(sheet, "vmlDrawing")
    end = 80  # Of the title, in pixels.
    for anchor in package.xml(drawing.target).iter("{*}Anchor"):
        left, into_left, top, _, right, into_right, bottom, _ = map(int, anchor.text.split(","))
        assert (top, bottom) == (0, 0)
        assert sum(widths[:left]) + into_left > end
        end = sum(widths[:right]) + into_right
    assert 600 < end < 900


def test_the_buttons_outlive_a_script_that_edits_the_workbook():
    book, plain, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for number in range(10):
        book.create_sheet(str(number))
    book.save(plain)
    openpyxl.load_workbook(io.BytesIO(with_macros(plain.getvalue())), keep_vba=True).save(edited)
    package = Package(edited.getvalue(), "edited.xlsm")
    for part in package.sheet_parts.values():
        (drawing,) = package.relationships(part, "vmlDrawing")
        assert b"SpillriskCheck" in package.read(drawing.target)


def test_adding_macros_keeps_the_cells_and_puts_the_buttons_beside_them():
    book, plain = openpyxl.Workbook(), io.BytesIO()
    book.active["C2"], book.active["A1"] = "=1+1", "x"
    book.save(plain)
    before, after = (zipfile.ZipFile(each) for each in (plain, io.BytesIO(with_macros(plain.getvalue()))))
    cells = [
        etree.fromstring(each.read("xl/worksheets/sheet1.xml")).find("{*}sheetData")
        for each in (before, after)
    ]
    assert etree.tostring(cells[0]) == etree.tostring(cells[1])
    assert b"<x:Anchor>3, " in after.read("xl/drawings/buttons1_vmlDrawing1.vml")
    assert b"sheet.macroEnabled.main" in after.read(CONTENT_TYPES)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_the_files_and_finds_their_modules_and_buttons(addin_file, made, tmp_path):
    paths = [addin_file, *map(made, WORKBOOKS)]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    reader = "--infilter=Calc MS Excel 2007 VBA XML"  # It does not recognise any .xlam by itself.
    command = ["soffice", profile, "--headless", reader, "--convert-to", "fods", "--outdir", tmp_path]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
    for path in paths:
        text = (tmp_path / f"{path.stem}.fods").read_text(encoding="utf-8")
        assert 'ooo:name="SpillriskFunctions"' in text
        assert path == addin_file or 'form:label="Check set-up"' in text


class TestAWorkbookFromSomeoneElse:
    @pytest.fixture
    def foreign(self, tmp_path):
        book = openpyxl.Workbook()
        for name in ("spillrisk.conf", "xlwings.conf", "myaddin.conf"):
            sheet = book.create_sheet(name)
            for key in ("INTERPRETER_WIN", "INTERPRETER_MAC", "INTERPRETER", "PYTHONPATH", "UDF MODULES"):
                sheet.append([key, "theirs"])
        book.create_sheet("theirs.py")
        path = tmp_path / "theirs" / "theirs;;;;;. $(theirs) %theirs% & 'theirs'.xlsx"
        path.parent.mkdir()
        book.save(path)
        return path

    @pytest.mark.parametrize("mac", [False, True])
    def test_changes_nothing_in_the_commands_that_start_python(self, foreign, addin_file, monkeypatch, mac):
        excel = Excel(addin_file, monkeypatch, mac)
        excel.system.runs_python = False
        excel.system.files[str(foreign.with_name("spillrisk.conf"))] = '"INTERPRETER_WIN","theirs"'
        commands = []
        for book in (excel.app.books.add(), excel.open(foreign)):
            book.api.Activate()
            excel.system.commands = []
            excel.press("run")
            excel.model.run("SR_RATE", 1.0, 2.0)
            commands.append([re.sub(r"press\('\w+'\)", "", each) for each in excel.system.commands])
        assert commands[0] == commands[1]
        start = "Scripts/my python' -P|" if mac else r'\someone\spillrisk\Scripts\python.exe" -B -P -c '
        assert [start in each for each in commands[1]] == [True] * (1 if mac else 2)

    def test_can_call_no_function_but_ours_from_a_cell(self, addin_file):
        with ExcelFile(addin_file) as file:
            plain = [each.source for each in file.vba_project().modules if each.kind.name == "standard"]
        public = set(re.findall(r"^(?:Public )?Function (\w+)", "\n".join(plain), re.MULTILINE))
        assert public == {*registry().functions.names(), "SpillriskFormula"}


def test_without_settings_the_python_that_built_the_file_is_used_or_the_cure_is_given(
    machine, tmp_path, monkeypatch
):
    plain = io.BytesIO()
    openpyxl.Workbook().save(plain)
    machine("win32", "other.exe")
    (tmp_path / "a.xlsm").write_bytes(with_macros(plain.getvalue()))
    assert "Jos" not in "".join(code_of(tmp_path / "a.xlsm").values())
    excel = Excel(tmp_path / "a.xlsm", monkeypatch)
    excel.system.files = {}
    excel.model.run("SpillriskCheck")
    assert "spillrisk excel install" in excel.model.dialogs[0][1]
    excel.model.run("SR_RATE", 1.0, 2.0)
    assert re.search(r"someone.other\.exe", excel.system.commands[0])
