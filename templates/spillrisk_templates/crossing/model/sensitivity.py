"""Which inputs move the chance of a large spill most, and which the outflow."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.sensitivity import Swing, sensitivity, swing_among, swing_of
from spillrisk.study.wording import amount, chance
from spillrisk_plugins import rates, sizes
from spillrisk_templates.common.fits import model_swing
from spillrisk_templates.crossing.inputs.outflow_settings import MANUAL, REMOTE
from spillrisk_templates.crossing.model import outflow
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.lines import Line
from spillrisk_templates.crossing.model.size_model import missed_tail


def table(case: Case) -> pd.DataFrame:
    return sensitivity(_large_spill(case, case.expected), _swings(case))


def _large_spill(case: Case, expected: float, model: sizes.Distribution | None = None) -> float:
    return float(sizes.largest(expected, model or case.sizing.model, case.inputs["large_size"]).exceed[0])


def _swings(case: Case) -> Iterator[Swing]:
    inputs = case.inputs.changed(length_km=case.length_km)
    large_size = replace(inputs.declared["large_size"], unit=inputs["unit"], minimum=inputs["min_size"])
    inputs = replace(inputs, declared={**inputs.declared, "large_size": large_size})
    level, future = inputs["level"], case.future(inputs["years"])

    def at_rate(rate: float) -> float:
        return _large_spill(case, rate * future)

    found = rates.rate(*case.experience, level=level)
    slow, fast = found.lower[0], found.upper[0]
    shown = [f"{amount(limit)} per km-year" for limit in (slow, fast)]
    yield Swing("Spill rate, within its limits", shown[0], shown[1], at_rate(slow), at_rate(fast))
    if len(case.history.experience) > 1:
        by_basis = {basis: at_rate(record.rate) for basis, record in case.history.experience.items()}
        yield swing_among("Local or regional rate", by_basis)
    share = case.uncertainty.sf(inputs["large_size"], level)
    if share.upper[0] > share.lower[0]:
        limits = (share.lower[0], share.upper[0])
        least, most = (float(-np.expm1(-case.expected * limit)) for limit in limits)
        yield Swing("Share of spills that are large", chance(limits[0]), chance(limits[1]), least, most)
    if isinstance(data := case.sizing.data, sizes.Sample):
        yield model_swing(
            data, lambda model: _large_spill(case, case.expected, model), data.sizes, inputs["best_among"]
        )
    elif (tail := missed_tail(inputs, case.sizing)) and abs(tail.size / inputs["large_size"] - 1) < 0.01:
        # Grouped counts say nothing of a size inside a class.
        by_record = float(-np.expm1(-case.expected * tail.observed))
        yield swing_among(
            "Size model", {"the model": _large_spill(case, case.expected), "the record": by_record}
        )

    def typed(changed: Inputs) -> float:
        moved = replace(case, inputs=changed, length_km=changed["length_km"])
        return _large_spill(moved, moved.expected)

    for setting in ("length_km", "years", "rate_factor", "large_size"):
        yield swing_of(inputs, setting, typed)


def outflow_table(case: Case) -> pd.DataFrame:
    inputs, lines = case.inputs, case.lines

    def largest(changed: Inputs, of: Iterable[Line] = lines) -> float:
        return max(outflow.rupture(changed, line).largest for line in of) * outflow.per_m3(inputs)

    def with_all(**values: Any) -> float:
        return largest(inputs, (replace(line, points=line.points.assign(**values)) for line in lines))

    kinds = {kind for line in lines for kind in line.kinds(inputs)}
    varied = ["flow_m3_h", "detect_min", "shutdown_min", "drain_flow_m3_h"]
    varied += [f"{kind}_close_min" for kind in (REMOTE, MANUAL) if kind in kinds]
    swings = [swing_of(inputs, setting, largest) for setting in varied if inputs[setting]]
    if kinds:
        by_kind = {f"all {kind}": with_all(kind=kind, close_min=np.nan) for kind in (REMOTE, MANUAL)}
        swings.append(swing_among("Kind of valve", by_kind))
    one_more = [line.with_remote(np.ravel(line.best_places(inputs, 1))) for line in lines]
    swings.append(
        Swing(
            "Valves", "one more on each line", "none closes", largest(inputs, one_more), with_all(valve=False)
        )
    )
    return sensitivity(largest(inputs), swings)
