"""The gas study: from ruptures to the risk to people along a route (Lam 2015)."""

from collections.abc import Mapping

import pandas as pd

from spillrisk import hookimpl
from spillrisk.study.inputs import Inputs
from spillrisk.study.maps import Map
from spillrisk.study.spec import Study
from spillrisk_templates.gas.audit import AUDIT
from spillrisk_templates.gas.example import example
from spillrisk_templates.gas.inputs import SETTINGS, TABLES
from spillrisk_templates.gas.report import outline
from spillrisk_templates.gas.results import RESULTS, compute


def _map_layers(inputs: Inputs, _results: Mapping[str, pd.DataFrame]) -> Map:
    from spillrisk_templates.gas.results.map_layers import map_layers

    return map_layers(inputs)


STUDY = Study(
    "gas",
    "Gas pipeline: risk to people along a route",
    "The individual and societal risk of a natural gas, hydrogen or CO2 line against your criteria, with "
    "contours, and what each measure would change.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="comparison",
    main_chart="plan",
    legacy_main_chart="fn_curve",
    audit=AUDIT,
    map_layers=_map_layers,
    outline=outline,
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
