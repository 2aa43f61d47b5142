"""Sheldon's (2013) example, which a new workbook starts with."""

from spillrisk.study.alternatives import alternatives_table
from spillrisk.study.spec import Example
from spillrisk_templates.common.published import published
from spillrisk_templates.liquid.inputs import EXAMPLE_KM_YEARS


def example(own_tables: frozenset[str]) -> Example:
    if own_tables & {"incidents", "counts"}:
        return Example()
    alternatives = alternatives_table(
        ("Half the length", "length", "x 0.5"), ("A fifth of the rate", "factor", "0.2")
    )
    counts = published("sheldon_counts").assign(km_years=EXAMPLE_KM_YEARS)
    return Example(tables={"counts": counts, "alternatives": alternatives})
