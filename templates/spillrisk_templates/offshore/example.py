"""The Gulf of Mexico's record and the Beaufort Sea plan, from Eschenbach and Harper (2006)."""

import pandas as pd

from spillrisk.study.alternatives import alternatives_table
from spillrisk.study.spec import Example
from spillrisk_templates.common.fits import installed_families
from spillrisk_templates.common.published import published
from spillrisk_templates.offshore.inputs.tables import FACILITIES

STRUDEL_MILES = 10.7
"""The paper's 30% of 1,035 mile-years in shallow water, over the plan's 29 years with a pipeline."""
_CAUSES = (
    ("Corrosion", 1, "Happens anywhere."),
    ("Operational/mechanical", 1, "Happens anywhere."),
    ("Mud slide", 1, "Kept, as in the paper."),
    ("Unknown", 1, "Cannot be ruled out."),
    ("Other", 1, "Every platform cause but hurricanes."),
    ("Hurricane", 0, "None in the Arctic."),
    ("Third party", 0, "Few trawlers or passing ships in the Arctic."),
)
# Table 4.10.
_OVERRIDES = (
    ("platform", 500, 3, "One on record, and the two taken at 1,000 bbl."),
    ("platform", 1000, 2, "In 1972-2005, half of such spills were applicable."),
)
# The lengths spread the paper's mile-years in each band of depth over 29 years. It names no single depths.
_ICE = (("Illustrative inshore", 57.5, 5, 2.5), ("Illustrative offshore", 54.7, 15, 2.5))


def example(own_tables: frozenset[str]) -> Example:
    """Leave out what was judged of the Gulf if the user brings a record, and of the Arctic if a plan."""
    spills = [published(f"gom_{facility}_spills").assign(facility=facility) for facility in FACILITIES]
    exposure = published("gom_exposure").rename(
        columns={"gom_production_million_bbl": "production_million_bbl"}
    )
    settings = installed_families()
    alternatives = [] if "plan" in own_tables else [("Pipelines half as long again", "pipeline_scale", "1.5")]
    tables = {
        "incidents": pd.concat(spills, ignore_index=True),
        "exposure": exposure,
        "causes": pd.DataFrame(_CAUSES, columns=["cause", "factor", "reason"]),
        "plan": published("beaufort_scenario"),
    }
    if "incidents" not in own_tables:
        settings |= {"size_fit": "shifted", "check_sizes": "2000, 15000"}
    if not own_tables & {"incidents", "exposure"}:
        settings |= {"platform_first_year": 1990, "split_year": 1990}
    if not own_tables & {"incidents", "exposure", "causes"}:
        tables["overrides"] = pd.DataFrame(
            _OVERRIDES, columns=["facility", "threshold_bbl", "applicable", "reason"]
        )
        alternatives += [
            ("Operations 1.5 times as risky", "cause_factors", "Operational/mechanical=1.5; Other=1.5"),
            ("Pipelines from 1990, counted", "pipeline_first_year", "1990"),
            ("Pipelines from 1990, counted", "method", "counted"),
        ]
    if "plan" not in own_tables:
        settings["strudel_miles"] = STRUDEL_MILES
        tables["ice_gouging"] = pd.DataFrame(
            _ICE, columns=["section", "length_km", "water_depth_m", "burial_depth_m"]
        )
        alternatives.append(("Buried half a metre deeper", "extra_burial_m", "0.5"))
    tables["alternatives"] = alternatives_table(*alternatives)
    return Example(settings, tables)
