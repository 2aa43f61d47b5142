"""The Edwards aquifer, from Fox et al. (1976), and which parts of it a workbook still holds."""

import math

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.spec import Example
from spillrisk_templates.common.decisions import alternatives_table
from spillrisk_templates.common.published import published

MODEL = "lognormal(mu=3.607921, sigma=1.436813)"
"""The paper's base-10 parameters, 1.5669 and 0.6240, in natural logarithms. In barrels."""
PLACEHOLDER_KM = 100
"""The length of a new study on the user's own records."""
_TEXAS = {"regional_count": 1320, "regional_km_years": "26513 mile-year"}
_EDWARDS = {"local_km_years": "1420.8 mile-year", "overlap_count": 1, "overlap_km_years": "236.8 mile-year"}
_TYPED_SIZES = {"size_source": "typed", "model": MODEL, "model_count": 1320, "mean_size": 144.65}
_IN_BARRELS = {
    "unit": "bbl",
    "large_size": 1000,
    "largest_classes": "99.5, 249.5, 499.5, 999.5, 4999.5, 9999.5, 14999.5, 19999.5",
    "total_classes": "100.5, 500.5, 1000.5, 2000.5, 5000.5, 10000.5, 20000.5",
    "drain_classes": "500, 1000, 5000, 10000, 15000, 20000, 25000",
}
# The diameters (inches) and lengths (miles) are Table 2's. The paper gives no valve positions.
_LINES = {
    "A": (12, (0, 1, 11, 23.9)),
    "B": (10, (0, 14, 31, 79.2)),
    "C": (10, (0, 16, 32, 67.4)),
    "D": (12, (0, 20, 45.3)),
    "E": (6, (0, 2, 21)),
}


def example(own_tables: frozenset[str]) -> Example:
    halved = ("Rate halved", "rate_factor", "x 0.5")
    if own_tables & {"incidents", "exposure"}:
        length = {} if "valves" in own_tables else {"length_km": PLACEHOLDER_KM}
        source = {"size_source": "grouped"} if "grouped_sizes" in own_tables else {}
        observed = [] if source else [("Observed sizes", "size_source", "observed")]
        return Example(length | source, {"alternatives": alternatives_table(*observed, halved)})
    settings: dict[str, object] = {**_IN_BARRELS, **_TEXAS}
    settings |= {"size_source": "grouped"} if "grouped_sizes" in own_tables else _TYPED_SIZES
    alternatives = [halved, ("Valves every 10 km", "valve_spacing_km", "10")]
    tables = {
        "valves": _valves(),
        "grouped_sizes": published("texas_1975_volume_bins"),
    }
    if "local_spills" not in own_tables:
        settings |= _EDWARDS
        spills = published("edwards_spills").rename(columns={"gross_loss_bbl": "volume (bbl)"})
        tables["local_spills"] = spills[["date", "volume (bbl)"]]
        alternatives.insert(0, ("The area's own rate", "rate_basis", "local"))
    return Example(settings, {**tables, "alternatives": alternatives_table(*alternatives)})


def parts_in_use(inputs: Inputs) -> dict[str, bool]:
    """Tell, for each input that feeds the results, whether it is still the example's."""

    def unchanged(setting: str) -> bool:
        cell = {**_TEXAS, **_EDWARDS, **_TYPED_SIZES}[setting]
        return math.isclose(inputs[setting] or 0, inputs.declared[setting].read(cell))

    source = inputs["size_source"]
    parts = {name: unchanged(name) for name in _TEXAS}
    if inputs["local_km_years"]:
        listed = inputs["local_count"] is None and inputs.is_example("local_spills")
        parts |= {"Local spills": listed, "local_km_years": unchanged("local_km_years")}
        parts["the overlap of the two records"] = unchanged("overlap_km_years")
    if source == "typed":
        parts |= {"the size model": inputs["model"] == MODEL, "model_count": unchanged("model_count")}
    if source in ("typed", "grouped"):
        parts |= {"mean_size": unchanged("mean_size"), "Grouped sizes": inputs.is_example("grouped_sizes")}
    else:
        parts["the spill sizes"] = False
    return parts | {"Valves": inputs.is_example("valves")}


def check_unit(inputs: Inputs) -> None:
    """The example's typed sizes are barrels, and another unit would rescale them unseen."""
    parts = parts_in_use(inputs)
    if inputs["unit"] != "bbl" and (parts.get("the size model") or parts.get("mean_size")):
        raise inputs.fault(
            "unit",
            "the example's model and mean_size are in bbl, and a change of unit converts neither. "
            f"Keep bbl, or replace them with your own in {inputs['unit']}.",
        )


def _valves() -> pd.DataFrame:
    rows = [
        (f"Illustrative {name}", mile, inches) for name, (inches, miles) in _LINES.items() for mile in miles
    ]
    return pd.DataFrame(rows, columns=["line", "position (mi)", "diameter (in)"])
