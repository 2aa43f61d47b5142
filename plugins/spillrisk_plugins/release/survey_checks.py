"""Find the points of a survey that are likely to be errors. One false crest can hold back half a line."""

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.addresses import row_name
from spillrisk.arrays import Array, Mask
from spillrisk_plugins.release.profile import Where

FEET_PER_METRE = units.factor("m", "ft")
_HIGHEST_M = 5200.0
# A rise or fall is a cliff if it is steeper than 45 degrees, and more than this.
_CLIFF_M = 5.0
# It stands out if it is this many times as steep as the legs near it, and steeper than _GENTLE.
_STANDS_OUT = 5.0
_GENTLE = 0.05
_SPIKE_M = 5.0
# No river bed or embankment explains a lone point this far from its neighbours.
_GROSS_SPIKE_M = 50.0
_NEAR_LEGS = 3


def check_survey(points: pd.DataFrame, where: Where = row_name) -> None:
    """Report spikes, steps and heights in feet. `points` are from `survey_points`."""
    chainage, height = points["chainage_m"].to_numpy(), points["elevation_m"].to_numpy()
    rise = np.diff(height)
    slope = np.abs(rise) / np.diff(chainage)
    cliff = (slope > 1) & (np.abs(rise) > _CLIFF_M)

    def cell(at: int) -> str:
        return where("profile", points.index[at], "elevation_m")

    def spike_at(found: Mask) -> str:
        at = int(np.argmax(found)) + 1
        others = f" There are {found.sum():,} such points." if found.sum() > 1 else ""
        return (
            f"{cell(at)}: {height[at]:,.6g} m is a spike, between {height[at - 1]:,.6g} m and "
            f"{height[at + 1]:,.6g} m.{others}"
        )

    size = np.minimum(np.abs(rise[:-1]), np.abs(rise[1:])) * (rise[:-1] * rise[1:] < 0)
    spike = (size > _SPIKE_M) & _stand_out(slope, 2)
    gross = (spike & (size > _GROSS_SPIKE_M)) | ((size > 0) & cliff[:-1] & cliff[1:])
    if gross.any():
        notes.block("profile_spike", spike_at(gross), "Correct the elevation, or delete the row.")
    elif spike.any():
        notes.warn(f"{spike_at(spike)} Check it, unless it is a river bed or a bank.", rank=2)
    with np.errstate(all="ignore"):
        ratio = np.maximum(height[1:] / height[:-1], height[:-1] / height[1:])
    new_unit = looks_like_feet(ratio) & (np.abs(rise) > _GROSS_SPIKE_M) & _stand_out(slope, 1)
    if (step := (cliff | new_unit) & ~np.append(gross, False) & ~np.append(False, gross)).any():
        at = int(np.argmax(step)) + 1
        notes.block(
            "profile_step",
            f"{cell(at)}: the elevation jumps from {height[at - 1]:,.6g} m to {height[at]:,.6g} m within "
            f"{chainage[at] - chainage[at - 1]:,.6g} m.",
            "Part of the survey seems to be in feet: give all of it in one unit."
            if new_unit[at - 1]
            else "Correct it, and check that the chainages are in the unit that their header names.",
        )
    elif height.max() > _HIGHEST_M and not gross.any():
        notes.warn(
            f"{cell(int(height.argmax()))}: {height.max():,.6g} m is too high for a pipeline. If the survey "
            "is in feet, head its columns chainage (ft) and elevation (ft).",
            rank=3,
        )


def looks_like_feet(ratio: Array) -> Mask:
    """Tell whether one length is as many times another as a metre is times a foot."""
    return np.asarray(np.abs(ratio / FEET_PER_METRE - 1) < 0.1)


def _stand_out(slope: Array, legs: int) -> Mask:
    """Tell, for each run of so many legs, whether all are far steeper than the legs on either side."""
    if len(slope) < legs + 2:
        return np.zeros(len(slope) - legs + 1, dtype=bool)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(slope, _NEAR_LEGS), legs + 2 * _NEAR_LEGS)
    near = np.maximum(windows[:, :_NEAR_LEGS].max(axis=1), windows[:, -_NEAR_LEGS:].max(axis=1))
    return np.asarray(
        windows[:, _NEAR_LEGS:-_NEAR_LEGS].min(axis=1) > np.maximum(_STANDS_OUT * near, _GENTLE)
    )
