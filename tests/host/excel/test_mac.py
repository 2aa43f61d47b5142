"""Nothing here stands in for Excel for Mac. These check what we say to it against its own dictionary."""

import atexit
import inspect
import sys
from contextlib import suppress
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

import pytest

from host.excel.stand_in.com import xlwings
from host.excel.stand_in.excel import NO, YES, Excel
from spillrisk.addresses import Area
from spillrisk.errors import InputError
from spillrisk.excel import native, open_book
from spillrisk.excel.request import fields_of
from spillrisk.excel.values import UNNAMED_ERROR
from spillrisk.excel.xlwings_guard import load_xlwings

mac_dict = import_module(f"{xlwings.__name__}.mac_dict")
TERMS = {
    entry[0]
    for kind in ("classes", "enums", "properties", "elements", "commands")
    for entry in getattr(mac_dict, kind)
}
APPSCRIPTS_OWN = {"api", "book", "legend", "get", "set", "end", "missing_value"}


class Reference:
    def __init__(self, said):
        self._said = said

    def __getattr__(self, name):
        self._said.add(name)
        return self

    def __getitem__(self, _):
        return self

    def __call__(self, *_, **__):
        return self


@pytest.fixture
def said(monkeypatch):
    words = set()
    monkeypatch.setitem(sys.modules, "appscript", SimpleNamespace(k=Reference(words)))
    return words


def test_every_word_is_in_excels_applescript_dictionary(said):
    mac = native.Mac()
    for name, _ in inspect.getmembers(native.Windows, inspect.isfunction):
        parameters = inspect.signature(getattr(mac, name)).parameters
        assert list(parameters) == list(inspect.signature(getattr(native.Windows(), name)).parameters)
        for choice in (True, False):
            with suppress(InputError):
                getattr(mac, name)(
                    **{each: choice if each == "dashed" else Reference(said) for each in parameters}
                )
    assert {"value2", "series_values", "line_style_none"} <= said
    assert said - TERMS - APPSCRIPTS_OWN == set()


def test_a_row_comes_flat_a_blank_as_text_and_an_error_is_not_a_blank(said, monkeypatch):
    monkeypatch.setattr(open_book, "native", native.Mac)
    row = [1.5, "", sys.modules["appscript"].k.missing_value]
    cells = SimpleNamespace(raw_value=row, api=SimpleNamespace(value2=SimpleNamespace(get=lambda: row)))
    book = SimpleNamespace(sheets=[SimpleNamespace(name="A", range=lambda _: cells)])
    assert open_book.OpenBook(book).read(Area("A", 1, 1, 1, 3)) == [[1.5, None, UNNAMED_ERROR]]


def test_files_are_chosen_one_at_a_time(addin_file, monkeypatch):
    excel = Excel(addin_file, monkeypatch, mac=True)
    excel.app.books.add()
    excel.model.answer_dialogs(YES, NO)
    excel.press("import incidents", "/a|b.csv")
    script, _, _, code, *_ = excel.system.commands[0].split("|")
    assert script == "xlwings-0.37.8.applescript"
    assert fields_of(code.split("'")[1]) == ["import incidents", "Book1", "spillrisk.xlam", *["/a|b.csv"] * 2]


def test_python_ends_by_running_our_own_clean_up_macro_and_nobody_elses(excel, machine, monkeypatch):
    at_exit, theirs = [], SimpleNamespace(cleanup=mock.Mock())
    monkeypatch.setattr(atexit, "register", at_exit.append)
    monkeypatch.setattr(atexit, "unregister", lambda hook: hook in at_exit and at_exit.remove(hook))
    monkeypatch.setitem(sys.modules, "xlwings._xlmac", theirs)
    atexit.register(theirs.cleanup)
    load_xlwings()
    machine("darwin")
    excel.press("run")
    assert [hook.macro for hook in at_exit] == ["'spillrisk.xlam'!CleanUp"]
