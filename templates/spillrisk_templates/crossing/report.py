"""What the crossing study's report holds."""

from collections.abc import Mapping

import pandas as pd

from spillrisk.study.alternatives import BASE_CASE
from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk_templates.common import references

_CLASSES = ("size_class", "probability", "exceed", "lower", "upper")
_STRETCHES = (
    "name",
    "length_km",
    "probability",
    "lower",
    "upper",
    "rupture",
    "rupture_net",
    "leak",
    "leak_net",
)
_MOST_PROFILES = 2

_HEADLINE = "The main figures for {period}. Large means over {large} {unit}."
_PARAMETERS = "The parameters of the fitted size model, with their confidence limits."
_METHODS = (
    "The chances follow Fox et al. (1976). Spills are taken to come independently, at a constant rate per "
    "km-year. Their sizes come from one size model. The rate and the size model together give the chance of "
    "any spill, of a large spill, and of a large total in the period.",
    "The chance that no spill is larger than a given volume is exp(−expected spills × the share of spills "
    "that are larger). The total of the period's spills has a compound Poisson distribution, which is found "
    "by the method “{total_method}”.",
)
_OUTFLOW_METHOD = (
    "Outflow is what is pumped until the pumps stop, plus what then drains. Drainage is found by walking "
    "from the break to the nearest closed valve on each side. Pipe drains where it stands at or above all "
    "the pipe between it and the break. The worst-case discharge follows 49 CFR 194.105."
)
_LIMITATIONS = (
    "The confidence intervals cover doubt about the rate and the size model. They do not allow for a size "
    "model of the wrong shape, or for a line that differs from those in the record.",
    "Valves change the volumes that can drain, but not the chances. The sizes of spills come from the "
    "record, whatever valves those lines had.",
    "No volume here is an upper bound. In the US record (PHMSA), large spills have lost several times all "
    "that the pipe between two valves holds.",
    "The study gives what leaves the pipe. It does not follow the liquid over land, into the ground or down "
    "a river.",
)
_WITH_PROFILE = (
    "Drainage assumes a full line that takes in air freely, no siphon, and a liquid that does not boil. The "
    "times to detect a break and to close the valves are assumptions."
)
_WITHOUT_PROFILE = (
    "There is no ground profile. A drain-down volume is all that the pipe between two valves holds, with "
    "nothing pumped before they close."
)


def outline(inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> Outline:
    lines = _lines_by_outflow(results)
    planned = {"rate_basis": inputs["rate_basis"], "years": inputs["years"]}
    return Outline(
        headline=Exhibit(
            "comparison", charts=(), where={"case": BASE_CASE}, title="Main results", text=_HEADLINE
        ),
        results=(
            Exhibit("exceedance", ()),
            *(Exhibit("outflow", (), where={"line": line}) for line in lines[:_MOST_PROFILES]),
            Exhibit("worst_case", ("candidate", "volume_m3", "volume_bbl", "arithmetic")),
            Exhibit("stretch_risk", _STRETCHES),
            Exhibit("valve_plan", charts=()),
            Exhibit("any_spill", charts=()),
            *([] if lines else [Exhibit("largest", _CLASSES, where=planned), Exhibit("drain_down")]),
        ),
        data=(
            Exhibit("rates"),
            Exhibit("size_curve", (), (0,), text="The share of the spills that reach each size."),
            Exhibit(
                "size_parameters", ("family", "parameter", "estimate", "lower", "upper"), text=_PARAMETERS
            ),
        ),
        assumptions=("stretches",),
        methods=(*_METHODS, _OUTFLOW_METHOD) if lines else _METHODS,
        limitations=(*_LIMITATIONS, _WITH_PROFILE if lines else _WITHOUT_PROFILE),
        references=(references.FOX, references.PHMSA, *([references.CFR_194] if lines else [])),
    )


def _lines_by_outflow(results: Mapping[str, pd.DataFrame]) -> list[object]:
    """Return the lines that have a profile. The one that can release most comes first."""
    if not len(results.get("outflow", ())):
        return []
    return list(results["outflow"].sort_values("rupture", ascending=False)["line"].unique())
