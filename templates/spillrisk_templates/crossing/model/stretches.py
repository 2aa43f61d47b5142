"""The chance of a spill in each sensitive stretch, and the volume that could reach it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.wording import counted
from spillrisk_plugins import rates, sizes
from spillrisk_plugins.release.outflow import recovered_share
from spillrisk_templates.crossing.inputs.outflow_settings import BOILING_LIQUIDS
from spillrisk_templates.crossing.model import outflow
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.lines import Line

_FEW_SPILLS = 20


class Recovery(NamedTuple):
    share: float
    """NaN if nothing says what is recovered."""
    origin: str
    """In words, to follow the share."""


def recovery(case: Case) -> Recovery:
    inputs = case.inputs
    if inputs["recovered_share"] is not None:
        return Recovery(inputs["recovered_share"], "as typed on Scenario")
    records = {"Local spills": inputs.tables["local_spills"]}
    if (spills := case.history.spills) is not None:
        records = {"Incidents": spills[~spills["commodity"].isin(BOILING_LIQUIDS)]} | records
    for title, rows in records.items():
        known = rows[rows["recovered_m3"].notna() & (rows["volume_m3"] > 0)]
        if len(known):
            origin = f"as in {counted(len(known), 'spill')} of {title}"
            if len(known) < _FEW_SPILLS:
                notes.warn(f"The net volumes rest on few spills: recovery is {origin}.", rank=1)
            return Recovery(recovered_share(*known[["volume_m3", "recovered_m3"]].to_numpy().T), origin)
    return Recovery(np.nan, "")


def stretch_table(case: Case, recovered: Recovery) -> pd.DataFrame:
    """Return a row for each name on each line. Its pieces are taken together, and an overlap counts once."""
    inputs = case.inputs
    table = pd.DataFrame([row for line in case.lines for row in _volumes(case, line)])
    future = table["length_km"].to_numpy() * inputs["rate_factor"] * inputs["years"]
    found = rates.forecast(*case.experience, future, level=inputs["level"])
    large = sizes.largest(found.expected, case.sizing.model, inputs["large_size"]).exceed
    net = {f"{name}_net": table[name] * (1 - recovered.share) for name in ("rupture", "leak")}
    return table.assign(**vars(found), large_spill=large, **net)


def _volumes(case: Case, line: Line) -> list[dict[str, object]]:
    inputs, lengths = case.inputs, np.diff(line.drainage.profile.chainage_m)
    releases = {"rupture": outflow.rupture(inputs, line), "leak": outflow.slow_leak(inputs, line)}
    # The largest on a leg is at one of its ends, on the leg's own side of any valve there.
    by_leg = {
        name: (pumped + np.maximum(drained.after[:-1], drained.before[1:])) * outflow.per_m3(inputs)
        for name, (pumped, drained) in releases.items()
    }
    rows = []
    for name, pieces in line.stretches.groupby("name", sort=False):
        inside = np.zeros(len(lengths), dtype=bool)
        for first, last in line.drainage.index(pieces[["from_m", "to_m"]]):
            inside[first:last] = True
        place = {"from_m": pieces["from_m"].min(), "to_m": pieces["to_m"].max()}
        rows.append(
            {"name": name, "line": line.name, **place, "length_km": lengths[inside].sum() / 1000}
            | {release: volumes[inside].max(initial=0) for release, volumes in by_leg.items()}
        )
    return rows
