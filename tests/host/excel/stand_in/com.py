"""Windows COM as pywin32 shows it, so that xlwings' own Windows code runs on any system."""

import ctypes
import datetime
import sys
from decimal import Decimal
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    VBAObject,
)

from spillrisk.excel.xlwings_guard import load_xlwings

xlwings = load_xlwings()
ON_WINDOWS = sys.platform == "win32"

_MODULES = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"""
NOT_GIVEN, _ERROR_ZERO, _EXCEPTION = -2147352572, -2146828288, -2147352567


class ComError(import_module("pywintypes").com_error if ON_WINDOWS else Exception):
    hresult = _EXCEPTION

    def __init__(self, words):
        super().__init__(_EXCEPTION, "Exception occurred.", (0, "Excel", words, None, 0, -2146827284), None)


def to_python(value):
    """Convert a VBA value as pywin32 does."""
    if isinstance(value, VBAObject):
        return Dispatch(value)
    if isinstance(value, VBAArray):
        items = [to_python(item) for item in value.elements()]
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(items if value.dimensions == 1 else (tuple(items[row::height]) for row in range(height)))
    if isinstance(value, VBAErrorValue):
        return _ERROR_ZERO + value.number
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=datetime.UTC)
    if value is MISSING:
        return NOT_GIVEN
    if value is EMPTY or value is NULL or value is NOTHING:
        return None
    return next((kind(value) for kind in (bool, int, float, Decimal) if isinstance(value, kind)), value)


def to_vba(value):
    """Convert a Python value as pywin32 does. It refuses what COM has no type for."""
    if isinstance(value, list | tuple):
        if not (value and isinstance(value[0], list | tuple)):
            return VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
        items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if value is None:
        return MISSING
    if type(value) is int:
        return VBAInt(value, "Long")
    if type(value) in (bool, float, str):
        return value
    if isinstance(value, datetime.datetime) and value.tzinfo:
        return VBADate.from_datetime(value.replace(tzinfo=None))
    return value._oleobj_


class Dispatch:
    """An object of the Excel model, reached through COM."""

    def __init__(self, target):
        vars(self)["_oleobj_"] = target

    def __getattr__(self, name):
        member = self._oleobj_.vba_member(name)
        if member and (member.kind == "method" or (name in ("Range", "Item") and member.parameters)):
            return lambda *args, **named: self._get(name, args, named)
        return self._get(name, (), {})

    def __setattr__(self, name, value):
        try:
            self._oleobj_.vba_set(name, to_vba(value))
        except VBARuntimeError as error:
            raise ComError(str(error)) from None

    def __call__(self, *args):
        return self._get("Item", args, {})

    def __iter__(self):
        return map(to_python, self._oleobj_.vba_iterate())

    def _get(self, name, args, named):
        given = [to_vba(each) for each in args]
        while given and given[-1] is MISSING:
            given.pop()
        try:
            return to_python(self._oleobj_.vba_get(name, given, {k: to_vba(v) for k, v in named.items()}))
        except VBARuntimeError as error:
            raise ComError(str(error)) from None


@cache
def xlwings_for_windows():
    """Return xlwings' Windows back end and COM server, as our guard leaves them."""
    if not ON_WINDOWS:
        _import_without_pywin32()
    backend, server = map(import_module, ("xlwings._xlwindows", "xlwings.com_server"))
    load_xlwings()
    return SimpleNamespace(backend=backend, server=server.XLPython())


def _import_without_pywin32():
    modules = {name: mock.MagicMock(name=name) for name in _MODULES.split()}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    modules["pywintypes"].configure_mock(com_error=ComError, error=OSError, TimeType=datetime.datetime)
    modules["pythoncom"].__file__ = "pythoncom"
    modules["win32com.client"].configure_mock(CDispatch=Dispatch, DispatchBaseClass=Dispatch)
    modules["win32com.server.util"].unwrap.side_effect = ValueError("not one of Python's own objects")
    modules["win32timezone"].TimeZoneInfo.utc.return_value = datetime.UTC
    modules["win32con"].configure_mock(MB_OK=0, MB_YESNO=4, MB_ICONWARNING=0x30, MB_ICONINFORMATION=0x40)
    libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    real = {name: sys.modules[name] for name in modules if name in sys.modules}
    sys.modules.update(modules)
    try:
        with mock.patch.multiple(ctypes, create=True, **libraries):
            backend = import_module("xlwings._xlwindows")
            import_module("xlwings.com_server")
    finally:
        for name in modules:
            del sys.modules[name]
        sys.modules.update(real)
    xlwings.engines.add(xlwings.Engine(impl=backend.engine))
    xlwings.engines.active = xlwings.engines["excel"]
