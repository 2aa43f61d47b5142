"""The results that take all the pipe between two valves to drain."""

from spillrisk.study.results import (
    AMOUNT,
    PERCENT,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk_templates.crossing.results.chances import CLASS_COLUMNS

DRAIN_DOWN = (
    Result(
        "drain_down",
        "Drain-down",
        "The length in the area by the most that a break there could drain once the valves are closed.",
        (
            *CLASS_COLUMNS,
            Column("length_km", "Length (km)", AMOUNT, 10),
            Column("share", "Share of the length", PERCENT, 10),
        ),
        "A full line, pumps stopped, valves closed, and all the pipe between two valves drains, whatever "
        "the ground's profile. Fox et al. (1976), section VI.G.",
        (
            Chart(
                "column",
                "Length by drain-down volume",
                "size_class",
                (Series("share", "Share of the length"),),
                "Drain-down volume ({unit})",
                "Share of the length",
            ),
        ),
    ),
    Result(
        "sections",
        "Sections",
        "Each stretch between two valves, and all that it holds.",
        (
            Column("line", "Line", TEXT, 22),
            Column("from_km", "From (km)", "#,##0.00", 10),
            Column("to_km", "To (km)", "#,##0.00", 10),
            Column("in_area_km", "Length in the area (km)", "#,##0.00", 11),
            Column("volume", "Volume ({unit})", AMOUNT, 11),
        ),
        "π/4 × diameter² × length, added up between valves.",
    ),
)
