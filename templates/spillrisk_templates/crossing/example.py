"""The Edwards aquifer, from Fox et al. (1976), and which parts of it a workbook still holds."""

import math

import pandas as pd

from spillrisk import notes
from spillrisk.study.alternatives import alternatives_table
from spillrisk.study.inputs import Inputs
from spillrisk.study.spec import Example
from spillrisk_plugins.sizes import Classes
from spillrisk_templates.common import fits
from spillrisk_templates.common.published import published

MODEL = "lognormal(mu=3.607921, sigma=1.436813)"
"""The paper's base-10 parameters, 1.5669 and 0.6240, in natural logarithms. In barrels."""
PLACEHOLDER_KM = 100
"""The length of a new study on the user's own records."""
PAPERS_MODEL_BLOCKER = "fox_size_model"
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
# The paper gives no profile either. This one is invented, in miles and feet.
_SURVEYED = "Illustrative A"
_GROUND = {
    0: 1180, 1: 1150, 2.5: 1210, 4: 1040, 5.2: 930, 6: 990, 8: 1120, 9.5: 1060, 11: 1090, 12.5: 1140,
    14: 1030, 15.5: 960, 16.6: 790, 17: 790, 18: 900, 19.5: 980, 21: 920, 22.5: 1010, 23.9: 1050,
}  # fmt: skip
_STRETCHES = (("Creek", _SURVEYED, 5, 5.4), ("River crossing", _SURVEYED, 16.3, 17.3))
_OPERATION = {"flow_m3_h": "2500 bbl/h", "tank_m3": 0}


def example(own_tables: frozenset[str]) -> Example:
    halved = ("Rate halved", "rate_factor", "x 0.5")
    settings = fits.installed_families()
    if own_tables & {"incidents", "exposure"}:
        settings |= {} if own_tables & {"valves", "profile"} else {"length_km": PLACEHOLDER_KM}
        settings |= {"size_source": "grouped"} if "grouped_sizes" in own_tables else {}
        observed = [] if "grouped_sizes" in own_tables else [("Observed sizes", "size_source", "observed")]
        return Example(settings, {"alternatives": alternatives_table(*observed, halved)})
    settings |= {**_IN_BARRELS, **_TEXAS}
    settings |= {"size_source": "grouped"} if "grouped_sizes" in own_tables else _TYPED_SIZES
    alternatives = [halved, ("Valves every 10 km", "valve_spacing_km", "10")]
    tables = {"grouped_sizes": published("texas_1975_volume_bins")}
    spills = published("edwards_spills").rename(columns={"gross_loss_bbl": "volume (bbl)"})
    if "local_spills" not in own_tables:
        settings |= _EDWARDS
        tables["local_spills"] = spills[["date", "volume (bbl)"]]
        alternatives.insert(0, ("The area's own rate", "rate_basis", "local"))
    if "profile" not in own_tables:
        tables["valves"] = _valves()
    if not own_tables & {"valves", "profile"}:
        recovered = 1 - spills["net_loss_bbl"].sum() / spills["volume (bbl)"].sum()
        settings |= {**_OPERATION, "recovered_share": round(float(recovered), 2)}
        tables["profile"] = pd.DataFrame(
            {"line": _SURVEYED, "chainage (mi)": list(_GROUND), "elevation (ft)": list(_GROUND.values())}
        )
        tables["stretches"] = pd.DataFrame(_STRETCHES, columns=["name", "line", "from (mi)", "to (mi)"])
        tables["stretches"]["valves_allowed"] = "no"
        alternatives += [
            ("Two more remote valves", "added_valves", "2"),
            ("Detection twice as fast", "detect_min", "x 0.5"),
            ("Detection twice as fast", "leak_detect_min", "x 0.5"),
        ]
    reason = "The example uses the paper's own size model, in order to reproduce its results."
    accepted = {} if "grouped_sizes" in own_tables else {PAPERS_MODEL_BLOCKER: reason}
    return Example(settings, {**tables, "alternatives": alternatives_table(*alternatives)}, accepted)


def without_stray_rows(inputs: Inputs) -> Inputs:
    """Empty the example's tables that describe another line than the user's own tables do."""
    for table, other in (("profile", "valves"), ("valves", "profile"), ("stretches", "profile")):
        rows, others = inputs.tables[table], inputs.tables[other]
        if _SURVEYED in others["line"].tolist() or (table == "valves" and others.empty):
            continue
        if inputs.is_example(table):
            notes.leave_out(table, len(rows), "they are of the example's line")
            notes.note(f"The example's {table.title()} table is not used: {other.title()} lacks its line.")
            inputs = inputs.changed({table: rows[:0]})
    return inputs


def is_papers_model(inputs: Inputs, record: object) -> bool:
    """Tell whether the typed model, and the record that it is held against, are both the paper's."""
    return inputs["model"] == MODEL and isinstance(record, Classes) and inputs.is_example("grouped_sizes")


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
    parts = parts_in_use(inputs) if inputs["unit"] != "bbl" else {}
    if parts.get("the size model") or parts.get("mean_size"):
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
