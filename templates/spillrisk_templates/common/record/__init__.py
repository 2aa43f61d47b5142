"""Choose the incidents that count, and the exposure that matches them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.record import filters, gaps, mileage, volumes
from spillrisk_templates.common.record.double_counting import warn_of_repeats
from spillrisk_templates.common.record.mileage import Wanted, keep_rows
from spillrisk_templates.common.record.unclassified import Matters, larger_spills
from spillrisk_templates.common.record.years import chosen, refuse_missing

__all__ = ["Record", "filtered", "of_system", "select", "warn_of_repeats"]


@dataclass(frozen=True)
class Record:
    incidents: pd.DataFrame
    """The rows that count, with a column `year`."""
    exposure: pd.DataFrame
    """The rows that match them. None stands for another, so `length_km` may be added up."""
    first_year: int
    last_year: int
    filters: str
    """The filters in words, or empty."""
    _unfiltered: pd.DataFrame
    _wanted: Wanted

    @property
    def km_years(self) -> float:
        return float(self.exposure["length_km"].sum())

    @property
    def follows_filters(self) -> bool:
        """False if chosen incidents are divided by more pipe than was chosen."""
        return mileage.can_follow(self._unfiltered, self._wanted)

    def yearly(self, incidents: pd.DataFrame | None = None) -> pd.DataFrame:
        """Return year, count and km_years, counting all the incidents or the given ones among them."""
        years = pd.RangeIndex(self.first_year, self.last_year + 1)
        rows = self.incidents if incidents is None else incidents
        at, exposed = (table["year"].to_numpy(dtype=int) - self.first_year for table in (rows, self.exposure))
        return pd.DataFrame(
            {
                "year": years,
                "count": np.bincount(at, minlength=len(years)),
                "km_years": np.bincount(exposed, self.exposure["length_km"], len(years)),
            }
        )

    def is_split_by(self, column: str) -> bool:
        return bool(mileage.years_split_by(self._unfiltered, column))

    def exposure_by(self, column: str) -> pd.DataFrame:
        """Return the matching mileage that names this column's value, in the years that are split by it."""
        if self.exposure[column].notna().all():
            return self.exposure
        rows = self._unfiltered
        rows = rows[rows["year"].isin(mileage.years_split_by(rows, column))]
        if rows.empty:
            return rows
        with notes.collect():
            return mileage.follow(rows, self._wanted, column).dropna(subset=column)


def select(
    inputs: Inputs, system: str, exposure: pd.DataFrame | None = None, matters: Matters = larger_spills
) -> Record:
    """Apply the filters that the study declares to its `incidents` and `exposure` (or the one given).

    Rows that name no system are taken to be of `system`. Every row left out is recorded. A filter that
    cannot place many of the incidents that `matters` picks is a blocker.
    """
    incidents = of_system(inputs.tables["incidents"], system)
    exposure = inputs.tables["exposure"] if exposure is None else exposure
    exposure = keep_rows("exposure", exposure, exposure["system"].fillna(system) == system, f"not {system}")
    if not _years_in_service(exposure):
        raise InputError(f"The Exposure table has no {system} mileage. Paste it in, or give --exposure FILE.")
    if incidents["date"].isna().all():
        raise InputError(
            "No incident has a date, so none can be matched to a year's mileage. Fill in the dates."
        )
    first, last = _years(inputs, incidents, exposure)
    of_the_years = _of_years(exposure, first, last)
    refuse_missing(inputs, _years_in_service(of_the_years), first, last, "mileage")
    incidents = mileage.with_shelf_named(incidents, of_the_years)
    wanted = filters.wanted_by(inputs, incidents, of_the_years)
    exposure = mileage.follow(of_the_years, wanted, kept_shares=filters.kept_shares(incidents, wanted))
    if not (in_service := _years_in_service(exposure)):
        raise InputError(
            f"The Exposure table has no mileage for these filters in {first}-{last}: "
            f"{filters.in_words(inputs)}. Add it, or change them on Scenario."
        )
    first, last = inputs["first_year"] or in_service[0], inputs["last_year"] or in_service[-1]
    refuse_missing(inputs, in_service, first, last, "mileage for these filters")
    exposure = _of_years(exposure, first, last)
    of_the_years = of_the_years[of_the_years["year"].between(first, last)]
    gaps.warn_of_gaps(incidents["date"], first, last)
    incidents = filtered(inputs, incidents, (first, last), wanted, matters)
    if system == "liquid":
        volumes.check_volumes(incidents)
    mileage.warn_of_unexposed(incidents, exposure)
    return Record(incidents, exposure, first, last, filters.in_words(inputs), of_the_years, wanted)


def of_system(incidents: pd.DataFrame, system: str) -> pd.DataFrame:
    kept = keep_rows("incidents", incidents, incidents["system"].fillna(system) == system, f"not {system}")
    if system == "liquid":
        of_gas = kept["gas_m3"].notna() | kept["commodity"].isin(["natural gas"])
        kept = keep_rows("incidents", kept, ~of_gas | kept["volume_m3"].notna(), "a release of gas")
        kept = keep_rows("incidents", kept, kept["product_released"].fillna(True), "no product was released")
    if kept.empty:
        raise InputError(
            f"The Incidents table has no {system} incident. Paste some in, or give --incidents FILE."
        )
    if (negative := kept["volume_m3"] < 0).any():
        notes.count_rows("incidents", negative.sum(), "kept, with a negative volume taken as unknown")
        kept = kept.assign(volume_m3=kept["volume_m3"].mask(negative))
    warn_of_repeats(kept)
    return kept


def filtered(
    inputs: Inputs,
    incidents: pd.DataFrame,
    years: tuple[int, int] | None = None,
    wanted: Wanted | None = None,
    matters: Matters = larger_spills,
) -> pd.DataFrame:
    """Apply the filters to incidents alone, for a study that needs no exposure. Adds a column `year`."""
    incidents = incidents.assign(year=incidents["date"].dt.year)
    first, last = years or (inputs.settings.get("first_year"), inputs.settings.get("last_year"))
    if first or last:
        filters.require_column(inputs, "first_year" if first else "last_year", incidents, "date")
        incidents = filters.keep_known(incidents, "date")
        inside = incidents["year"].between(first or -np.inf, last or np.inf)
        incidents = keep_rows("incidents", incidents, inside, f"not in {first or ''}-{last or ''}")
    return filters.apply_filters(
        inputs, incidents, filters.wanted_by(inputs, incidents, None) if wanted is None else wanted, matters
    )


def _years(inputs: Inputs, incidents: pd.DataFrame, exposure: pd.DataFrame) -> tuple[int, int]:
    """Return the years that were typed or, for a blank, the whole years that both tables cover."""
    given_first, given_last = inputs["first_year"], inputs["last_year"]
    in_service, years = _years_in_service(exposure), incidents["date"].dt.year
    start, end = in_service[0], in_service[-1]
    if not (given_first or given_last or years.between(start, end).any()):
        raise InputError(
            f"The incidents run from {years.min():.0f} to {years.max():.0f}, and none is in the Exposure "
            f"table's years, {start} to {end}. Add the mileage of their years or, if {start} to {end} had no "
            "incident, set first_year and last_year."
        )
    first, last = chosen(inputs, gaps.whole_years(incidents["date"], start, end))
    if (start < first and not given_first) or (end > last and not given_last):
        notes.note(
            f"The mileage runs from {start} to {end}, but the incidents do not seem to cover all of that. "
            f"It is cut to {first}-{last}. Set first_year and last_year to confirm or change this."
        )
    return first, last


def _years_in_service(exposure: pd.DataFrame) -> list[int]:
    return sorted(map(int, exposure.loc[exposure["length_km"] > 0, "year"].unique()))


def _of_years(exposure: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    return keep_rows("exposure", exposure, exposure["year"].between(first, last), f"not in {first}-{last}")
