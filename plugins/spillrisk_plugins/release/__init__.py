"""How much comes out of a broken line: discharge, drain-down and valves."""

from spillrisk import hookimpl
from spillrisk.hookspecs import Function
from spillrisk_plugins.release.liquid_functions import drain_down, place_valves, worst_case
from spillrisk_plugins.release.orifice import discharge

__all__ = ["discharge", "drain_down", "place_valves", "worst_case"]

_TWO_VALLEYS = {
    "profile": {"chainage_m": [0, 1500, 2500, 4000, 6000], "elevation_m": [80, 35, 55, 20, 70]},
    "diameter_mm": 300,
}


@hookimpl
def spillrisk_functions() -> list[Function]:
    response = {"flow_m3_h": 500, "detect_min": 10, "shutdown_min": 5}
    dense_co2 = {"fluid": "CO2", "pressure_mpa": 10, "temperature_c": 15, "hole_mm": [10, 25, 50]}
    return [
        Function("SR_DISCHARGE", discharge, dense_co2),
        Function("SR_DRAIN_DOWN", drain_down, _TWO_VALLEYS | {"at_m": [1500, 2500, 4000]}),
        Function("SR_WORST_CASE", worst_case, _TWO_VALLEYS | response),
        Function("SR_PLACE_VALVES", place_valves, _TWO_VALLEYS | {"count": 2, "step_m": 100}),
    ]
