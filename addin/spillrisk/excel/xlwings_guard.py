"""The one place that imports xlwings. As it ships, that import does more than we may allow.

On Windows its clean-up force-kills each Excel that shows no workbook, such as one in Protected View. It
does so when Python ends, and after every `App.quit`. On a Mac, when Python ends, it runs the macro named
CleanUp in every Excel, whoever wrote that macro.
"""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from importlib import import_module
from typing import Any

# xlwings loads these if it can. Plotting would slow every button down, and the licensed part looks for its
# key in the calling workbook.
_UNWANTED = ("matplotlib", "plotly", "polars", "xlwings.pro")
# xlwings repeats a refused call for ever, even one to a property that this version of Excel lacks.
_MOST_ATTEMPTS = 100_000


def load_xlwings() -> Any:
    """Return xlwings without its clean-up, also where something else has imported it first."""
    try:
        # It changes the current folder, and does not change back if pywin32 fails to load.
        with chdir(os.curdir), _hidden(_UNWANTED):
            return import_module("xlwings")
    finally:
        _disarm()


def serve(class_id: str) -> None:
    """Compute the formulas of the Excel that started this Python, until it closes."""
    load_xlwings().serve(class_id)


def _disarm() -> None:
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)
        windows.Apps.cleanup = staticmethod(lambda: None)
        vars(windows)["N_COM_ATTEMPTS"] = _MOST_ATTEMPTS
    if mac := sys.modules.get("xlwings._xlmac"):
        atexit.unregister(mac.cleanup)


@contextmanager
def _hidden(names: tuple[str, ...]) -> Iterator[None]:
    """Make an import of these fail, unless they are loaded already."""
    modules: dict[str, Any] = sys.modules
    absent = [name for name in names if name not in modules]
    modules.update(dict.fromkeys(absent))
    try:
        yield
    finally:
        for name in absent:
            del modules[name]
