"""SR_DISCHARGE beside another program."""

from spillrisk_plugins.release import discharge
from validation.rows import table

TITLE = "Discharge"
HYRAM = (
    ("natural gas", 5.898675, 25, 5.47365),
    ("natural gas", 0.048675, 25, 0.122492),
    ("hydrogen", 6.898675, 25, 2.14928),
    ("CO2", 9.898675, 50, 191.774),
    ("CO2", 2.898675, 50, 18.643),
)
"""Fluid, gauge MPa, hole in mm, and the kg/s of HyRAM+ 6.1 (Sandia) at 15 °C with a coefficient of 1."""

_METHOD = """\
The flows of SR_DISCHARGE and of HyRAM+ 6.1 (Sandia National Laboratories), at 15 °C with a coefficient of 1.
Natural gas is methane. The second row is not choked, the fourth is dense CO2, and the last is CO2 gas.
"""
_READING = """\
Both programs use the same model and take their properties from CoolProp. So this checks our arithmetic, and
not the model. Against measurements, the model gave 0.74 to 1.00 of six CO2 flows (Hammer et al. 2022, taken
at second hand). It can therefore understate the flow of a boiling liquid by about a quarter.
"""


def section():
    rows = []
    for fluid, pressure, hole, reference in HYRAM:
        ours = discharge(fluid, pressure, 15, hole).kg_s[0]
        difference = f"{abs(ours / reference - 1):.3%}"
        rows.append([fluid, f"{pressure:.3g}", f"{hole}", f"{reference:.5g}", f"{ours:.5g}", difference])
    headers = ["Fluid", "Gauge pressure (MPa)", "Hole (mm)", "HyRAM+ (kg/s)", "Ours (kg/s)", "Difference"]
    return f"{_METHOD}\n{table(headers, rows)}\n\n{_READING}"
