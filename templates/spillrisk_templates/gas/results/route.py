"""Where the risk lies: along the route, by receptor, and on a plan."""

import numpy as np
import pandas as pd

from spillrisk.study.results import AMOUNT, COUNT, PERCENT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_templates.gas.model.assessment import ESTIMATE, UPPER, Assessment
from spillrisk_templates.gas.model.site import receptor_rows
from spillrisk_templates.gas.results.downsample import peaks

_MOST_RECEPTORS = 50
_MOST_ON_PLAN = 1000
_CHAINAGE = Column("chainage_m", "Chainage (m)", COUNT, 11)

RESULTS = (
    Result(
        "route_risk",
        "Risk along the route",
        "The expected deaths and casualties (deaths and injuries) if a rupture ignites at each place, and "
        "the same per km-year.",
        (
            _CHAINAGE,
            Column("fatalities", "Deaths per fire", AMOUNT, 11),
            Column("casualties", "Casualties per fire", AMOUNT, 11),
            Column("fatalities_per_km_year", "Deaths per km-year", RATE),
            Column("casualties_per_km_year", "Casualties per km-year", RATE),
        ),
        "Lam (2015), equation 4.2, with people averaged over the week.",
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
        "plan",
        "Plan",
        "The route and its receptors from above. Longitude and latitude are turned into metres from the "
        "middle of the route.",
        (
            Column("feature", "Feature", TEXT, 26),
            Column("x_m", "x (m)", COUNT, 12),
            Column("line_y_m", "y of a line (m)", COUNT, 12),
            Column("point_y_m", "y of a point (m)", COUNT, 12),
        ),
        "Degrees are projected by an oblique stereographic projection on WGS 84.",
        (
            Chart(
                "scatter",
                "The route and its receptors",
                "x_m",
                (Series("line_y_m"), Series("point_y_m", style="points")),
                "x (m)",
                "y (m)",
                by="feature",
                same_scale=True,
            ),
        ),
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
    fires = case.line.fires[case.sections.stretch, ESTIMATE]
    table = pd.DataFrame(
        {
            "chainage_m": case.sections.chainages,
            "fatalities": case.harmed.fatalities,
            "casualties": case.harmed.casualties,
            "fatalities_per_km_year": case.harmed.fatalities * fires,
            "casualties_per_km_year": case.harmed.casualties * fires,
        }
    )
    return peaks(table, list(table.columns[1:]))


def top_receptors(case: Assessment) -> pd.DataFrame:
    rows, people = receptor_rows(case.inputs), case.receptors.average_people
    deaths = case.harmed.own_risk * people
    table = pd.DataFrame(
        {
            "receptor": rows["name"],
            "type": rows["type"],
            "chainage_m": case.receptor_places[0],
            "distance_m": case.receptor_places[1],
            "average_people": people,
            "expected_deaths": deaths,
            "share": deaths / (deaths.sum() or 1),
            "individual_risk": case.harmed.outdoor_risk[:, ESTIMATE],
            "upper": case.harmed.outdoor_risk[:, UPPER],
        }
    )
    top = table[table["upper"] > 0].nlargest(_MOST_RECEPTORS, ["expected_deaths", "upper"])
    return top.fillna({"receptor": top.index.to_series().map("Row {}".format)})


def plan(case: Assessment) -> tuple[pd.DataFrame, str]:
    route, points = case.sections.route, case.receptors.points
    shown = np.zeros(len(points), dtype=bool)
    shown[np.argsort(-case.receptor_ratios[:, UPPER], kind="stable")[:_MOST_ON_PLAN]] = True
    worst = route.at(np.array(case.worst_km if case.expected_deaths.any() else []))
    bends = route.points[: -1 : len(route.points) // _MOST_ON_PLAN + 1]
    features = (
        ("Route", "line_y_m", np.vstack([bends, route.points[-1]])),
        ("Receptors over the limit", "point_y_m", points[shown & case.over_limit]),
        ("Receptors within the limit", "point_y_m", points[shown & ~case.over_limit]),
        ("Ends of the worst km", "point_y_m", worst),
    )
    table = pd.concat(
        pd.DataFrame(places, columns=["x_m", y]).assign(feature=name) for name, y, places in features
    )
    return (
        table,
        "" if shown.all() else f"The {_MOST_ON_PLAN:,} receptors at most risk are shown, of {len(points):,}.",
    )
