"""Which inputs move the expected number of spills most."""

from collections.abc import Iterator

import pandas as pd

from spillrisk.study import sensitivity as decisions
from spillrisk.study.inputs import Inputs
from spillrisk.study.sensitivity import SWING, Swing
from spillrisk.study.wording import amount, percent
from spillrisk_plugins import rates
from spillrisk_templates.liquid.model import network
from spillrisk_templates.liquid.model.history import (
    History,
    Listed,
    size_of,
)
from spillrisk_templates.liquid.model.sizes import Size


def sensitivity(inputs: Inputs, history: History, key: Size) -> pd.DataFrame:
    """Move the expected number of key spills: unlike its probability, it never saturates."""
    count, km_years = history.observed(key)

    def expected(case: Inputs) -> float:
        return count / km_years * network.line_km_years(case)

    future, level = network.line_km_years(inputs), percent(inputs["level"])
    limits = rates.rate(count, km_years, inputs["method"], inputs["level"])
    swings = [
        Swing(
            "Rate in the record",
            f"lower {level} limit",
            f"upper {level} limit",
            limits.lower[0] * future,
            limits.upper[0] * future,
        ),
        *(decisions.swing_of(inputs, setting, expected) for setting in ("length", "years", "factor")),
    ]
    if isinstance(history, Listed):
        swings += _swings_of_record(history, key, future)
    return decisions.sensitivity(expected(inputs), swings)


def _swings_of_record(history: Listed, key: Size, future: float) -> Iterator[Swing]:
    incidents, per_spill = history.record.incidents, future / history.record.km_years
    sizes, years = incidents["size_m3"], history.yearly(key)
    if len(years) > 1:
        halves = (years.iloc[: len(years) // 2], years.iloc[len(years) // 2 :])
        spans = [f"{half['year'].min()} to {half['year'].max()}" for half in halves]
        early, late = (half["count"].sum() / half["km_years"].sum() * future for half in halves)
        yield Swing("Years of the record", spans[0], spans[1], early, late)
    if not key.value:
        return
    low, high = (Size(key.value * (1 + side * SWING), key.unit) for side in (-1, 1))
    yield Swing(
        "Size of the spill",
        low.written,
        high.written,
        low.count_in(sizes) * per_spill,
        high.count_in(sizes) * per_spill,
    )
    if (incidents["intentional_m3"] > 0).any():
        without, added = (key.count_in(size_of(incidents, add)) for add in (False, True))
        yield Swing("Intentional releases", "left out", "added", without * per_spill, added * per_spill)
    if 0 < (known := sizes.count()) < len(incidents):
        base = key.count_in(sizes) * per_spill
        yield Swing(
            f"Spills of unknown size ({amount(len(incidents) - known)})",
            "all smaller",
            "sized like the rest",
            base,
            base * len(incidents) / known,
        )
