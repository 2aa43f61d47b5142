"""Carry spill rates to a region that has no record of its own."""

from spillrisk import hookimpl
from spillrisk.hookspecs import ExtensionMethod, Function
from spillrisk_plugins.extension.methods import METHODS, extend, extend_by_factor
from spillrisk_plugins.extension.seabed import ice_gouge, strudel_scour
from spillrisk_plugins.extension.thresholds import threshold_rate
from spillrisk_plugins.extension.weighted_counts import combine

__all__ = ["combine", "extend", "extend_by_factor", "ice_gouge", "strudel_scour", "threshold_rate"]


@hookimpl
def spillrisk_extension_methods() -> list[ExtensionMethod]:
    return list(METHODS)


@hookimpl
def spillrisk_functions() -> list[Function]:
    record = {"count": 36, "exposure": 161.796}
    return [
        Function(
            "SR_THRESHOLD_RATE",
            threshold_rate,
            {**record, "share_above": [0.7932, 0.544, 0.4293], "method": "both"},
        ),
        Function(
            "SR_EXTEND",
            extend,
            {**record, "count_above": [36, 29, 19, 16], "applicable_above": [21, 14, 6, 5]},
        ),
        Function(
            "SR_COMBINE",
            combine,
            {"counts": [14, 7], "exposures": [161.796, 100.087], "future_exposures": [2.035, 0.148]},
        ),
        Function("SR_ICE_GOUGE", ice_gouge, {"water_depth_m": [5, 10, 20, 35]}),
        Function("SR_STRUDEL_SCOUR", strudel_scour, {"exposed_miles": 10.7, "years": 29}),
    ]
