"""The counted incidents, by size class and by kind, and what the answer is made of."""

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount
from spillrisk_plugins import rates
from spillrisk_templates.common.record import Record
from spillrisk_templates.liquid.model.network import line_km_years
from spillrisk_templates.liquid.model.sizes import Size

KINDS = ("cause", "facility", "setting", "item")
SPLITS = ("facility", "commodity")
LINE, NOT_GIVEN = "the line itself", "not given"


def histogram(incidents: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Count the spills in classes half a power of ten wide, then those of no size and of unknown size."""
    sizes = units.convert(incidents["size_m3"].to_numpy(), "m3", unit)
    positive = sizes[sizes > 0]
    rows: list[tuple[str, float, float, int]] = []
    if (sizes == 0).any():
        rows.append(("0", 0, 0, int((sizes == 0).sum())))
    if len(positive):
        first, last = np.floor(2 * np.log10([positive.min(), positive.max()]))
        edges = 10 ** (np.arange(first, last + 3) / 2)
        counts = -np.diff([units.at_least(positive, edge).sum() for edge in edges])
        filled = np.flatnonzero(counts)
        for at in range(filled[0], filled[-1] + 1):
            rows.append(
                (f"{amount(edges[at])} to {amount(edges[at + 1])}", edges[at], edges[at + 1], counts[at])
            )
    if np.isnan(sizes).any():
        rows.append(("unknown", np.nan, np.nan, int(np.isnan(sizes).sum())))
    table = pd.DataFrame(rows, columns=["size_class", "at_least", "below", "count"])
    return table.assign(share=table["count"] / len(incidents))


def by_kind(inputs: Inputs, incidents: pd.DataFrame, kind: str, key: Size) -> pd.DataFrame:
    """Count the incidents by one of `KINDS`, the commonest first."""
    codes, names = pd.factorize(incidents[kind].fillna(NOT_GIVEN), sort=True)
    sizes, counts = incidents["size_m3"], np.bincount(codes)
    volumes = sizes.groupby(codes).sum(min_count=1).to_numpy()
    table = pd.DataFrame(
        {
            kind: names,
            "count": counts,
            **vars(rates.shares(counts, "exact", inputs["level"])),
            "key_count": np.bincount(codes[key.reached_by(sizes)], minlength=len(names)),
            "volume": units.convert(volumes, "m3", inputs["unit"]),
        }
    )
    return table.sort_values("count", ascending=False, kind="stable")


def parts(inputs: Inputs, record: Record, key: Size) -> pd.DataFrame:
    """Return the network's chance of a key spill at each kind of facility, and for each commodity."""
    spills = record.incidents[key.reached_by(record.incidents["size_m3"])]
    facility = spills["facility"]
    places = facility.mask(facility.notna(), "stations, tank farms and the rest").mask(
        facility == "line", LINE
    )
    by_place, by_commodity = (each.fillna(NOT_GIVEN).value_counts() for each in (places, spills["commodity"]))
    exposure = record.exposure_by("commodity")
    is_split = exposure["year"].nunique() == record.exposure["year"].nunique()
    km_years = exposure.groupby("commodity")["length_km"].sum() if is_split else pd.Series(dtype=float)
    km_years = km_years.reindex(by_commodity.index)
    table = pd.concat(
        [
            pd.DataFrame({"split": "facility", "count": by_place, "km_years": record.km_years}),
            pd.DataFrame({"split": "commodity", "count": by_commodity, "km_years": km_years}),
        ]
    )
    table = table.reset_index(names="part")
    exposed = table[table["km_years"] > 0]
    chances = pd.DataFrame(columns=["probability", "lower", "upper"], dtype=float)
    if len(exposed):
        future = line_km_years(inputs)
        found = rates.forecast(
            exposed["count"], exposed["km_years"], future, inputs["method"], inputs["level"]
        )
        chances = pd.DataFrame(vars(found), exposed.index)
    return table.assign(share=table["count"] / len(spills)).join(chances)
