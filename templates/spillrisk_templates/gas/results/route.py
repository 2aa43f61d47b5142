"""Where the risk lies: along the route, by receptor, and in high consequence areas."""

import numpy as np
import pandas as pd

from spillrisk.study.results import AMOUNT, COUNT, PERCENT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_plugins.risk.federal import HYDROGEN
from spillrisk_templates.gas.model.assessment import Assessment
from spillrisk_templates.gas.results.downsample import peaks
from spillrisk_templates.gas.results.individual import NO_INJURIES

_MOST_RECEPTORS = 50
_CHAINAGE = Column("chainage_m", "Chainage (m)", COUNT, 11)

RESULTS = (
    Result(
        "route_risk",
        "Risk along the route",
        "The expected deaths and casualties (deaths and injuries) from one event at each place, such as a "
        "rupture that ignites, and the same per km-year.",
        (
            _CHAINAGE,
            Column("fatalities", "Deaths per event", AMOUNT, 11),
            Column("casualties", "Casualties per event", AMOUNT, 11),
            Column("fatalities_per_km_year", "Deaths per km-year", RATE),
            Column("casualties_per_km_year", "Casualties per km-year", RATE),
        ),
        "Lam (2015), equation 4.2, with people averaged over the week. "
        "Several events are weighted by their frequencies.",
        (
            Chart(
                "scatter",
                "Expected casualties along the route",
                "chainage_m",
                (
                    Series("fatalities_per_km_year", "Deaths"),
                    Series("casualties_per_km_year", "Deaths and injuries"),
                ),
                "Chainage (m)",
                "Expected number per km-year",
            ),
        ),
    ),
    Result(
        "top_receptors",
        "Top receptors",
        f"The receptors, up to {_MOST_RECEPTORS}, that add most to the expected deaths, with the individual "
        "risk of a person who is always outdoors there.",
        (
            Column("receptor", "Receptor", TEXT, 26),
            Column("type", "Type", TEXT, 14),
            _CHAINAGE,
            Column("distance_m", "Distance (m)", COUNT, 10),
            Column("average_people", "People on average", AMOUNT, 10),
            Column("expected_deaths", "Expected deaths a year", RATE, 11),
            Column("share", "Share", PERCENT, 8),
            Column("individual_risk", "Individual risk", RATE, 11),
            Column("upper", "Its upper limit", RATE, 11),
        ),
        "The chance of death at the receptor, added up over the whole route, times its average number of "
        "people.",
    ),
    Result(
        "high_consequence_areas",
        "High consequence areas",
        "Lengths of line whose potential impact circle holds 20 or more buildings or an identified site. "
        "This screens the route; it does not replace the operator's own survey.",
        (
            Column("from_m", "From (m)", COUNT),
            Column("to_m", "To (m)", COUNT),
            Column("length_m", "Length (m)", COUNT),
            Column("buildings", "Most buildings in a circle", COUNT, 15),
            Column("identified_sites", "Most identified sites in a circle", COUNT, 17),
        ),
        "49 CFR 192.903, method 2. An area runs to the outer edges of its first and last circles.",
    ),
)


def route_risk(case: Assessment) -> tuple[pd.DataFrame, str]:
    risk = case.risk
    columns = {
        "chainage_m": case.sections.chainages,
        "fatalities": risk.fatalities,
        "casualties": risk.casualties,
        "fatalities_per_km_year": risk.deaths_per_km_year,
        "casualties_per_km_year": risk.casualties_per_km_year,
    }
    table, remark = peaks(pd.DataFrame(columns, copy=False), list(columns)[1:])
    if case.hazard.has_table:
        return table.assign(
            casualties=np.nan, casualties_per_km_year=np.nan
        ), f"{NO_INJURIES} {remark}".strip()
    return table, remark


def top_receptors(case: Assessment) -> pd.DataFrame:
    table = receptor_risks(case)
    top = table[table["upper"] > 0].nlargest(_MOST_RECEPTORS, ["expected_deaths", "upper"])
    return top.fillna({"receptor": top.index.to_series().map("Row {}".format)})


def receptor_risks(case: Assessment) -> pd.DataFrame:
    """Return a row for each row of Receptors."""
    rows, receptors, risk = case.rows, case.receptors, case.risk
    deaths = receptors.total_by_row(risk.own_risk * receptors.average_people)
    chainage, distance = (each[: len(rows)] for each in case.receptor_places)
    return pd.DataFrame(
        {
            "receptor": rows["name"],
            "type": rows["type"],
            "chainage_m": chainage,
            "distance_m": distance,
            "average_people": receptors.total_by_row(receptors.average_people),
            "expected_deaths": deaths,
            "share": deaths / (deaths.sum() or 1),
            "individual_risk": receptors.highest_by_row(risk.outdoor_risk.value),
            "upper": receptors.highest_by_row(risk.outdoor_risk.upper),
        }
    )


def areas(case: Assessment) -> tuple[pd.DataFrame, str]:
    if not case.hazard.burns:
        return case.areas, f"Empty, since the rule has no impact radius for {case.hazard.fluid}."
    remarks = ["There is none."] if case.areas.empty else []
    if case.hazard.fluid == HYDROGEN:
        remarks.append("The circle is hydrogen's, with the factor 0.47 in place of the rule's 0.69.")
    return case.areas, " ".join(remarks)
