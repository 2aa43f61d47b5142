"""Spill risk for a region with no history, from another region's record (Eschenbach and Harper, 2006)."""

from spillrisk import hookimpl
from spillrisk.study.spec import Study
from spillrisk_templates.offshore import (
    carrying,
    checks,
    decisions,
    fixed_variable,
    hazards,
    history,
    life_of_field,
    sensitivity,
    size_fits,
)
from spillrisk_templates.offshore.computing import compute
from spillrisk_templates.offshore.example import example
from spillrisk_templates.offshore.scenario import SETTINGS
from spillrisk_templates.offshore.tables import TABLES

STUDY = Study(
    "offshore",
    "Spill risk in a region with no history",
    "Test another region's spill record, keep the causes that apply, add local hazards, and apply the rates "
    "to a development plan.",
    SETTINGS,
    TABLES,
    (
        life_of_field.TOTALS,
        life_of_field.LIFE_OF_FIELD,
        decisions.COMPARISON,
        sensitivity.SENSITIVITY,
        life_of_field.CUMULATIVE,
        hazards.LOCAL_HAZARDS,
        carrying.EXTENDED_RATES,
        fixed_variable.FIXED_VARIABLE,
        life_of_field.BY_PRODUCTION,
        carrying.CAUSE_SHARES,
        history.RECORD_RATES,
        history.CORRELATIONS,
        checks.CHECKS,
        history.GAPS,
        size_fits.SIZE_FITS,
        size_fits.SIZE_PARAMETERS,
        size_fits.SIZE_CURVE,
        size_fits.SIZE_CONSISTENCY,
    ),
    compute,
    example,
    headline="totals",
    main_chart="cumulative_risk",
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
