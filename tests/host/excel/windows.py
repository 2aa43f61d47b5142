"""The real parts of Windows that the stand-in replaces: the shell, and xlwings' DLL and COM server."""

import ctypes
import sys
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest

from host.excel.stand_in.com import NOT_GIVEN, ON_WINDOWS
from host.excel.stand_in.excel import HOME

windows_only = pytest.mark.skipif(not ON_WINDOWS, reason="it needs Windows")
RELEASED = Path(__file__).with_name("format_1.xlsm")
_START, _STOP = 1, -1


def command_lines(excel):
    """Return the commands with which the add-in's VBA starts this Python, for a formula and for a button."""
    system = excel.system
    if ON_WINDOWS:
        settings = rf"{HOME}\.spillrisk\spillrisk.conf"
        system.files |= {settings: f'"INTERPRETER_WIN","{sys.executable}"', sys.executable: ""}
    system.commands, system.runs_python = [], False
    book = excel.app.books.add()
    excel.model.run("SR_RATE", 1.0, 2.0)
    excel.press("run")
    book.close()
    formula, button = system.commands
    return SimpleNamespace(formula=formula, button=button)


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("record", ctypes.c_void_p))


class _Server:
    def __init__(self, remote):
        self.remote = remote

    def CallUDF(self, module, name, args):
        """Send the arguments as VBA does: an array of Variants, each of which may hold an array."""
        import pythoncom
        from win32com.client import VARIANT

        def variant(value):
            if isinstance(value, tuple):
                return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, value)
            return pythoncom.ArgNotFound if value == NOT_GIVEN else value

        return self.remote.CallUDF(module, name, variant(tuple(map(variant, args))))


@contextmanager
def formula_server(command):
    """Start the server as the VBA's XLPy does, and stop it afterwards."""
    import pythoncom
    from win32com.client import Dispatch

    name = f"xlwings64-{version('xlwings')}.dll"
    path = next(path for folder in Path(sys.executable).parents[:2] if (path := folder / name).exists())
    activate, result = ctypes.WinDLL(str(path)).XLPyDLLActivateAuto, _Variant()
    if activate(ctypes.byref(result), command.encode("mbcs"), _START):
        pytest.fail(ctypes.wstring_at(result.pointer))
    server = _Server(Dispatch(pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)))
    try:
        yield server
    finally:
        del server.remote
        activate(ctypes.byref(_Variant()), command.encode("mbcs"), _STOP)
