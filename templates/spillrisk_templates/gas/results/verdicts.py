"""Whether the criteria are met, and where they are not."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.results import COUNT, TEXT, Column, Result
from spillrisk_plugins.risk.sections import merged
from spillrisk_templates.common.frames import stacked
from spillrisk_templates.gas.model.assessment import ESTIMATE, MET, UPPER, Assessment, judge
from spillrisk_templates.gas.model.criteria import worst_of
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
        Column("verdict", "Verdict", TEXT, 10),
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
    chainage, ratios, windows = case.receptor_places[0], case.receptor_ratios, case.windows
    at_receptors = pd.DataFrame(
        {"from_m": chainage, "to_m": chainage, "ratio": ratios[:, ESTIMATE], "upper_ratio": ratios[:, UPPER]}
    )
    tables = [_places(INDIVIDUAL, at_receptors, _NEIGHBOURS_M).rename(columns={"members": "receptors"})]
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
        tables.append(_places(criterion.name, kilometres, 0))
    return stacked(RESULT, tables)


def _places(criterion: str, items: pd.DataFrame, gap_m: float) -> pd.DataFrame:
    """Join the neighbouring receptors or kilometres that share a verdict. The worst place comes first."""
    broken = items["ratio"] > 1
    doubtful = ~broken & (items["upper_ratio"] > 1)
    if not (broken | doubtful).any():
        nearest = items.iloc[[worst_of(*items.filter(["ratio", "upper_ratio", "deaths"]).to_numpy().T)]]
        place = nearest if nearest["upper_ratio"].any() else nearest.assign(from_m=np.nan, to_m=np.nan)
        return place.assign(criterion=criterion, verdict=MET)
    parts = []
    for chosen in (items[broken], items[doubtful]):
        group, starts, ends = merged(chosen["from_m"].to_numpy(), chosen["to_m"].to_numpy() + gap_m)
        grouped = chosen.groupby(group)
        parts.append(
            chosen.loc[grouped["ratio"].idxmax()].assign(
                from_m=starts,
                to_m=ends - gap_m,
                upper_ratio=grouped["upper_ratio"].max().to_numpy(),
                members=grouped.size().to_numpy(),
            )
        )
    places = pd.concat(parts).sort_values(["ratio", "upper_ratio"], ascending=False)
    if len(places) > _MOST_PLACES:
        notes.warn(f"Verdicts lists the worst {_MOST_PLACES} of {len(places):,} places for {criterion!r}.")
    places = places.head(_MOST_PLACES)
    return places.assign(
        criterion=criterion, verdict=list(map(judge, places["ratio"], places["upper_ratio"]))
    )
