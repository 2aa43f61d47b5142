"""Pipeline spill and rupture risk, in Excel.

This module, `spillrisk.plugin` and `spillrisk.testing` are the API. Names added elsewhere are internal.
"""

from typing import TYPE_CHECKING

from pluggy import HookimplMarker

from spillrisk import _moved
from spillrisk._lazy import forward
from spillrisk.errors import InputError, InputNote, InputWarning

if TYPE_CHECKING:
    from spillrisk.actions.files import read_workbook, run
    from spillrisk.functions.dispatch import call
    from spillrisk.report.writing import write_report
    from spillrisk.tables.reader import read_incidents

__all__ = [
    "InputError",
    "InputNote",
    "InputWarning",
    "call",
    "hookimpl",
    "read_incidents",
    "read_workbook",
    "run",
    "write_report",
]

_moved.install()

hookimpl = HookimplMarker("spillrisk")

# Loaded on first use, so that `spillrisk --help` does not wait for pandas.
__getattr__ = forward(
    __name__,
    call=".functions.dispatch",
    read_incidents=".tables.reader",
    run=".actions.files",
    read_workbook=".actions.files",
    write_report=".report.writing",
)
