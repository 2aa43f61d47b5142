"""The cases to take to a dispersion study: a hole for each class, and the rupture apart."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.release import discharge
from spillrisk_templates.common.classes import Edges, between, is_over
from spillrisk_templates.puncture.inputs import PUBLISHED
from spillrisk_templates.puncture.model import yi
from spillrisk_templates.puncture.model.holes import Holes, check_model

RUPTURE = "Rupture"
_OPEN_ENDS = 2


@dataclass(frozen=True)
class SizeBasis:
    words: str
    exceed: Callable[[Array], Array]
    holes: Holes | None = None
    """None for a published curve."""


@dataclass(frozen=True)
class ReleaseCases:
    table: pd.DataFrame
    """A row for each hole class, then the rupture."""
    basis: SizeBasis | None


def release_cases(inputs: Inputs, commodities: list[Holes]) -> ReleaseCases | None:
    """Return None if the user has named no fluid."""
    if inputs["fluid"] is None:
        if any(inputs[name] for name in ("pressure_mpa", "diameter_mm", "rupture_rate", "hole_sizes_from")):
            notes.warn("No release cases are listed, because fluid is blank. Choose it on Scenario.", rank=3)
        return None
    for name in ("pressure_mpa", "diameter_mm"):
        if inputs[name] is None:
            raise inputs.fault(
                name, "it is blank, and the release cases need it. Fill it in, or clear fluid."
            )
    bore, edges = inputs["diameter_mm"], Edges.of(inputs, "hole_classes_mm").sizes
    edges = edges[is_over(-edges, -bore)]
    basis = _size_basis(inputs, commodities)
    if basis and basis.holes:
        check_model(basis.holes, edges)
    shares = between(basis.exceed(edges)) if basis else np.full(len(edges) + 1, np.nan)
    holes = np.append(edges, bore)
    with located("Release cases"):
        flows = discharge(
            inputs["fluid"], inputs["pressure_mpa"], inputs["temperature_c"], holes, inputs["coefficient"]
        ).kg_s
    _warn_of_blank_rates(inputs)
    table = pd.DataFrame(
        {
            "event": [*(f"Hole of {size:.6g} mm" for size in holes), RUPTURE],
            "frequency": [*shares * (inputs["hole_rate"] or np.nan), inputs["rupture_rate"] or np.nan],
            "size_class": [
                *Edges(holes).table()["size_class"][: len(edges)],
                _last_class(edges),
                "both ends",
            ],
            "share": [*shares, np.nan],
            "hole_mm": [*holes, bore],
            "kg_s": [*flows, _OPEN_ENDS * flows[-1]],
        }
    )
    return ReleaseCases(table, basis)


def _last_class(edges: Array) -> str:
    return f"over {edges[-1]:,.10g}" if len(edges) else "any"


def _size_basis(inputs: Inputs, commodities: list[Holes]) -> SizeBasis | None:
    fluid, chosen = inputs["fluid"], inputs["hole_sizes_from"]
    own = {holes.commodity: holes for holes in commodities if holes.model and not holes.simulated}
    if chosen is None and fluid not in own and fluid not in yi.LOGNORMALS:
        notes.warn(
            f"The holes have no frequencies, because there is no record of hole sizes for {fluid}. To borrow "
            "those of another commodity, choose it in hole_sizes_from.",
            rank=3,
        )
        return None
    chosen = chosen or (fluid if fluid in own else f"{PUBLISHED} {fluid}")
    commodity = chosen.removeprefix(f"{PUBLISHED} ")
    if commodity != fluid:
        notes.warn(f"The hole sizes are borrowed from {commodity} lines, and the fluid is {fluid}.", rank=2)
    if commodity != chosen:
        return SizeBasis(f"the {commodity} curve of Yi et al. (2023)", partial(yi.exceed, commodity))
    if (holes := own.get(commodity)) is None or holes.model is None:
        raise inputs.fault(
            "hole_sizes_from",
            f"the Incidents table has too few real {commodity} holes that are not ruptures. Add some, or "
            "choose a published curve.",
        )
    return SizeBasis(f"your {holes.n:,} {commodity} holes", holes.model.sf, holes)


def _warn_of_blank_rates(inputs: Inputs) -> None:
    for name, cases in (("hole_rate", "The holes have"), ("rupture_rate", "The rupture has")):
        if inputs[name] is None:
            notes.warn(f"{cases} no frequency on Release cases. Type {name} on Scenario.", rank=3)
