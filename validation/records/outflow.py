"""What real spills lost, beside all that the pipe between the closed valves held."""

from pathlib import Path

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk_plugins.release import drain_down
from validation.rows import table

TITLE = "Liquid outflow"
FILE = Path(__file__).resolve().parents[3] / "shared/data/phmsa/accident_hazardous_liquid_jan2010_present.txt"

_METHOD = """\
PHMSA's accident reports of {first} to {last} give the pipe's diameter and the length that was isolated
between valves. They give no profile and no flow, so they cannot test the whole model. They do test the idea
that the segment's fill limits a spill. The fill here is SR_DRAIN_DOWN on level ground, where all of the
segment drains. The bore is the nominal diameter less twice the wall. The rows are onshore spills of crude
oil and refined products whose report gives the diameter and the length.
"""
_READING = """\
Most ruptures lose a small part of the fill, as the model expects where the ground holds liquid back. But the
four largest spills lost {least:.1f} to {most:.1f} times the fill, and no drain-down can explain that. The
rest was pumped, or came through valves that were open. So the outflow is not an upper bound. It is only as
good as the time to detect, which is why the study gives a slow leak beside the rupture.
"""


def spills():
    """Return each report's year, kind of release, loss and fill, largest loss first."""
    rows = pd.read_csv(FILE, sep="\t", encoding="cp1252", na_values="UNKNOWN", low_memory=False)
    rows = rows[
        rows["COMMODITY_RELEASED_TYPE"].str.startswith(("CRUDE", "REFINED"))
        & (rows["ON_OFF_SHORE"] == "ONSHORE")
        & (rows[["PIPE_DIAMETER", "LENGTH_SEGMENT_ISOLATED", "UNINTENTIONAL_RELEASE_BBLS"]] > 0).all(axis=1)
    ]
    lengths_m = rows["LENGTH_SEGMENT_ISOLATED"] * units.factor("ft", "m")
    # A wall of several inches is a typing error, and counts as not given.
    wall = rows["PIPE_WALL_THICKNESS"].where(rows["PIPE_WALL_THICKNESS"] < 2, 0)
    inside_mm = (rows["PIPE_DIAMETER"] - 2 * wall) * units.factor("in", "mm")
    found = pd.DataFrame(
        {
            "year": rows["IYEAR"],
            "kind": rows["RELEASE_TYPE"].str.capitalize(),
            "lost": rows["UNINTENTIONAL_RELEASE_BBLS"] * units.BARREL_M3,
            "fill": list(map(_fill_m3, lengths_m, inside_mm)),
        }
    )
    return found.assign(ratio=found["lost"] / found["fill"]).sort_values("lost", ascending=False)


def _fill_m3(length_m, diameter_mm):
    level = pd.DataFrame({"chainage_m": [0, length_m], "elevation_m": 0})
    with notes.collect():
        return drain_down(level, diameter_mm, 0)["drained_m3"].item()


def section():
    found = spills()
    kinds = [
        [
            kind,
            f"{len(ratio):,}",
            *(f"{share:.1%}" for share in np.quantile(ratio, [0.5, 0.9])),
            f"{(ratio > 1).sum()}",
        ]
        for kind, ratio in found.groupby("kind")["ratio"]
    ]
    largest = found["ratio"].head(4)
    return "\n".join(
        [
            _METHOD.format(first=found["year"].min(), last=found["year"].max()),
            table(
                ["Release", "Spills", "Median loss over fill", "90th percentile", "Lost more than the fill"],
                kinds,
            ),
            "\n" + _READING.format(least=largest.min(), most=largest.max()),
        ]
    )
