"""The rows of docs/validation.md."""

import pkgutil
from dataclasses import dataclass
from importlib import import_module

import numpy as np

LEAST_COVERAGE = 0.93


def modules_of(folder):
    """Import the modules of `papers`, `coverage` or `records`."""
    package = import_module(f"validation.{folder}")
    return [
        import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__)
    ]


def table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


@dataclass(frozen=True)
class Comparison:
    place: str
    """Where the paper gives it: "Table 4"."""
    quantity: str
    published: float
    ours: float
    tolerance: float
    """Absolute: what the paper's rounding, or a simulation's noise, allows."""
    reason: str = ""
    """Why the two differ. Given if, and only if, they do."""

    @property
    def agrees(self) -> bool:
        return abs(self.ours - self.published) <= self.tolerance


@dataclass(frozen=True)
class Coverage:
    interval: str
    """The function, method and quantity."""
    case: str
    """The counts or sample sizes tried."""
    coverage: float
    """Of the 95% interval; the lowest, if the case spans several."""
    repeats: int | None
    """None where the coverage is summed exactly."""
    default: bool
    """A study shows it unless told otherwise, so it must reach 93%."""


def holds(lower, truth, upper):
    """Tell whether each interval holds its true value."""
    return np.asarray((lower <= truth) & (truth <= upper))
