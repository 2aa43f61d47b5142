"""The gas study: from ruptures to the risk to people along a route (Lam 2015)."""

from spillrisk import hookimpl
from spillrisk.study.spec import Study
from spillrisk_templates.gas import (
    fn_sheets,
    history_sheets,
    ignition_sheets,
    line_sheets,
    route_sheets,
    sensitivity,
    verdicts,
)
from spillrisk_templates.gas.computing import compute
from spillrisk_templates.gas.example import example
from spillrisk_templates.gas.settings import SETTINGS
from spillrisk_templates.gas.tables import TABLES

STUDY = Study(
    "gas",
    "Gas pipeline: risk to people along a route",
    "The rupture rate, ignition, and individual and societal risk of a natural gas transmission line, "
    "against your criteria.",
    SETTINGS,
    TABLES,
    (
        *verdicts.RESULTS,
        *fn_sheets.RESULTS,
        *line_sheets.RESULTS,
        *route_sheets.RESULTS,
        sensitivity.RESULT,
        *history_sheets.RESULTS,
        *ignition_sheets.RESULTS,
    ),
    compute,
    example,
    headline="comparison",
    main_chart="fn_curve",
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
