"""What the puncture study's report holds."""

from collections.abc import Mapping

import pandas as pd

from spillrisk.study.alternatives import BASE_CASE
from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk_templates.common import references

_LARGE = ("commodity", "holes", "observed", "large_hole", "lower", "upper", "published")
_CLASSES = ("commodity", "size_class", "probability", "lower", "upper", "frequency", "holes", "observed")
_COMMODITIES = ("commodity", "holes", "median_mm", "largest_mm", "full_bore", "rule", "ks_p_value")
_FITS = ("commodity", "family", "n", "aic", "ks", "ks_p_value", "p_value", "note")
_PARAMETERS = ("commodity", "family", "parameter", "estimate", "lower", "upper")

_CALIBRATED = "The fitted parameters, with confidence limits that also hold for small samples."
_HEADLINE = "The chance that a measured hole is over {large}."
_METHODS = (
    "The method follows Yi et al. (2023). Each hole is taken as an ellipse with the reported length and "
    "width, and is given an equivalent diameter. Each commodity's size model is a distribution fitted by "
    "maximum likelihood, or is made from the observed diameters themselves. It gives the chance of each "
    "class of hole. The observed shares stand beside it, and need no model.",
)
_DISCHARGE_METHOD = (
    "The flow from a hole is that of the homogeneous equilibrium model: the fluid expands without friction "
    "or heat, and its liquid and vapour move together. The fluid's properties come from the CoolProp library."
)
_LIMITATIONS = (
    "The chances describe holes that were measured, and not all failures. Pinhole leaks are seldom measured. "
    "Multiply the chances only by the rate of failures of the same kind.",
    "A long rupture can be wider than its pipe. Read a class above the bore as a full-bore rupture.",
    "The confidence intervals of a fitted model assume that it has the right shape. Where it fits poorly, "
    "use the observed shares.",
    "The published curves are for comparison only. They rest on other data, and this study does not "
    "reproduce them.",
)
_OF_FLOW = (
    "Each flow is the initial one. It falls as the line empties. The study does not model where the fluid "
    "goes, or what harm it does."
)


def outline(_inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> Outline:
    has_cases = bool(len(results.get("release_cases", ())))
    return Outline(
        headline=Exhibit(
            "comparison", _LARGE, where={"case": BASE_CASE}, title="Main results", text=_HEADLINE
        ),
        results=(
            Exhibit("hole_classes", _CLASSES, most_rows=36),
            Exhibit("release_cases", most_rows=20),
            Exhibit("curves", ()),
            Exhibit("size_curve", ()),
            Exhibit("size_fits", _FITS, most_rows=5, for_each="commodity"),
            Exhibit("size_parameters", _PARAMETERS, most_rows=4, for_each="commodity", text=_CALIBRATED),
        ),
        data=(Exhibit("commodities", _COMMODITIES),),
        assumptions=(),
        methods=(*_METHODS, _DISCHARGE_METHOD) if has_cases else _METHODS,
        limitations=(*_LIMITATIONS, _OF_FLOW) if has_cases else _LIMITATIONS,
        references=(references.YI,),
    )
