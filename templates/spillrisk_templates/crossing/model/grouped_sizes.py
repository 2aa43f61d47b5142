"""Read the Grouped sizes table as classes that can be fitted."""

import numpy as np

from spillrisk import units
from spillrisk.errors import InputError, located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES


def grouped_sizes(inputs: Inputs) -> sizes.Classes | None:
    table = inputs.tables["grouped_sizes"].sort_values("from_m3")
    if table.empty:
        return None
    if len(table) < FEWEST_SIZES:
        raise InputError(
            f"Grouped sizes: a fit needs at least {FEWEST_SIZES} classes, not {len(table)}. Add more rows."
        )
    scale = units.factor("m3", inputs["unit"])
    starts, ends = table["from_m3"].to_numpy() * scale, table["to_m3"].to_numpy() * scale
    # Rounding leaves the same gap after every class.
    gaps, slack = starts[1:] - ends[:-1], starts[1:] * 1e-9
    for wrong, message in (
        (np.append(np.isnan(ends[:-1]), False), "only the last class may have no end."),
        (ends < starts, "the class ends before it starts."),
        (np.append(gaps < -slack, False), "it overlaps the next class."),
        (
            np.append(gaps > gaps.min(initial=np.inf) * 1.01 + slack, False),
            "the next class does not start here. Add the class between them, even if it has no spills.",
        ),
    ):
        if wrong.any():
            raise InputError(f"{inputs.where_in('grouped_sizes', table.index[wrong][0], 'to_m3')}: {message}")
    edges, counts = (ends[:-1] + starts[1:]) / 2, table["spills"].to_numpy()
    if not np.isnan(ends[-1]):
        # That no spill was larger is part of the record.
        edges, counts = np.append(edges, ends[-1]), np.append(counts, 0)
    least = inputs["min_size"]
    if not np.isclose(starts[0], least):
        if inputs["size_source"] != "grouped":
            return None
        raise inputs.fault(
            "min_size",
            f"it is {least:g}, but Grouped sizes starts at {starts[0]:.6g} {inputs['unit']}. "
            "Make them the same, so that the rate and the sizes are of the same spills.",
        )
    with located("Grouped sizes"):
        return sizes.classes_of(edges, counts, least)
