"""What a rupture and a slow leak release along a surveyed line, and what more valves would save."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.release.drainage import Indices, Sides
from spillrisk_plugins.release.outflow import pumped_m3
from spillrisk_plugins.release.valve_placement import mean_drained
from spillrisk_templates.crossing.model.lines import Line

_MOST_ROWS = 500


class Release(NamedTuple):
    """In m³. What is pumped is NaN while the flow is blank."""

    pumped: float
    drained: Sides

    @property
    def largest(self) -> float:
        return self.pumped + float(self.drained.larger.max())


def rupture(inputs: Inputs, line: Line) -> Release:
    flow = inputs["flow_m3_h"]
    return _release(inputs, line, flow, inputs["detect_min"], inputs["drain_flow_m3_h"] or flow)


def slow_leak(inputs: Inputs, line: Line) -> Release:
    flow = inputs["flow_m3_h"] and inputs["flow_m3_h"] * inputs["leak_share"]
    return _release(inputs, line, flow, inputs["leak_detect_min"], flow)


def _release(
    inputs: Inputs, line: Line, flow: float | None, detect_min: float, drain_flow: float | None
) -> Release:
    pumped = np.nan if flow is None else pumped_m3(flow, detect_min, inputs["shutdown_min"])
    # With no flow to go by, a valve that closes late holds nothing back.
    return Release(pumped, line.drainage.drained(line.valves(inputs, drain_flow or np.inf)))


def per_m3(inputs: Inputs) -> float:
    """Return how many of the study's unit make one m³."""
    return units.factor("m3", inputs["unit"])


def largest_releases(inputs: Inputs, lines: tuple[Line, ...]) -> dict[str, float]:
    """Return the largest outflow of a rupture and of a slow leak, in the study's unit."""
    return {
        name: max((release(inputs, line).largest for line in lines), default=np.nan) * per_m3(inputs)
        for name, release in (("rupture", rupture), ("leak", slow_leak))
    }


def outflow_table(inputs: Inputs, line: Line) -> pd.DataFrame:
    """Return a row for each point that is shown, and two for a valve: one for each of its sides."""
    profile = line.drainage.profile
    releases = {"rupture": rupture(inputs, line), "leak": slow_leak(inputs, line)}
    at_valves = line.drainage.index(line.valves(inputs, 0).at_m)
    points = _shown(line, [release.drained.larger for release in releases.values()])
    points = np.sort(np.append(np.union1d(points, at_valves), at_valves))
    is_before = np.diff(points, append=-1) == 0
    table = pd.DataFrame(
        {
            "line": line.name,
            "chainage_m": profile.chainage_m[points],
            "elevation_m": profile.elevation_m[points],
        }
    )
    for name, (pumped, drained) in releases.items():
        table[f"{name}_pumped"] = pumped * per_m3(inputs)
        table[f"{name}_drained"] = np.where(
            is_before, drained.before[points], drained.after[points]
        ) * per_m3(inputs)
        table[name] = table[f"{name}_pumped"] + table[f"{name}_drained"]
    kind = pd.Series(points).map(dict(zip(at_valves, line.kinds(inputs).tolist(), strict=True))).astype("str")
    table["valve"] = kind + np.where(is_before, ", just before", ", just after")
    table["valve_elevation_m"] = table["elevation_m"].where(kind.notna())
    table["stretch"] = None
    for name, start, end, *_ in line.stretches.itertuples(index=False):
        first, last = line.drainage.index([start, end])
        table.loc[(points >= first) & (points <= last), "stretch"] = name
    table["stretch_elevation_m"] = table["elevation_m"].where(table["stretch"].notna())
    return table


def _shown(line: Line, volumes: list[Array]) -> Indices:
    """Return the points of the profile, or of a long one the crest and the largest volumes in each part."""
    profile = line.drainage.profile
    part = ((profile.chainage_m - profile.start_m) / profile.length_m * (_MOST_ROWS / 3)).astype(int)
    peaks = pd.DataFrame(np.column_stack([profile.elevation_m, *volumes])).groupby(part).idxmax()
    ends = [profile.start_m, profile.end_m, *line.stretches["from_m"], *line.stretches["to_m"]]
    return np.union1d(peaks.to_numpy(dtype=np.intp), line.drainage.index(ends))


def valve_plan(inputs: Inputs, line: Line) -> pd.DataFrame:
    """Return a row for the line as it is, and one for each number of further valves."""
    rows = []
    for places in [np.empty(0), *line.best_places(inputs, inputs["planned_valves"])]:
        planned = line.with_remote(places)
        rows.append(
            {
                "line": line.name,
                "valves_added": len(places),
                "places_km": "; ".join(f"{place / 1000:.3f}".rstrip("0").rstrip(".") for place in places),
                "mean_drained": mean_drained(line.drainage, planned.planning_valves(inputs), line.weights),
                "largest_rupture": rupture(inputs, planned).largest,
            }
        )
    table = pd.DataFrame(rows)
    table[["mean_drained", "largest_rupture"]] *= per_m3(inputs)
    return table.assign(saved=(-table["mean_drained"].diff()).clip(lower=0))
