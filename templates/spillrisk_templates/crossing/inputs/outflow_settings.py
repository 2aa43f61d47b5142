"""The settings of the outflow from a line with a profile."""

from spillrisk.study.settings import Setting
from spillrisk_plugins.release.outflow import MOST_TANK_CREDIT
from spillrisk_plugins.release.valve_placement import MOST_VALVES

REMOTE, MANUAL, CHECK = VALVE_KINDS = ("remote", "manual", "check")
BOILING_LIQUIDS = ("HVL", "CO2")


def _minutes(name: str, label: str, default: float, help_text: str) -> Setting:
    return Setting(name, label, "number", default, help_text, "min", minimum=0)


_RESPONSE = (
    Setting(
        "liquid",
        "Liquid in the line",
        "text",
        None,
        "Blank to take it from the commodity of the incidents. HVL and CO2 boil, and are not modelled.",
        choices=("crude oil", "refined product", "biofuel", *BOILING_LIQUIDS, "other"),
        section="Outflow (needs the Profile table)",
    ),
    Setting(
        "flow_m3_h", "Maximum flow", "number", None, "Type 0 for a line that is shut in.", "m3/h", minimum=0
    ),
    Setting(
        "reverse_flow",
        "Flow is toward lower chainage",
        "flag",
        "no",
        "It decides which way the check valves hold.",
    ),
    _minutes("detect_min", "Time to detect a rupture", 10, "The longest, until the order to shut down."),
    _minutes("shutdown_min", "Time to stop the pumps", 5, "The longest, from that order."),
    Setting(
        "leak_share",
        "Size of a slow leak",
        "number",
        0.02,
        "As a share of the flow: 0.02 for 2%. Take the largest leak that the alarms would miss.",
        above=0,
        maximum=1,
    ),
    _minutes("leak_detect_min", "Time to detect a slow leak", 1440, "1440 minutes are one day."),
    Setting(
        "recovered_share",
        "Share of a spill that is recovered",
        "number",
        None,
        "0.6 for 60%. Blank to take it from Incidents, or else from Local spills.",
        minimum=0,
        maximum=1,
    ),
)
_VALVES = (
    Setting(
        "valve_kind",
        "Kind of valve",
        "text",
        REMOTE,
        "Used wherever the Valves table gives none.",
        choices=(REMOTE, MANUAL),
        section="Valves (needs the Profile table)",
    ),
    _minutes("remote_close_min", "Time to close a remote valve", 5, "From the order to shut down."),
    _minutes("manual_close_min", "Time to close a manual valve", 60, "From that order, with the travel."),
    Setting(
        "drain_flow_m3_h",
        "Flow through a valve until it closes",
        "number",
        None,
        "By gravity, after a rupture. Blank takes the maximum flow, which may be too low on steep ground.",
        "m3/h",
        above=0,
    ),
    Setting(
        "added_valves_km",
        "Remote valves added at",
        "numbers",
        None,
        "For an alternative. At a listed valve, it makes that valve remote.",
        "km",
    ),
    Setting(
        "added_valves",
        "Remote valves added at the best places",
        "integer",
        0,
        "For an alternative: so many on each line.",
        minimum=0,
        maximum=MOST_VALVES,
    ),
    Setting(
        "planned_valves",
        "Most valves to plan",
        "integer",
        5,
        "Valve plan gives the best places for 1, 2, ... up to so many more.",
        minimum=0,
        maximum=MOST_VALVES,
    ),
    Setting(
        "valve_step_m",
        "Step between places to try",
        "number",
        None,
        "Blank for 100 m, or a longer step on a line of more than 200 km.",
        "m",
        above=0,
    ),
    Setting(
        "stretch_weight",
        "Weight of a sensitive stretch",
        "number",
        10,
        "In choosing places, a break there counts so many times. 1 treats the whole line alike.",
        above=0,
    ),
)
_WORST_CASE = (
    Setting(
        "historic_m3",
        "Largest historic discharge",
        "number",
        None,
        "Of this line. Type 0 if it has had none. Blank takes the largest of Local spills.",
        "m3",
        minimum=0,
        section="Worst case, 49 CFR 194.105 (needs the Profile table)",
    ),
    Setting(
        "tank_m3",
        "Largest breakout tank",
        "number",
        None,
        "Or battery of tanks in one containment. Type 0 if there is none.",
        "m3",
        minimum=0,
    ),
    Setting(
        "tank_credit",
        "Prevention credits for that tank",
        "number",
        0,
        "As a share: 0.5 for 50%.",
        minimum=0,
        maximum=MOST_TANK_CREDIT,
    ),
)
OUTFLOW_SETTINGS = (*_RESPONSE, *_VALVES, *_WORST_CASE)
