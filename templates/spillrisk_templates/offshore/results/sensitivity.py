"""Which inputs move the total most."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study import sensitivity as tornado
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import SMALL_NUMBER
from spillrisk.study.sensitivity import SWING, Swing
from spillrisk.study.wording import amount
from spillrisk_plugins.extension.seabed import SHALLOWEST_GOUGE_M
from spillrisk_templates.offshore.model.causes import key_of
from spillrisk_templates.offshore.model.forecast import Basis, Forecast
from spillrisk_templates.offshore.model.hazards import local_hazards

_MOST_CAUSES = 8


SENSITIVITY = replace(
    tornado.sensitivity_result("Expected spills of at least {smallest}", SMALL_NUMBER, "+0.0000;-0.0000;0"),
    method="One input at a time: a rate goes to its confidence limits, a typed value a fifth each way, and a "
    "factor of 0 up to 0.2. Only the commonest causes are listed.",
)


def sensitivity(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    base = forecast.estimate(0).value
    swings = [
        *_facility_swings(forecast),
        *_cause_swings(inputs, forecast),
        *_hazard_swings(inputs, forecast),
    ]
    return tornado.sensitivity(base, swings)


def _facility_swings(forecast: Forecast) -> Iterator[Swing]:
    for basis in forecast.bases:
        name, driver, future = basis.facility.title(), basis.record.used.driver, basis.future_exposure
        expected, *limits = forecast.estimate(0, basis.facility)
        rest = forecast.estimate(0).value - expected
        low, high = (f"{amount(limit / future * driver.per)} per 1000" for limit in limits)
        yield Swing(f"{name} spill rate", low, high, rest + limits[0], rest + limits[1])
        low, high = (f"{amount(future * scale)} {driver.unit}" for scale in (1 - SWING, 1 + SWING))
        ends = rest + expected * (1 - SWING), rest + expected * (1 + SWING)
        yield Swing(f"Planned {driver.unit}", low, high, *ends)


def _cause_swings(inputs: Inputs, forecast: Forecast) -> Iterator[Swing]:
    def total(key: str, scale: float, in_place_of_zero: float) -> tuple[str, float]:
        shown, found = set(), forecast.from_hazards[0]
        for basis in forecast.bases:
            if key in basis.factors:
                factor = basis.factors[key].factor * scale or in_place_of_zero
                shown.add(f"{factor:.3g}")
                basis = replace(
                    basis, factors=basis.factors | {key: basis.factors[key]._replace(factor=factor)}
                )
            found += _at_smallest(basis).expected(inputs["method"], inputs["level"])[0, 0]
        return " and ".join(sorted(shown)), found

    causes = pd.concat([basis.record.used.spills["cause"] for basis in forecast.bases])
    names = {key: each.cause for basis in forecast.bases for key, each in basis.factors.items()}
    for key in causes.map(key_of).value_counts().index[:_MOST_CAUSES]:
        (low, at_low), (high, at_high) = total(key, 1 - SWING, 0), total(key, 1 + SWING, SWING)
        yield Swing(f"Factor: {names[key]}", low, high, at_low, at_high)


def _at_smallest(basis: Basis) -> Basis:
    return replace(basis, thresholds=basis.thresholds[:1], size=replace(basis.size, shares=np.ones(1)))


def _hazard_swings(inputs: Inputs, forecast: Forecast) -> Iterator[Swing]:
    def total(case: Inputs) -> float:
        with notes.collect():
            return replace(forecast, hazards=local_hazards(case, forecast.plan)).estimate(0).value

    if not forecast.hazards:
        return
    for setting in ("strudel_miles", "design_return_years"):
        if inputs[setting]:
            yield tornado.swing_of(inputs, setting, total)
    ice = inputs.tables["ice_gouging"]
    if ice.empty:
        return
    yield tornado.swing_of(inputs, "gouges_per_km_year", total)
    cover = ice["burial_depth_m"] + inputs["extra_burial_m"]
    covers = (np.maximum(cover * scale, SHALLOWEST_GOUGE_M) for scale in (1 - SWING, 1 + SWING))
    cases = (
        inputs.changed({"ice_gouging": ice.assign(burial_depth_m=each)}, extra_burial_m=0) for each in covers
    )
    yield Swing("Burial depth", "A fifth less", "A fifth more", *map(total, cases))
