"""The past that a forecast rests on: a list of incidents, or a table of counts."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.arrays import Mask
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common import record
from spillrisk_templates.common.record import reporting_rule
from spillrisk_templates.common.record.mileage import keep_rows
from spillrisk_templates.common.record.weights import MOVES_THE_ANSWER
from spillrisk_templates.liquid.inputs import BY_AGE, OF_THE_RECORD, USUAL_THRESHOLDS
from spillrisk_templates.liquid.model.miles_by_age import exposure_by_age
from spillrisk_templates.liquid.model.sizes import Size

ENOUGH_FOR_KEY = 10
"""Unless told otherwise, the Summary is about the largest size that this many spills reached."""


@dataclass(frozen=True)
class Listed:
    record: record.Record
    """Its incidents have a column `size_m3`, blank where the size is not known."""

    def observed(self, size: Size) -> tuple[int, float]:
        """Return the number of spills of at least this size, and the km-years."""
        return size.count_in(self.record.incidents["size_m3"]), self.record.km_years

    def yearly(self, size: Size) -> pd.DataFrame:
        incidents = self.record.incidents
        return self.record.yearly(incidents[["year"]][size.reached_by(incidents["size_m3"])])

    def usual_sizes(self, unit: str) -> list[Size]:
        return [Size(value, unit) for value in USUAL_THRESHOLDS]


@dataclass(frozen=True)
class Counted:
    counts: pd.DataFrame

    def observed(self, size: Size) -> tuple[int, float]:
        # A size is typed as the results show it, to six digits.
        rows = self.counts[np.isclose(self.counts["threshold_m3"], size.m3, rtol=1e-5, atol=0)]
        if rows.empty:
            offered = listing(f"{each.value:.6g}" for each in self.usual_sizes(size.unit))
            raise InputError(
                f"the Counts table has no row for {size.written}. Add one, or choose from its sizes in "
                f"{size.unit}: {offered}."
            )
        return int(rows["count"].iloc[0]), float(rows["km_years"].iloc[0])

    def usual_sizes(self, unit: str) -> list[Size]:
        values = units.convert(self.counts["threshold_m3"].to_numpy(), "m3", unit)
        return [Size(float(f"{value:.12g}"), unit) for value in values]


History = Listed | Counted


def read_history(inputs: Inputs) -> History:
    """Use the incidents if there are any, and otherwise the counts."""
    counts = inputs.tables["counts"]
    if inputs.tables["incidents"].empty:
        return _counted(inputs, counts)
    notes.leave_out("counts", len(counts), "the incidents are used instead")
    if len(counts) and not inputs.is_example("counts"):
        notes.warn(
            "The Counts table is not used, because the Incidents table has rows. Empty one of them.",
            MOVES_THE_ANSWER,
        )
    by_age = exposure_by_age(inputs) if inputs["exposure_method"] == BY_AGE else None
    chosen = record.select(inputs, "liquid", by_age, partial(_of_key_size, inputs))
    incidents = chosen.incidents.assign(size_m3=size_of(chosen.incidents, inputs["intentional"]))
    if inputs["pre_2002_rule"]:
        reportable = reporting_rule.reportable(incidents, incidents["size_m3"])
        incidents = keep_rows(
            "incidents", incidents, reportable, "not shown to meet the pre-2002 reporting rule"
        )
    unknown = int(incidents["size_m3"].isna().sum())
    if unknown:
        notes.count_rows("incidents", unknown, "kept, with unknown size: counted only at a threshold of 0")
    notes.count_rows("incidents", len(incidents), "counted")
    return Listed(replace(chosen, incidents=incidents))


def _of_key_size(inputs: Inputs, incidents: pd.DataFrame) -> Mask:
    """Pick the spills that the Summary would be about, if a filter kept all of these."""
    sizes, key = size_of(incidents, inputs["intentional"]), inputs["key_threshold"]
    if key is None and inputs["own_count"] is not None:
        key = inputs["own_threshold"]
    values = sorted(inputs["thresholds"] or USUAL_THRESHOLDS) if key is None else [key]
    reached = [Size(value, inputs["unit"]).reached_by(sizes) for value in values]
    return next((spills for spills in reached[::-1] if spills.sum() >= ENOUGH_FOR_KEY), reached[0])


def size_of(incidents: pd.DataFrame, intentional: bool) -> "pd.Series[float]":
    size = incidents["volume_m3"]
    if not intentional:
        return size
    # No planned release says nothing of the size of an accident whose own volume is blank.
    return size.add(incidents["intentional_m3"].where(incidents["intentional_m3"] > 0), fill_value=0)


def _counted(inputs: Inputs, counts: pd.DataFrame) -> Counted:
    if counts.empty:
        raise InputError(
            "The Incidents and Counts tables are both empty. Paste rows into one, or give --incidents FILE. "
            "For a record with no spill, give Counts one row: 0, 0 and the km-years."
        )
    for setting in OF_THE_RECORD:
        if inputs[setting.name] != setting.read(setting.default):
            raise inputs.fault(
                setting.name,
                "this chooses among incidents, but the Incidents table is empty and a table of counts "
                "cannot be filtered. Give the incidents, or "
                f"{'clear' if setting.default is None else 'undo'} the setting.",
            )
    if len(inputs.tables["exposure"]):
        notes.warn(
            "The Exposure table is not used: with no incidents, the Counts table gives its own exposure.",
            MOVES_THE_ANSWER,
        )
    counts = counts.sort_values("threshold_m3")
    before = counts.shift()
    faults = (
        ("km_years", counts["km_years"] == 0, "it must be more than 0."),
        ("threshold_m3", counts["threshold_m3"].duplicated(), "this size is listed twice. Delete one row."),
        (
            "count",
            (counts["count"] > before["count"]) & (counts["km_years"] <= before["km_years"]),
            "it is more than the count of a smaller size. Count every spill of at least each size.",
        ),
    )
    for column, wrong, message in faults:
        if wrong.any():
            raise InputError(f"{inputs.where_in('counts', wrong.idxmax(), column)}: {message}")
    return Counted(counts)
