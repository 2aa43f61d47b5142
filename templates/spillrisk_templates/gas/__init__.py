"""The gas study: from ruptures to the risk to people along a route (Lam 2015)."""

from spillrisk import hookimpl
from spillrisk.study.spec import Study
from spillrisk_templates.gas.example import example
from spillrisk_templates.gas.inputs import SETTINGS, TABLES
from spillrisk_templates.gas.results import RESULTS, compute

STUDY = Study(
    "gas",
    "Gas pipeline: risk to people along a route",
    "The rupture rate, ignition, and individual and societal risk of a natural gas transmission line, "
    "against your criteria.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="comparison",
    main_chart="fn_curve",
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
