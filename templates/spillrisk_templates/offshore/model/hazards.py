"""Hazards to pipelines that only the new region has."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.arrays import Array
from spillrisk.errors import InputError, located
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount
from spillrisk_plugins.extension import ice_gouge, strudel_scour
from spillrisk_plugins.extension.seabed import SHALLOWEST_GOUGE_M
from spillrisk_templates.offshore.model.exposure import MILES


@dataclass(frozen=True)
class Hazard:
    name: str
    detail: str
    rate: float
    exposure: Array
    """In each year of the plan."""
    exposure_unit: str

    @property
    def expected(self) -> float:
        return self.rate * float(self.exposure.sum())


def local_hazards(inputs: Inputs, plan: pd.DataFrame) -> list[Hazard]:
    miles = plan[MILES.column]
    in_service = np.where(miles > 0, 1.0, 0.0)
    hazards = _ice_gouging(inputs, miles)
    if length := inputs["strudel_miles"]:
        ratio, exposed = inputs["upheaval_ratio"], length * in_service
        each_mile_year = strudel_scour(1, 1, inputs["strudel_rate"], ratio)
        scour, buckling = each_mile_year.scour.item(), each_mile_year.buckling.item()
        hazards.append(Hazard("Strudel scour", f"On {amount(length)} miles", scour, exposed, MILES.unit))
        if ratio:
            detail = f"Strudel scour × {ratio:g}"
            hazards.append(Hazard("Upheaval buckling", detail, buckling, exposed, MILES.unit))
        _warn_if_longer("The length open to strudel scour", length, miles)
    if years := inputs["design_return_years"]:
        detail = f"One spill in {amount(years)} years"
        hazards.append(Hazard("Design standard", detail, 1 / years, in_service, "years"))
    if hazards and not in_service.any():
        notes.warn(
            "The local hazards are hazards to pipelines, and the plan has none, so they add nothing.", rank=1
        )
        return []
    return hazards


def _ice_gouging(inputs: Inputs, miles: "pd.Series[float]") -> list[Hazard]:
    hazards = []
    for row, section, length, water, burial, first, last in inputs.tables["ice_gouging"].itertuples():
        cover = burial + inputs["extra_burial_m"]
        at_fault = "burial_depth_m" if cover < SHALLOWEST_GOUGE_M else "water_depth_m"
        with located(inputs.where_in("ice_gouging", row, at_fault)):
            contacts = ice_gouge(
                water,
                cover,
                inputs["gouges_per_km_year"],
                inputs["gouge_angle_deg"],
                inputs["new_gouges_only"],
            ).contacts_per_km_year[0]
        # A blank year is NaN, which excludes nothing.
        in_service = (miles.to_numpy() > 0) & ~(miles.index < first) & ~(miles.index > last)
        if miles.any() and not in_service.any():
            raise InputError(
                f"{inputs.where_in('ice_gouging', row, 'first_year')}: the plan has no pipeline in these "
                "years. Change them, or leave them blank."
            )
        depths = f"{water:g} m of water, buried {cover:g} m"
        detail = f"{section}: {depths}" if isinstance(section, str) else depths
        rate = float(contacts * inputs["spill_given_contact"])
        hazards.append(
            Hazard("Ice gouging", detail, rate, length * in_service.astype(np.float64), "km-years")
        )
    longest = np.sum([hazard.exposure for hazard in hazards], axis=0).max()
    _warn_if_longer("The length on Ice gouging", units.convert(float(longest), "km", "mi"), miles)
    return hazards


def _warn_if_longer(what: str, length: float, miles: "pd.Series[float]") -> None:
    if 0 < miles.max() < length * 0.99:
        notes.warn(
            f"{what}, {amount(length)} miles, is more than the plan ever has ({amount(miles.max())} miles).",
            rank=2,
        )
