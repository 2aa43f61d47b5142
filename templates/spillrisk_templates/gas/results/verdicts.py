"""Whether the criteria are met, and where they are not."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.results import COUNT, TEXT, Column, Result
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import merged
from spillrisk_plugins.risk.criteria import MET, exceeds, judge, worst_of
from spillrisk_templates.common.frames import stacked
from spillrisk_templates.gas.model.assessment import ESTIMATE, UPPER, Assessment
from spillrisk_templates.gas.results import comparison
from spillrisk_templates.gas.results.societal import RATIO

INDIVIDUAL = "Individual risk"
_NEIGHBOURS_M = 200
_MOST_PLACES = 200

RESULT = Result(
    "verdicts",
    "Verdicts",
    "Each place at which a criterion is not met or is in doubt; for a criterion that is met, the place "
    "that comes nearest. The ratio is the risk over its limit.",
    (
        Column("criterion", "Criterion", TEXT, 26),
        Column("verdict", "Verdict", TEXT, 16, verdict=True),
        Column("from_m", "From (m)", COUNT, 11),
        Column("to_m", "To (m)", COUNT, 11),
        Column("ratio", "Highest ratio", RATIO, 10),
        Column("upper_ratio", "At the upper limit", RATIO, 10),
        Column("n", "At N deaths", COUNT, 10),
        Column("receptors", "Receptors", COUNT, 11),
    ),
    "Individual risk is that of a person always outdoors at a receptor, from the route as it runs. An "
    "F-N place spans every kilometre that breaks the line. The default limits are those of the Dutch "
    "pipeline decree (Bevb), articles 11 and 12.",
)
RESULTS = (comparison.RESULT, RESULT)


def verdicts(case: Assessment) -> pd.DataFrame:
    route, ratios, windows = case.sections.route, case.row_ratios, case.windows
    chainage = case.receptor_places[0][: len(ratios)]
    at_receptors = pd.DataFrame(
        {"from_m": chainage, "to_m": chainage, "ratio": ratios[:, ESTIMATE], "upper_ratio": ratios[:, UPPER]}
    )
    tables = [
        _places(INDIVIDUAL, at_receptors, route, _NEIGHBOURS_M).rename(columns={"members": "receptors"})
    ]
    for row, criterion in enumerate(case.criteria):
        kilometres = pd.DataFrame(
            {
                "from_m": windows.starts,
                "to_m": windows.ends,
                "ratio": case.sliding.ratio[row],
                "upper_ratio": case.sliding_upper.ratio[row],
                "n": case.sliding.at_n[row],
                "deaths": case.window_deaths,
            }
        )
        tables.append(_places(criterion.name, kilometres, route, 0))
    return stacked(RESULT, tables)


def _places(criterion: str, items: pd.DataFrame, route: Route, gap_m: float) -> pd.DataFrame:
    """Join the neighbouring receptors or kilometres that share a verdict. The worst place comes first."""
    broken = exceeds(items["ratio"].to_numpy())
    doubtful = ~broken & exceeds(items["upper_ratio"].to_numpy())
    if not (broken | doubtful).any():
        nearest = items.iloc[[worst_of(*items.filter(["ratio", "upper_ratio", "deaths"]).to_numpy().T)]]
        place = nearest if nearest["upper_ratio"].any() else nearest.assign(from_m=np.nan, to_m=np.nan)
        return place.assign(criterion=criterion, verdict=MET)
    parts = []
    for chosen in (items[broken], items[doubtful]):
        # Where one part's chainage ends and the next begins, the pipe is in two different places.
        apart = route.part_at(chosen["from_m"].to_numpy()) * (gap_m + 1)
        group = merged(chosen["from_m"].to_numpy() + apart, chosen["to_m"].to_numpy() + gap_m + apart)[0]
        grouped = chosen.groupby(group)
        parts.append(
            chosen.loc[grouped["ratio"].idxmax()].assign(
                from_m=grouped["from_m"].min().to_numpy(),
                to_m=grouped["to_m"].max().to_numpy(),
                upper_ratio=grouped["upper_ratio"].max().to_numpy(),
                members=grouped.size().to_numpy(),
            )
        )
    places = pd.concat(parts).sort_values(["ratio", "upper_ratio"], ascending=False)
    if len(places) > _MOST_PLACES:
        notes.note(f"Verdicts lists the worst {_MOST_PLACES} of {len(places):,} places for {criterion!r}.")
    places = places.head(_MOST_PLACES)
    return places.assign(
        criterion=criterion, verdict=list(map(judge, places["ratio"], places["upper_ratio"]))
    )
