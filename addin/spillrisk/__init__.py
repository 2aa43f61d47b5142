"""Pipeline spill and rupture risk, in Excel."""

from typing import TYPE_CHECKING

from pluggy import HookimplMarker

from spillrisk import _moved
from spillrisk._lazy import forward
from spillrisk.errors import InputError, InputWarning

if TYPE_CHECKING:
    from spillrisk.functions.calling import call
    from spillrisk.tables.importing import read_incidents
    from spillrisk.workbook.files import run

__all__ = ["InputError", "InputWarning", "call", "hookimpl", "read_incidents", "run"]

_moved.install()

hookimpl = HookimplMarker("spillrisk")

# Loaded on first use, so that `spillrisk --help` does not wait for pandas.
__getattr__ = forward(
    __name__, call=".functions.calling", read_incidents=".tables.importing", run=".workbook.files"
)
