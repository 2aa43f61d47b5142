"""Societal risk on a long route: 1 m steps, and 200 receptors a km within 500 m of the line.

`python -m benchmarks.risk TASK KM` does one task, so that its time and memory can be measured whole.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Measurement, process, seconds
from spillrisk import notes
from spillrisk_plugins.risk import harm, societal_risk
from spillrisk_plugins.risk.route import Route

_PIPE = (6.0, 609.6)
_RATE = 2.5e-5


def site(km: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a winding route with a bend every 500 m, and its receptors."""
    random = np.random.default_rng(1)
    headings = 0.6 * np.sin(np.arange(2 * km) / 7)
    points = np.vstack([[0, 0], 500 * np.column_stack([np.cos(headings), np.sin(headings)]).cumsum(axis=0)])
    count = 200 * km
    places = Route(points).at(random.uniform(0, 1000 * km, count), random.uniform(-500, 500, count))
    receptors = pd.DataFrame(places, columns=["x_m", "y_m"]).assign(
        people=random.integers(1, 20, count),
        presence=random.choice([0.25, 0.5, 1], count),
        exposure=random.choice(["indoor", "outdoor"], count, p=[0.8, 0.2]),
    )
    return pd.DataFrame(points, columns=["x_m", "y_m"]), receptors


def ours(route: pd.DataFrame, receptors: pd.DataFrame) -> np.ndarray:
    return societal_risk(route, receptors, *_PIPE, _RATE).fatalities


def plain_kd_tree(route: pd.DataFrame, receptors: pd.DataFrame) -> np.ndarray:
    """The usual way: have a KD-tree list every pair within reach, then add up the harm."""
    from scipy.spatial import KDTree

    line, model = Route(route.to_numpy()), harm.MODELS[0]
    sites = KDTree(line.at(np.arange(0.5, line.length_m)))
    deaths = np.zeros(sites.n)
    for exposure, group in receptors.groupby("exposure"):
        tree = KDTree(group[["x_m", "y_m"]].to_numpy())
        pairs = sites.sparse_distance_matrix(tree, model.reach_m(*_PIPE), output_type="ndarray")
        death = model.harm(pairs["v"], *_PIPE, exposure == "indoor")[0]
        people = (group["people"] * group["presence"]).to_numpy()
        deaths += np.bincount(pairs["i"], death * people[pairs["j"]], sites.n)
    return deaths


def whole_study(route: pd.DataFrame, receptors: pd.DataFrame) -> None:
    from spillrisk.study.computing import compute, make_inputs
    from spillrisk_templates.gas import STUDY

    tables = {"route": route, "receptors": receptors, "alternatives": pd.DataFrame()}
    with notes.collect():
        compute(STUDY, make_inputs(STUDY, tables=tables))


def workbook(folder: Path, route: pd.DataFrame, receptors: pd.DataFrame) -> Path:
    from spillrisk.workbook import files
    from spillrisk.workbook.changes import Changes

    tables = {"route": route, "receptors": receptors}
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    with notes.collect():
        files.new(
            "gas", folder / "gas.xlsx", Changes({}, {name: [folder / f"{name}.csv"] for name in tables})
        )
    return folder / "gas.xlsx"


_TASKS = {"ours": ours, "peer": plain_kd_tree, "study": whole_study}


def measurements() -> Iterator[Measurement]:
    short, long = site(50), site(500)
    np.testing.assert_allclose(ours(*short), plain_kd_tree(*short), atol=1e-6)
    time, memory = process("-m", "benchmarks.risk", "ours", 500)
    peer_time, peer_memory = process("-m", "benchmarks.risk", "peer", 500, repeats=1)
    peer = f"a plain KD-tree of all pairs: {peer_time:.1f} s, {peer_memory:,.0f} MB"
    yield Measurement(
        "SR_SOCIETAL_RISK: 500 km at 1 m, 100,000 receptors, start-up included",
        f"{time:.1f} s, {memory:,.0f} MB",
        peer,
        "5 s and 1 GB",
        time <= 5 and memory <= 1000,
    )
    growth, peer_growth = (
        seconds(lambda task=task: task(*long), 1) / seconds(lambda task=task: task(*short), 3)
        for task in (ours, plain_kd_tree)
    )
    yield Measurement(
        "The same: time for 500 km over time for 50 km",
        f"{growth:.1f} times",
        f"a plain KD-tree: {peer_growth:.1f} times",
        "in step with length: at most 13 times",
        growth <= 13,
    )
    time, memory = process("-m", "benchmarks.risk", "study", 500)
    peer = f"for one of the results, {peer}"
    yield Measurement(
        "Computing the gas study on that route: every result and the sensitivity table, start-up included; "
        "no workbook or alternative",
        f"{time:.1f} s, {memory:,.0f} MB",
        peer,
        "5 s and 1 GB",
        time <= 5 and memory <= 1000,
    )
    with tempfile.TemporaryDirectory() as scratch:
        time, memory = process("-m", "spillrisk", "run", workbook(Path(scratch), *long), repeats=1)
    yield Measurement(
        "`run` on that study's workbook, with the 100,000 receptors on a sheet and three alternatives",
        f"{time:.1f} s, {memory:,.0f} MB",
        peer,
        "1 GB; the 5 s are for one case, without a workbook",
        memory <= 1000,
    )


if __name__ == "__main__":
    _TASKS[sys.argv[1]](*site(int(sys.argv[2])))
