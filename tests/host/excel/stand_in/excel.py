"""A stand-in for Excel on Windows: pyOpenVBA's model of it, which runs the VBA of the files that we build.

Our VBA, xlwings' VBA, xlwings' Python and our Python all run as they are. This module supplies only what
lies between them on Windows (the shell, the DLL, dialogs) and the members that the model lacks.

It is the less forgiving where it has a choice: another Excel is always in front of this one.
"""

import csv
import itertools
import re
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook, Worksheet
from pyopenvba.apps.excel._engine_book import scalar
from pyopenvba.apps.excel._io import load_workbook, save_workbook
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.formula._calc import registry as engine
from pyopenvba.formula._calc import values as cells
from pyopenvba.interpreter import (
    MISSING,
    NOTHING,
    ModuleRuntime,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    member,
    method,
    parse_module,
)
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._preprocess import strip_directives

from host.excel.stand_in.charts import Collection, charts_of
from host.excel.stand_in.com import Dispatch, to_python, to_vba, xlwings, xlwings_for_windows
from spillrisk.addresses import Area
from spillrisk.xlsx.package import Package

HOME = r"C:\Users\someone"
PYTHON = r"\spillrisk\Scripts\python.exe"
YES, NO, WARNING = 6, 7, 0x30
OUR_WINDOW, FRONT_WINDOW = 7, 9
_LONGEST_COMMAND = 8191

# xlwings' procedures that reach the system.
_REPLACED = {
    "XLPy": "System.Start XLPyCommand\nSet XLPy = System",
    "WScript": "Set WScript = System",
    "FileExists": "FileExists = System.Exists(FileSpec)",
    "GetConfigFromFile": 'sValue = System.Setting(sFile, sName)\nGetConfigFromFile = sValue <> ""',
    "CreateGUID": 'CreateGUID = "0"',
}
_BUILT_IN = """
Function Environ(name): Environ = System.ExpandEnvironmentStrings("%" & name & "%"): End Function
Function CreateObject(name): Set CreateObject = System: End Function
Function MacScript(script): MacScript = System.Script(script): End Function
Function AppleScriptTask(script, handler, words): System.Start script & "|" & words: End Function
"""


class TextFile(VBAObject):
    def __init__(self, path):
        self._stream = Path(path).open("x", encoding="ascii")  # noqa: SIM115

    @method
    def Write(self, text):
        self._stream.write(text)

    @method
    def Close(self):
        self._stream.close()


class System(VBAObject):
    """The shell, the file system and the formula server."""

    _numbers = itertools.count()

    def __init__(self, temp):
        self.temp = temp
        self.server = xlwings_for_windows().server
        self.is_child_blocked = False
        self.files = {
            rf"{HOME}\.spillrisk\spillrisk.conf": f'"INTERPRETER_WIN","%USERPROFILE%{PYTHON}"',
            HOME + PYTHON: "",
            "/Users/someone//spillrisk.conf": '"INTERPRETER_MAC","$HOME/Scripts/my python"',
        }
        self.commands = []
        self.runs_python = True

    @method
    def Start(self, command):
        if self.is_child_blocked:
            raise VBARuntimeError(1000, "Could not create Python process.\nError message: Zugriff verweigert")
        self.commands.append(command)

    @method
    def Run(self, command, style, wait):
        if self.is_child_blocked:
            raise VBARuntimeError(70, "Zugriff verweigert")
        assert len(command) <= _LONGEST_COMMAND
        self.commands.append(command)
        code, hwnd = re.search(r' -c "(.*)"  --wb=.* --hwnd="(\d+)"', command).groups()
        if self.runs_python:
            with mock.patch.object(sys, "argv", ["-c", f"--hwnd={hwnd}"]):
                exec(code.replace('\\"', '"'), {})
        return to_vba(0)

    @method
    def CallUDF(self, module, name, args):
        try:
            return to_vba(self.server.CallUDF(module, name, to_python(args)))
        except Exception as error:
            raise VBARuntimeError(440, f"Unexpected Python Error: {error!r}") from None

    @method
    def Exists(self, path):
        return path in self.files

    @method
    def Setting(self, path, key):
        return dict(csv.reader(self.files[path].splitlines())).get(key, "")

    @method
    def ExpandEnvironmentStrings(self, text):
        return text.replace("%USERPROFILE%", HOME).replace("%Temp%", str(self.temp))

    @method
    def BuildPath(self, folder, name):
        return str(Path(folder, name))

    @method
    def GetTempName(self):
        return f"rad{next(self._numbers)}.tmp"

    @method
    def CreateTextFile(self, path):
        return TextFile(path)

    @method
    def DeleteFile(self, path):
        Path(path).unlink()

    @method
    def Script(self, script):
        return "/Users/someone/" if "home folder" in script else script.split('"')[1]


class Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self._tag = tag

    @member
    def Tag(self):
        return self._tag


def _add_member(kind, name, getter, *parameters, is_method=False, setter=None):
    form = "method" if is_method or parameters else "property"
    kind.vba_add_member(MemberSpec(name, form, getter, setter, parameters=parameters))


def _add_book(books):
    book = books.Add()
    book.saved = True  # As in Excel, until it is changed.
    return book


def hidden_in(path):
    package = Package(path.read_bytes(), path.name)
    tabs = package.xml(package.workbook_part).iterfind("{*}sheets/{*}sheet")
    return [tab.get("name") for tab in tabs if tab.get("state", "visible") != "visible"]


def _load_book(application, path):
    """The model opens every sheet visible."""
    book = load_workbook(application, path)
    for name in hidden_in(path):
        book.sheet_named(name).visible = 0
    return book


def _answer(app, *given):
    app.stand_in.asked.append([each for each in given if each is not MISSING])
    return to_vba(app.stand_in.chosen)


_add_member(Application, "Hwnd", lambda app: to_vba(OUR_WINDOW))
Workbooks._vba_members["add"] = MemberSpec("Add", "method", _add_book, None)
_add_member(Workbook, "SaveCopyAs", lambda book, path: save_workbook(book, Path(path)), "Filename")
_add_member(
    Application,
    "ActiveProtectedViewWindow",
    lambda app: VBAObject() if app.stand_in.protected_views else NOTHING,
)
_add_member(
    Application, "ProtectedViewWindows", lambda app: SimpleNamespace(Count=app.stand_in.protected_views)
)
_add_member(
    Application, "GetOpenFilename", _answer, "FileFilter", "FilterIndex", "Title", "Button", "MultiSelect"
)
_add_member(Application, "GetSaveAsFilename", _answer, "InitialFilename", "FileFilter")
_add_member(
    Application,
    "MacroOptions",
    lambda app, *given: app.stand_in.helps.append((app.ThisWorkbook().is_addin, *map(to_python, given))),
    *("Macro", "Description", "Category", "ArgumentDescriptions"),
)
_add_member(Workbook, "Date1904", lambda book: getattr(book, "is_1904", False))
_add_member(
    Workbook, "IsAddin", lambda book: book.is_addin, setter=lambda book, on: setattr(book, "is_addin", on)
)
_add_member(
    Worksheet,
    "ChartObjects",
    lambda sheet: sheet.book.application.stand_in.charts(sheet.book).get(sheet.name, Collection()),
    is_method=True,
)


@cache
def _parsed(host, mac):
    with ExcelFile(host) as file:
        modules = [each for each in file.vba_project().modules if each.name.startswith("Spillrisk")]
    parsed = []
    for module in modules:
        source = strip_directives(module.source, constants={"Mac": mac, "MAC_OFFICE_VERSION": 16 * mac})
        for name, body in _REPLACED.items():
            source = re.sub(
                rf"(Function {name}\(.*?\n).*?(End Function)", rf"\1{body}\n\2", source, flags=re.S
            )
        source = re.sub(r"Kill LOG_FILE|Log = ReadFile\(LOG_FILE\)", "", source)
        # VBA compares the text "False" with True, and the model does not.
        source = re.sub(r"(GetConfig\(.*\)) = True", r"CBool(\1)", source)
        kind = "standard" if module.kind is VBAModuleKind.standard else "class"
        parsed.append(parse_module(source, name=module.name, kind=kind))
    return parsed


class Excel:
    def __init__(self, host, monkeypatch, mac=False):
        """`host` is the add-in or the self-contained workbook whose VBA is to run."""
        self.model, self.system = ExcelApplication(), System(host.parent)
        self.alerts, self.helps, self._charts = [], [], {}
        self.chosen, self.reply, self.asked = False, YES, []
        self.protected_views = 0
        application, backend = self.model.application, xlwings_for_windows().backend
        application.stand_in = self
        monkeypatch.setattr("pyopenvba.apps.excel._io.load_workbook", _load_book)
        self.host = application._this_workbook = self.model.open_workbook(host)
        self.host.is_addin = host.suffix == ".xlam"
        self._load(host, monkeypatch, mac)
        # The model cuts a range's values off at the last cell in use, and Excel does not.
        monkeypatch.setattr(Range, "bounded", lambda block: block.first)
        run = self.model.interpreter.run
        monkeypatch.setattr(self.model.interpreter, "run", lambda name, args: run(name.split("!")[-1], args))
        com = backend.COMRetryObjectWrapper(Dispatch(application))
        monkeypatch.setattr(backend, "get_xl_app_from_hwnd", lambda hwnd: com)
        monkeypatch.setattr(backend, "get_excel_hwnds", lambda: iter([FRONT_WINDOW, OUR_WINDOW]))
        processes = SimpleNamespace(GetWindowThreadProcessId=lambda hwnd: (1, hwnd))
        monkeypatch.setattr(backend, "win32process", processes)
        monkeypatch.setattr(backend, "win32api", SimpleNamespace(MessageBox=self._alert))
        monkeypatch.setattr(backend, "CDispatch", Dispatch)
        self.app = xlwings.App(impl=backend.App(xl=com))

    def _load(self, host, monkeypatch, mac):
        bridge = self.model.interpreter.host
        known = bridge.global_object
        bridge.global_object = lambda name: self.system if name == "system" else known(name)
        self.model.add_module(_BUILT_IN, name="BuiltIn")
        for module in _parsed(host, mac):
            self.model.interpreter.modules[module.name.lower()] = ModuleRuntime(
                module, self.model.interpreter
            )
            for procedure in module.procedures if module.name == "SpillriskFunctions" else ():
                required = sum(not parameter.optional for parameter in procedure.params)
                entry = engine.Function(
                    procedure.name,
                    self._calling(procedure.name),
                    (engine.R,),
                    required,
                    len(procedure.params),
                )
                monkeypatch.setitem(engine.FUNCTIONS, procedure.name.upper(), entry)

    def _calling(self, name):
        """Let the model's formulas call a VBA function, with arguments as Excel passes them."""

        def argument(value):
            if isinstance(value, cells.Reference):
                blocks = [Area(a.sheet, a.top, a.left, a.bottom, a.right) for a in value.areas]
                sheet = self.model.workbook.sheet_named(blocks[0].sheet)
                return sheet.vba_get("Range", [",".join(block.block() for block in blocks)])
            if isinstance(value, cells.Array):
                return to_vba(value.rows[0] if value.height == 1 else value.rows)
            if isinstance(value, cells.CellError):
                return VBAErrorValue({"#N/A": 2042, "#DIV/0!": 2007}[value.code])
            return MISSING if value is cells.EMPTY else value

        def call(context, *given):
            result = self.model.interpreter.run(name, [argument(each) for each in given])
            if not isinstance(result, VBAArray):
                return scalar(result)
            height = result.bounds[0][1] + 1 if result.dimensions == 2 else 1
            items = [scalar(item) for item in result.elements()]
            return cells.Array([items[row::height] for row in range(height)])

        return call

    def _alert(self, hwnd, words, title, style):
        self.alerts.append(("warning" if style == WARNING else "question" if style == 4 else "info", words))
        return self.reply if style == 4 else 1

    def charts(self, book=None):
        book = book or self.model.workbook
        if book not in self._charts:
            self._charts[book] = charts_of(Path(book.path, book.name)) if book.path else {}
        return self._charts[book]

    def open(self, path):
        return self.app.books.open(path)

    def press(self, action, chosen=False):
        """Press a ribbon button, and choose these files if it asks for any."""
        self.chosen = chosen
        self.model.interpreter.run("SpillriskRibbon", [Control(action)])

    def last_dialog(self):
        """Return the words of the VBA's own last message."""
        return self.model.dialogs[-1][1].strip()

    def explain(self, cell):
        cell.select()
        self.press("explain")
        return self.last_dialog()
