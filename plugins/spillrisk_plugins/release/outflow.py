"""What leaves a line besides its drain-down, what is recovered, and the worst case of 49 CFR 194.105."""

from typing import NamedTuple

import numpy as np

from spillrisk.arrays import Array

MOST_TANK_CREDIT = 0.75


def pumped_m3(flow_m3_h: float, detect_min: float, shutdown_min: float) -> float:
    """Return what is pumped out before the pumps have stopped."""
    return flow_m3_h * (detect_min + shutdown_min) / 60


def passed_m3(drain_flow_m3_h: float, close_min: Array, shutdown_min: float) -> Array:
    """Return the most that drains through valves that close after the pumps stop. The flow may be infinite.

    >>> passed_m3(600, np.array([2, 5, 65]), 5)
    array([  0.,   0., 600.])
    """
    late = close_min > shutdown_min
    return np.multiply(drain_flow_m3_h, (close_min - shutdown_min) / 60, out=np.zeros(len(late)), where=late)


class Candidates(NamedTuple):
    """The three volumes of 49 CFR 194.105(b), in m³. One that is not given is NaN."""

    pipeline: float
    historic: float
    tank: float

    @classmethod
    def of(
        cls, pipeline_m3: float, historic_m3: float | None, tank_m3: float | None, tank_credit: float
    ) -> "Candidates":
        historic = np.nan if historic_m3 is None else historic_m3
        return cls(pipeline_m3, historic, np.nan if tank_m3 is None else tank_m3 * (1 - tank_credit))

    @property
    def largest(self) -> int:
        """The position of the worst case. Of equal volumes, it is the first."""
        return int(np.nanargmax(self))


def recovered_share(spilled: Array, recovered: Array) -> float:
    """Return the share of all the spilled volume that was recovered, so that large spills count most.

    A report of more recovered than spilled includes water or soil, and counts as full recovery.

    >>> recovered_share(np.array([10, 90]), np.array([15, 40]))
    0.5
    """
    return float(np.minimum(recovered, spilled).sum() / spilled.sum())
