"""How often the line spills: the region's record, the area's own, and whether they differ."""

from typing import NamedTuple

import pandas as pd

from spillrisk import notes, units
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates
from spillrisk_templates.common import record
from spillrisk_templates.common.record import filters, reporting_rule
from spillrisk_templates.crossing.inputs.settings import FILTERS

# Shares of the incidents with no volume. Up to the first is a note, and over the second is a blocker.
_FEW_UNKNOWN = 0.02
_MANY_UNKNOWN = 0.25


class Experience(NamedTuple):
    spills: int
    km_years: float

    @property
    def rate(self) -> float:
        return self.spills / self.km_years


class History(NamedTuple):
    experience: dict[str, Experience]
    """By rate basis. `local` is absent if the area has no record."""
    sizes: "pd.Series[float]"
    """Of the incidents that count, in the unit of size."""
    scope: str
    """The years and filters of the regional record, in words; empty if its count was typed."""
    spills: pd.DataFrame | None = None
    """The incidents that count."""


def history(inputs: Inputs) -> History:
    count, km_years = inputs["regional_count"], inputs["regional_km_years"]
    if km_years is not None:
        incidents, scope = _beside_typed_exposure(inputs)
    elif count is not None:
        raise inputs.fault("regional_km_years", "it is blank. Give it, or clear regional_count as well.")
    else:
        chosen = record.select(inputs, "liquid")
        incidents, km_years = chosen.incidents, chosen.km_years
        scope = _scope(inputs, chosen.first_year, chosen.last_year)
    spills = _spills(inputs, incidents)
    experience = {"regional": Experience(len(spills) if count is None else count, km_years)}
    if local := _local(inputs):
        experience["local"] = local
    elif inputs["rate_basis"] == "local":
        raise inputs.fault("local_km_years", "it is blank. The local rate needs the area's exposure.")
    return History(experience, spills["volume_m3"] * units.factor("m3", inputs["unit"]), scope, spills)


def _beside_typed_exposure(inputs: Inputs) -> tuple[pd.DataFrame, str]:
    """Return the incidents that still count and their scope, and say what the typed values override."""
    count, incidents, exposure = (
        inputs["regional_count"],
        inputs.tables["incidents"],
        inputs.tables["exposure"],
    )
    notes.leave_out("exposure", len(exposure), "regional_km_years is typed")
    if count is not None and inputs["size_source"] not in ("incidents", "observed"):
        notes.leave_out("incidents", len(incidents), "the rate and the sizes come from elsewhere")
        if len(incidents):
            notes.warn(
                "The Incidents table is not used. To use it, clear regional_count and regional_km_years, "
                "and set size_source to incidents.",
                rank=3,
            )
        if unused := [setting.name for setting in FILTERS if inputs[setting.name] not in (None, ())]:
            notes.warn(
                f"These filters change nothing, since the regional count is typed and no incident is used: "
                f"{listing(unused)}.",
                rank=2,
            )
        return incidents.iloc[:0], ""
    incidents = record.filtered(inputs, record.of_system(incidents, "liquid"))
    if count is not None:
        notes.warn(
            f"The regional rate rests on the typed count of {count:,}, not on the Incidents table. "
            "To count the incidents, clear regional_count and regional_km_years.",
            rank=3,
        )
        return incidents, ""
    if len(exposure):
        notes.warn(
            "The Exposure table is not used, because regional_km_years is typed. Clear it, or check that it "
            "is of the same pipe and years as the incidents that count.",
            rank=3,
        )
    years = incidents["year"].dropna()
    if years.empty:
        return incidents, filters.in_words(inputs)
    return incidents, _scope(inputs, int(years.min()), int(years.max()))


def _scope(inputs: Inputs, first_year: int, last_year: int) -> str:
    return "; ".join(filter(None, (f"{first_year}-{last_year}", filters.in_words(inputs))))


def rate_table(inputs: Inputs, experience: dict[str, Experience]) -> pd.DataFrame:
    """Return each rate with its limits, and on the local row its ratio to the rest of the region."""
    table = pd.DataFrame(list(experience.values())).assign(rate_basis=list(experience))
    found = rates.rate(table["spills"], table["km_years"], level=inputs["level"])
    table = table.assign(rate=found.rate, lower=found.lower, upper=found.upper)
    tests = ["ratio", "ratio_lower", "ratio_upper", "p_value"]
    table[tests] = float("nan")
    if "local" in experience:
        rest = _rest_of_region(inputs, experience)
        if rest.spills:
            test = rates.rate_ratio(*experience["local"], *rest, inputs["level"])
            table.loc[1, tests] = [test.ratio[0], test.lower[0], test.upper[0], test.p_value[0]]
    return table


def _rest_of_region(inputs: Inputs, experience: dict[str, Experience]) -> Experience:
    regional, local = experience["regional"], experience["local"]
    count, km_years = inputs["overlap_count"], inputs["overlap_km_years"]
    if count > min(regional.spills, local.spills):
        raise inputs.fault("overlap_count", f"{count:,} is more than one of the two records holds.")
    if km_years >= regional.km_years or km_years > local.km_years * (1 + 1e-9):
        raise inputs.fault(
            "overlap_km_years", "it must be less than the region's exposure, and at most the area's."
        )
    if count and not km_years:
        raise inputs.fault("overlap_km_years", "spills in both records need some exposure in both.")
    return Experience(regional.spills - count, regional.km_years - km_years)


def _spills(inputs: Inputs, incidents: pd.DataFrame) -> pd.DataFrame:
    """Keep the incidents that the size model describes, so that rate and sizes are of the same events."""
    no_product = ~incidents["product_released"].fillna(True)
    notes.leave_out("incidents", int(no_product.sum()), "none of the line's product came out")
    incidents = incidents[~no_product]
    volume = incidents["volume_m3"]
    if unknown := int(volume.isna().sum()):
        notes.leave_out("incidents", unknown, "no volume given")
        _weigh_unknown_volumes(inputs, unknown, len(volume))
    notes.leave_out("incidents", int((volume == 0).sum()), "nothing was spilled")
    spills = _large_enough(inputs, "incidents", incidents[volume > 0])
    _warn_of_mixed_record(inputs, spills)
    return spills


def _weigh_unknown_volumes(inputs: Inputs, unknown: int, incidents: int) -> None:
    cause = (
        f"{unknown:,} of {incidents:,} incidents give no volume and are left out. "
        "The rate is too low if any of them spilled."
    )
    sets_the_rate = inputs["regional_count"] is None and inputs["rate_basis"] == "regional"
    if unknown <= _FEW_UNKNOWN * incidents or not sets_the_rate:
        notes.note(cause)
    elif unknown <= _MANY_UNKNOWN * incidents:
        notes.warn(cause, rank=2)
    else:
        notes.block("unknown_volumes", cause, "Fill in their volumes, with 0 where nothing was spilled.")


def _warn_of_mixed_record(inputs: Inputs, spills: pd.DataFrame) -> None:
    away = int(spills["facility"].isin(["station", "tank farm", "platform"]).sum())
    if away and not inputs["facility"]:
        notes.warn(
            f"{away:,} of the {len(spills):,} spills that count were at stations, tank farms or platforms. "
            "If only line pipe is in the area, set facility to line.",
            rank=2,
        )
    smallest_m3 = units.convert(inputs["min_size"], inputs["unit"], "m3")
    reporting_rule.warn_of_missed(spills["date"].dt.year.min(), smallest_m3, "set min_size to at least that")


def _large_enough(inputs: Inputs, name: str, spills: pd.DataFrame) -> pd.DataFrame:
    if not inputs["min_size"]:
        return spills
    if len(unknown := spills.index[spills["volume_m3"].isna()]):
        where = inputs.where_in(name, unknown[0], "volume_m3")
        raise InputError(f"{where}: it is blank, so min_size cannot be applied. Fill it in.")
    keep = units.at_least(
        spills["volume_m3"].to_numpy(), units.convert(inputs["min_size"], inputs["unit"], "m3")
    )
    notes.leave_out(name, int((~keep).sum()), f"under {inputs['min_size']:g} {inputs['unit']}")
    return spills[keep]


def _local(inputs: Inputs) -> Experience | None:
    count, km_years, listed = inputs["local_count"], inputs["local_km_years"], inputs.tables["local_spills"]
    if km_years is None:
        if count is not None or len(listed):
            notes.warn("The area's own spills are not used, because local_km_years is blank.", rank=1)
        return None
    if count is not None:
        notes.leave_out("local_spills", len(listed), "local_count is typed")
        return Experience(count, km_years)
    if listed.empty:
        raise inputs.fault("local_count", "it is blank, and so is Local spills. Type 0 if there were none.")
    return Experience(len(_large_enough(inputs, "local_spills", listed)), km_years)
