"""What the record of incidents shows: rupture rates, and breakdowns."""

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, PERCENT, RATE, TEXT, YEAR, Chart, Column, Result, Series
from spillrisk_plugins.rates import rate
from spillrisk_templates.common.record import Record
from spillrisk_templates.gas.model.history import UNKNOWN, History, typed_rate

_PER_KM_YEAR = "Ruptures per km-year"
_COUNT = Column("count", "Ruptures", COUNT, 10)
_KM_YEARS = Column("km_years", "Exposure (km-years)", COUNT)
_RATE = (
    Column("rate", "Rate per km-year", RATE),
    Column("lower", "Lower limit", RATE),
    Column("upper", "Upper limit", RATE),
)
_YEARLY_MEAN = Column("mean_yearly_rate", "Mean of yearly rates", RATE)
_BY = (Column("by", "Split by", TEXT, 16), Column("group", "Group", TEXT, 36))
# Lam's bands of nominal size. The edges leave room for an outside diameter, such as 10.75 for 10 inches.
_BAND_EDGES_MM = units.convert(np.array([0, 4.75, 11, 21, 29, np.inf]), "in", "mm")
_BANDS = ["4 in or less", "over 4 to 10 in", "over 10 to 20 in", "over 20 to 28 in", "over 28 in"]
_NO_INCIDENTS = "Empty until the Incidents table has rows."
_NO_RECORD = "Empty until both Incidents and Exposure have rows."

RESULTS = (
    Result(
        "rupture_rate",
        "Rupture rate",
        "Ruptures per km-year, from all causes and from each, before any factor.",
        (
            Column("cause", "Cause", TEXT, 34),
            _COUNT,
            *_RATE,
            _YEARLY_MEAN,
            Column("share", "Share", PERCENT, 9),
        ),
        "Ruptures over km-years, with exact Poisson limits. The mean of yearly rates is Lam (2015), "
        "equation 2.2.",
        (Chart("bar", "Rupture rate by cause", "cause", (Series("rate", "Rate"),), "Cause", _PER_KM_YEAR),),
    ),
    Result(
        "rate_by_year",
        "Rate by year",
        "Each year's rupture rate, and its average with the two years before.",
        (
            Column("year", "Year", YEAR, 8),
            _COUNT,
            _KM_YEARS,
            *_RATE,
            Column("three_year_average", "Three-year average", RATE),
        ),
        "Exact Poisson limits. The moving average is that of Lam (2015), section 2.4.2.",
        (
            Chart(
                "scatter",
                "Rupture rate by year",
                "year",
                (
                    Series("rate", "Rate", "points"),
                    Series("lower", "Confidence limits", "dashed"),
                    Series("upper", style="dashed"),
                    Series("three_year_average", "Three-year average"),
                ),
                "Year",
                _PER_KM_YEAR,
            ),
        ),
    ),
    Result(
        "rate_by_attribute",
        "Rate by attribute",
        "The rupture rate by each attribute that the Exposure table is split by, over the years in which it "
        "is.",
        (*_BY, _COUNT, _KM_YEARS, *_RATE, _YEARLY_MEAN),
        "Exact Poisson limits. The mean of yearly rates is Lam (2015), equation 2.3.",
    ),
    Result(
        "breakdown",
        "Incident breakdown",
        "All the incidents that pass the filters, ruptures or not, counted in several ways.",
        (
            *_BY,
            Column("incidents", "Incidents", COUNT, 10),
            Column("share", "Share", PERCENT, 9),
            *(
                Column(name, name.capitalize(), COUNT, 10)
                for name in ("ruptures", "ignited", "exploded", "fatalities", "injuries")
            ),
        ),
        "Counts, as in Lam (2015), section 2.3.3. A sum leaves out the incidents that do not give the value.",
        (
            Chart(
                "bar",
                "Incidents by cause, mode, ignition and casualties",
                "group",
                (Series("incidents", "Incidents"), Series("ruptures", "Ruptures")),
                "Group",
                "Number",
                most_bars=28,
            ),
        ),
    ),
)


def history_sheets(inputs: Inputs, history: History) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Return the results, and the remarks on them."""
    results = {} if history.incidents.empty else {"breakdown": _breakdown(history.incidents)}
    remarks = {} if results else {"breakdown": _NO_INCIDENTS}
    record, level = history.record, inputs["level"]
    if record is None:
        whose = "the ruptures on Incidents" if history.knows_causes else "US ruptures of 2002-2013 (Lam 2015)"
        remarks["rupture_rate"] = f"The rate is typed. It is shared among causes as are {whose}."
        remarks |= dict.fromkeys(("rate_by_year", "rate_by_attribute"), _NO_RECORD)
        return results | {"rupture_rate": _typed_by_cause(inputs, history)}, remarks
    yearly = _with_rates(record.yearly(history.ruptures), level)
    results["rupture_rate"] = _by_cause(history, record, level)
    results["rate_by_year"] = yearly.assign(three_year_average=yearly["rate"].rolling(3).mean())
    remarks["rupture_rate"] = (
        f"{record.first_year}-{record.last_year}, {record.km_years:,.0f} km-years; "
        f"{record.filters or 'no filter'}."
    )
    if splits := _splits(history.ruptures, record.exposure):
        results["rate_by_attribute"] = _with_rates(pd.concat(splits, ignore_index=True), level)
    else:
        remarks["rate_by_attribute"] = (
            "Empty, since Exposure is not split by diameter, location class, decade, state or operator."
        )
    return results, remarks


def _with_rates(table: pd.DataFrame, level: float) -> pd.DataFrame:
    """A group with no mileage gets no rate."""
    per_unit = rate(table["count"], 1, level=level)
    exposure = table["km_years"].where(table["km_years"] > 0)
    return table.assign(
        rate=per_unit.rate / exposure, lower=per_unit.lower / exposure, upper=per_unit.upper / exposure
    )


def _typed_by_cause(inputs: Inputs, history: History) -> pd.DataFrame:
    typed, lower, upper = typed_rate(inputs)
    rows = [{"cause": "all causes", "rate": typed, "lower": lower, "upper": upper, "share": 1.0}]
    rows += [
        {"cause": cause, "rate": typed * share, "share": share}
        for cause, share in history.cause_shares().items()
    ]
    return pd.DataFrame(rows).assign(count=np.nan, mean_yearly_rate=np.nan)


def _by_cause(history: History, record: Record, level: float) -> pd.DataFrame:
    ruptures = history.ruptures
    causes = ruptures["cause"].fillna(UNKNOWN)
    groups = {"all causes": ruptures} | {
        cause: ruptures[causes == cause] for cause in history.by_cause().index
    }
    rows = []
    for cause, group in groups.items():
        yearly = record.yearly(group)
        rows.append((cause, len(group), (yearly["count"] / yearly["km_years"]).mean()))
    table = pd.DataFrame(rows, columns=["cause", "count", "mean_yearly_rate"])
    return _with_rates(
        table.assign(km_years=record.km_years, share=table["count"] / table["count"][0]), level
    )


def _attributes(table: pd.DataFrame, decade: "pd.Series[float]", operator: str) -> pd.DataFrame:
    def named(values: "pd.Series[float]", pattern: str) -> "pd.Series[str]":
        return values.map(pattern.format, na_action="ignore")

    return pd.DataFrame(
        {
            "diameter": pd.cut(table["diameter_mm"], list(_BAND_EDGES_MM), labels=_BANDS),
            "location class": named(table["location_class"], "class {:.0f}"),
            "decade installed": named(decade // 10 * 10, "{:.0f}s"),
            "state": table["state"].str.upper(),
            "operator": table[operator],
            "onshore": table["onshore"].map({True: "onshore", False: "offshore"}),
            "commodity": table["commodity"],
        }
    ).astype(object)


def _splits(ruptures: pd.DataFrame, exposure: pd.DataFrame) -> list[pd.DataFrame]:
    by_number = exposure["operator_id"].notna().any() and ruptures["operator_id"].notna().any()
    operator = "operator_id" if by_number else "operator"
    of_pipe = _attributes(exposure, exposure["install_decade"], operator)
    of_ruptures = _attributes(ruptures, ruptures["install_year"], operator).fillna(UNKNOWN)
    names = exposure.dropna(subset=[operator, "operator"]).groupby(operator)["operator"].last()
    splits = []
    for by in of_pipe.columns[of_pipe.nunique() > 1]:
        years = exposure["year"][of_pipe[by].notna()].unique()
        lengths = exposure.groupby([of_pipe[by].fillna(UNKNOWN), exposure["year"].astype(int)])[
            "length_km"
        ].sum()
        counts = ruptures.groupby([of_ruptures[by], ruptures["year"].astype(int)]).size()
        yearly = pd.DataFrame({"count": counts, "km_years": lengths}).fillna(0).rename_axis(["group", "year"])
        yearly = yearly[yearly.index.get_level_values("year").isin(years)]
        rates = yearly["count"] / yearly["km_years"].where(yearly["km_years"] > 0)
        split = yearly.groupby("group").sum().assign(mean_yearly_rate=rates.groupby("group").mean(), by=by)
        if by == "diameter":
            split = split.loc[[band for band in (*_BANDS, UNKNOWN) if band in split.index]]
        splits.append((split.rename(index=names.to_dict()) if by == "operator" else split).reset_index())
    return splits


def _breakdown(incidents: pd.DataFrame) -> pd.DataFrame:
    ignited, exploded = (incidents[name].astype("float64") for name in ("ignited", "exploded"))
    deaths, injuries = incidents["fatalities"], incidents["injuries"]
    amounts = pd.DataFrame(
        {
            "incidents": 1,
            "ruptures": (incidents["mode"] == "rupture").astype(int),
            "ignited": ignited,
            "exploded": exploded,
            "fatalities": deaths,
            "injuries": injuries,
        }
    )
    ways = {
        "cause": incidents["cause"].replace("other", "other cause").fillna("cause unknown"),
        "mode": incidents["mode"].replace("other", "other mode").fillna("mode unknown"),
        "ignition": np.select(
            [exploded == 1, ignited == 1, ignited == 0],
            ["exploded", "ignited, no explosion", "not ignited"],
            "ignition unknown",
        ),
        "casualties": np.select(
            [deaths > 0, injuries > 0, deaths + injuries == 0],
            ["deaths", "injuries, no death", "no casualty"],
            "casualties unknown",
        ),
    }
    parts = [
        amounts.groupby(np.asarray(groups))
        .sum(min_count=1)
        .sort_values("incidents", ascending=False)
        .assign(by=by)
        for by, groups in ways.items()
    ]
    table = pd.concat(parts).rename_axis("group").reset_index()
    return table.assign(share=table["incidents"] / len(incidents))
