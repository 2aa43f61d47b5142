"""Offer a name in one module that lives in another, which loads on first use."""

from collections.abc import Callable
from importlib import import_module


def forward(module: str, **homes: str) -> Callable[[str], object]:
    """Return a `__getattr__` for the module. Each keyword is a name, with the module that defines it.

    Those modules are named as in a relative import.
    """

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(homes[name], module.rpartition(".")[0] or module), name)

    return find
