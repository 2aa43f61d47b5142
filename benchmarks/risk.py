"""Risk on a long route and on a network: 1 m steps, and 200 receptors a km within 500 m of the line.

`python -m benchmarks.risk TASK KM` does one task, so that its time and memory can be measured whole.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Measurement, Pair, in_turn, process, seconds
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk import harm, societal_risk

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


def network(parts: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return lines of 500 km that lie 20 km apart, and their receptors."""
    route, receptors = site(500)
    shifts = [20_000 * part for part in range(parts)]
    routes = [route.assign(y_m=route["y_m"] + shift, part=part) for part, shift in enumerate(shifts, 1)]
    return pd.concat(routes), pd.concat([receptors.assign(y_m=receptors["y_m"] + shift) for shift in shifts])


def workbook(folder: Path, route: pd.DataFrame, receptors: pd.DataFrame) -> Path:
    """Make the gas study with its default settings, which draw contours and compare three alternatives."""
    options = []
    for name, table in {"route": route, "receptors": receptors}.items():
        table.round(2).to_csv(folder / f"{name}.csv", index=False)
        options += ["--table", f"{name}={folder / name}.csv"]
    process("-m", "spillrisk", "new", "gas", folder / "gas.xlsx", *options, repeats=1)
    return folder / "gas.xlsx"


def run(route: pd.DataFrame, receptors: pd.DataFrame, repeats: int) -> Pair:
    with tempfile.TemporaryDirectory() as scratch:
        return in_turn(("-m", "spillrisk", "run", workbook(Path(scratch), route, receptors)), repeats=repeats)


_TASKS = {"ours": ours, "peer": plain_kd_tree}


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
    one = run(*long, repeats=5)
    yield one.against_start(
        "`run` on the gas study of that route, with three alternatives and contours", 10, 1000
    )
    ten = run(*network(10), repeats=1)
    yield Measurement(
        "The same on a network of 5,000 km with 1,000,000 receptors",
        f"{ten.seconds:.0f} s ({ten.seconds / one.seconds:.1f} times), {ten.megabytes:,.0f} MB",
        f"the route of 500 km: {one.seconds:.1f} s",
        "12 times, 2,000 MB",
        ten.seconds <= 12 * one.seconds and ten.megabytes <= 2000,
    )


if __name__ == "__main__":
    _TASKS[sys.argv[1]](*site(int(sys.argv[2])))
