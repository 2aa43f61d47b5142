"""The results for a line with a profile: outflow, worst case, valve plan and sensitive stretches."""

from spillrisk.study.results import AMOUNT, COUNT, PROBABILITY, TEXT, Chart, Column, Result, Series
from spillrisk.study.sensitivity import sensitivity_result
from spillrisk_templates.common.limits import limits

VOLUME = "[>=100]#,##0;[=0]0;0.00"
_LINE = Column("line", "Line", TEXT, 16)
_CHAINAGE = Column("chainage_m", "Chainage (m)", COUNT, 10)
_ELEVATION = "#,##0.0"
_NO_BOUND = "These are planning volumes, not upper bounds."


def _volume(name: str, label: str) -> Column:
    return Column(name, f"{label} ({{unit}})", VOLUME, 10)


OUTFLOW = (
    Result(
        "outflow",
        "Outflow",
        f"What a break at each place releases: pumped until the pumps stop, and then drained. {_NO_BOUND} "
        "A long survey is shown by its crests and its largest volumes.",
        (
            _LINE,
            _CHAINAGE,
            Column("elevation_m", "Elevation (m)", _ELEVATION, 10),
            _volume("rupture_pumped", "Rupture, pumped"),
            _volume("rupture_drained", "Rupture, drained"),
            _volume("rupture", "Rupture"),
            _volume("leak_pumped", "Slow leak, pumped"),
            _volume("leak_drained", "Slow leak, drained"),
            _volume("leak", "Slow leak"),
            Column("valve", "Valve", TEXT, 19),
            Column("stretch", "Sensitive stretch", TEXT, 22),
            Column("valve_elevation_m", "Elevation at a valve (m)", _ELEVATION, 10),
            Column("stretch_elevation_m", "Elevation in a stretch (m)", _ELEVATION, 10),
        ),
        "Pumped = flow × (time to detect + time to stop the pumps). Drained as SR_DRAIN_DOWN. A valve that "
        "closes after the pumps stop lets the drain flow through until then; a check valve stops only the "
        "flow back. The ends of the profile count as closed valves.",
        (
            Chart(
                "scatter",
                "Outflow along the line, with the ground and the valves",
                "chainage_m",
                (
                    Series("rupture", "Rupture"),
                    Series("leak", "Slow leak"),
                    Series("elevation_m", "Ground", second_axis=True),
                    Series("valve_elevation_m", "Valve", "points", second_axis=True),
                    Series("stretch_elevation_m", "Sensitive stretch", "points", second_axis=True),
                ),
                "Chainage (m)",
                "Outflow ({unit})",
                by="line",
                y2_title="Elevation (m)",
            ),
        ),
    ),
    Result(
        "worst_case",
        "Worst case",
        "The three volumes of 49 CFR 194.105(b). The largest is the worst-case discharge. Real spills have "
        "been larger than this rule gives.",
        (
            Column("candidate", "Candidate", TEXT, 25),
            Column("volume_m3", "Volume (m3)", VOLUME, 10),
            Column("volume_bbl", "Volume (bbl)", VOLUME, 10),
            _LINE,
            _CHAINAGE,
            Column("pumped_m3", "Pumped (m3)", VOLUME, 10),
            Column("drained_m3", "Drained (m3)", VOLUME, 10),
            Column("arithmetic", "Arithmetic", TEXT, 92),
        ),
        "As SR_WORST_CASE, with the valves of the Outflow sheet. All the lines that have a profile are taken "
        "as one response zone.",
    ),
    Result(
        "valve_plan",
        "Valve plan",
        "The best places for each number of further remote valves, and what the last of them saves. Each row "
        "is a plan of its own. The mean gives more weight to sensitive stretches, and no credit to manual "
        "valves that close after the pumps stop.",
        (
            _LINE,
            Column("valves_added", "Valves added", COUNT, 8),
            _volume("mean_drained", "Mean drain-down"),
            _volume("saved", "Saved by one more valve"),
            _volume("largest_rupture", "Largest rupture outflow"),
            Column("places_km", "Best places (km)", TEXT, 60),
        ),
        "As SR_PLACE_VALVES: the least weighted mean drain-down over all sets of places, by dynamic "
        "programming. A place at a manual valve means making that valve remote.",
        (
            Chart(
                "scatter",
                "What more valves save",
                "valves_added",
                (
                    Series("largest_rupture", "Largest rupture outflow", "line and points"),
                    Series("mean_drained", "Mean drain-down", "line and points"),
                ),
                "Valves added",
                "Volume ({unit})",
                by="line",
            ),
        ),
    ),
    Result(
        "stretch_risk",
        "Stretch risk",
        "For each sensitive stretch: the chance of a spill in it in {period}, and the largest outflow from a "
        f"break in it, gross and net of what is recovered. {_NO_BOUND}",
        (
            Column("name", "Sensitive stretch", TEXT, 22),
            _LINE,
            Column("from_m", "From (m)", COUNT, 9),
            Column("to_m", "To (m)", COUNT, 9),
            Column("length_km", "Length inside (km)", AMOUNT, 9),
            Column("probability", "Chance of any spill", PROBABILITY, 10),
            *limits(PROBABILITY),
            Column("large_spill", "Chance of a large spill", PROBABILITY, 10),
            _volume("rupture", "Rupture, gross"),
            _volume("rupture_net", "Rupture, net"),
            _volume("leak", "Slow leak, gross"),
            _volume("leak_net", "Slow leak, net"),
        ),
        "The line's rate on the stretch's length, with exact limits. Net = gross × (1 − the recovered "
        "share), after the net loss of Fox et al. (1976). Flow over land from a break outside the stretch "
        "is left out.",
    ),
    sensitivity_result(
        "Largest rupture outflow ({unit})",
        VOLUME,
        "+#,##0;-#,##0;0",
        "outflow_sensitivity",
        "Outflow sensitivity",
    ),
)
