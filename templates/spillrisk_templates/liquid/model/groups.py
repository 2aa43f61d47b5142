"""Pooled rates by commodity, state or operator."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import SIGNIFICANT, counted, significance
from spillrisk_plugins import rates
from spillrisk_templates.common.record import Record
from spillrisk_templates.liquid.model.operators import operator_column
from spillrisk_templates.liquid.model.sizes import Size


def group_rates(inputs: Inputs, record: Record) -> tuple[pd.DataFrame, str]:
    """Return the groups, highest pooled rate first, and a remark: the test's verdict, or why there is none.

    Only a spill whose group has mileage in its own year counts, so that numerator and denominator match.
    """
    kind, size = inputs["group_by"], Size(inputs["group_threshold"], inputs["unit"])
    column = operator_column(record) if kind == "operator" else kind
    exposure = record.exposure_by(column)
    lengths = exposure.groupby([column, "year"])["length_km"].sum()
    lengths = lengths[lengths > 0]
    km_years = lengths.groupby(column).sum()
    if len(km_years) < 2:
        advice = (
            "" if kind == "commodity" else " PHMSA's annual report gives it: add that file with --exposure."
        )
        return pd.DataFrame(), f"This needs mileage for more than one {kind} in the chosen years.{advice}"
    years = sorted(map(int, exposure["year"].unique()))
    incidents = record.incidents
    spills = incidents.loc[
        size.reached_by(incidents["size_m3"]) & incidents["year"].isin(years), [column, "year"]
    ]
    matched = pd.MultiIndex.from_frame(spills.astype({"year": float})).isin(lengths.index)
    unmatched = int((~matched).sum())
    notes.leave_out(
        "incidents", unmatched, f"from Rates by group only: no mileage for their {kind} that year"
    )
    counts = spills.loc[matched, column].value_counts().reindex(km_years.index, fill_value=0)
    span = f"{years[0]} to {years[-1]}" if len(years) == years[-1] - years[0] + 1 > 1 else listing(years, 6)
    basis = f"{counted(counts.sum(), 'spill')} {size.words} in {span}"
    if unmatched:
        basis += f"; {unmatched:,} more have no mileage for their {kind}"
    if not counts.any():
        return pd.DataFrame(), f"There is nothing to compare: {basis}."
    pooled = rates.pool(counts, km_years, inputs["level"])
    names = km_years.index.to_series()
    if column == "operator_id":
        latest = exposure.sort_values("year").groupby(column)["operator"].last()
        names = (latest.reindex(names.index) + " (" + names + ")").fillna(names)
    table = pd.DataFrame({"group": names, "count": counts, "km_years": km_years}).assign(**vars(pooled))
    table = table.sort_values("rate", ascending=False, kind="stable")
    verdict = (
        "differ by more than chance" if pooled.p_value < SIGNIFICANT else "differ no more than chance allows"
    )
    return (
        table,
        f"Rates by {kind} {verdict} (likelihood ratio {pooled.likelihood_ratio:,.1f}, "
        f"{significance(pooled.p_value)}). From {basis}.",
    )
