"""The registered functions as xlwings worksheet functions: each is an attribute of this module."""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from spillrisk import notes
from spillrisk.errors import CellError, InputError
from spillrisk.excel.values import ERROR_NUMBERS, from_excel
from spillrisk.excel.xlwings_guard import load_xlwings
from spillrisk.functions.signature import signature_of
from spillrisk.functions.worksheet import call_from_cells
from spillrisk.hookspecs import Function
from spillrisk.registry import registry
from spillrisk.tables.values.cells import is_number

load_xlwings()  # The VBA of a saved workbook may have imported it without the guard.

Block = Sequence[Sequence[object]]

_last_remark = ""
"""Why the last call failed, or its warnings. Explain formula recalculates a cell and then asks for it."""


@cache
def xlwings_udfs() -> Any:
    """Return `xlwings.udfs` on any system. It imports COM, which its decorators never use."""
    needed = () if sys.platform == "win32" else ("pythoncom", "pywintypes", "win32com", "win32com.client")
    absent = [name for name in needed if name not in sys.modules]
    placeholder = ModuleType("com")
    vars(placeholder).update(CoInitialize=None, Dispatch=None)
    sys.modules.update(dict.fromkeys(absent, placeholder))
    try:
        return import_module("xlwings.udfs")
    finally:
        for name in absent:
            del sys.modules[name]


def udf_of(function: Function) -> Callable[..., Block]:
    def udf(*blocks: Block | None) -> Block:
        return _calculate(function, blocks)

    arguments = signature_of(function).arguments
    kind, required = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    parameters = [
        inspect.Parameter(a.name, kind, default=required if a.required else None) for a in arguments
    ]
    udf.__name__ = function.name
    udf.__annotations__ = {}  # xlwings would take them for converters.
    vars(udf)["__signature__"] = inspect.Signature(parameters)
    for argument in arguments:
        xlwings_udfs().xlarg(argument.name, ndim=2, err_to_str=True)(udf)
    return udf


def _calculate(function: Function, blocks: Sequence[Block | None]) -> Block:
    global _last_remark
    arguments = [block and [[_argument_cell(cell) for cell in row] for row in block] for block in blocks]
    try:
        with notes.collect() as noted:
            rows = call_from_cells(function, arguments)
    except InputError as error:
        _last_remark = str(error)
        return [[ERROR_NUMBERS["#VALUE!"]]]
    _last_remark = f"{function.name}: {' '.join(noted.warnings) or 'no error and no warning.'}"
    return [[_result_cell(cell) for cell in row] for row in rows]


def _argument_cell(cell: object) -> object:
    return CellError(cell) if isinstance(cell, str) and cell in ERROR_NUMBERS else from_excel(cell)


def _result_cell(cell: Any) -> object:
    """The VBA turns each integer into the error of that number."""
    if isinstance(cell, CellError):
        return ERROR_NUMBERS[cell.code]
    return float(cell) if is_number(cell) else cell


@cache
def __getattr__(name: str) -> Any:
    if name == "SpillriskRemark":
        return xlwings_udfs().xlfunc(lambda: _last_remark)
    if name.startswith("_") or name not in registry().functions:
        raise AttributeError(f"No installed plugin has {name}. Run 'spillrisk excel check'.")
    return udf_of(registry().functions.get(name, "function"))
