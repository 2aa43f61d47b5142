"""Spare a short command the work that only a long-lived program needs."""

import atexit
import gc
import sys
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec

_UNUSED_IN_NUMPY = ("f2py", "testing", "polynomial", "ctypeslib")


def collect_garbage_seldom() -> None:
    """Imports and sheets make millions of objects that live to the end: looking for cycles is wasted."""
    gc.set_threshold(1_000_000, 50, 100)
    atexit.register(gc.freeze)


def defer_numpy_extras() -> None:
    """Let these load on first use. scipy.special asks for all of numpy, its Fortran parser included."""
    numpy = import_module("numpy")
    for name in _UNUSED_IN_NUMPY:
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
