"""The tables of hole sizes, for one commodity at a time."""

import numpy as np
import pandas as pd

from spillrisk_plugins import rates, sizes
from spillrisk_plugins.sizes.observed_tail import OBSERVED_WITH_TAIL
from spillrisk_templates.common import fits
from spillrisk_templates.common.classes import Edges, between, is_over
from spillrisk_templates.puncture.model import yi
from spillrisk_templates.puncture.model.holes import Holes

TOO_FEW = "too few holes to fit"
REJECTED = "test: fit rejected"
_YI_FAMILIES = ("lognormal", "weibull")
_DIAMETERS_MM = np.logspace(0, 4, 41)


def headline(holes: Holes) -> pd.DataFrame:
    large = np.array([holes.inputs["large_hole_mm"]])
    band = holes.between(large, np.array([np.inf]))
    return pd.DataFrame(
        {
            "commodity": holes.commodity,
            "holes": holes.n,
            "observed": is_over(holes.diameters, large[0]).mean(),
            "large_hole": band.estimate,
            "lower": band.lower,
            "upper": band.upper,
            "published": yi.exceed(holes.commodity, large),
        }
    )


def by_class(holes: Holes) -> pd.DataFrame:
    edges = Edges.of(holes.inputs, "hole_classes_mm")
    counts = edges.add_up(holes.diameters)
    observed = rates.proportion(counts, holes.n, level=holes.inputs["level"])
    band = holes.between(np.append(0, edges.sizes), np.append(edges.sizes, np.inf))
    return edges.table().assign(
        probability=band.estimate,
        lower=band.lower,
        upper=band.upper,
        frequency=band.estimate * (holes.inputs["hole_rate"] or np.nan),
        holes=counts,
        observed=observed.proportion,
        observed_lower=observed.lower,
        observed_upper=observed.upper,
        published=between(yi.exceed(holes.commodity, edges.sizes)),
    )


def of_commodity(holes: Holes) -> dict[str, pd.DataFrame]:
    """Return the commodity's rows of each result that has any."""
    row: dict[str, object] = {
        "holes": holes.n,
        "median_mm": np.median(holes.diameters),
        "largest_mm": holes.diameters.max(),
        "full_bore": holes.full_bore,
        "rule": TOO_FEW,
        "ks": np.nan,
        "ks_critical": np.nan,
        "ks_p_value": np.nan,
        "model": None,
    }
    results = {"hole_classes": by_class(holes)}
    if holes.sample and holes.uncertainty:
        level, seed = holes.inputs["level"], holes.inputs["seed"]
        ranking = fits.ranking_table(holes.sample, seed)
        row |= _of_model(holes, ranking)
        resamples = holes.inputs["resamples"] if holes.is_small else 0
        families = dict.fromkeys((holes.fit.model.family.name, *_YI_FAMILIES) if holes.fit else _YI_FAMILIES)
        results |= {
            "size_fits": ranking,
            "size_curve": fits.curve_table(holes.sample, holes.uncertainty, level),
            "size_parameters": pd.concat(
                fits.parameter_table(sizes.fit(holes.sample, family), level, seed, resamples)
                for family in families
            ),
        }
    results["commodities"] = pd.DataFrame([row])
    return {name: table.assign(commodity=holes.commodity) for name, table in results.items()}


def _of_model(holes: Holes, ranking: pd.DataFrame) -> dict[str, object]:
    if holes.fit is None:
        has_tail = isinstance(holes.model, sizes.ObservedWithTail)
        return {"rule": "not needed", "model": OBSERVED_WITH_TAIL if has_tail else "observed"}
    chosen = ranking[ranking["family"] == holes.fit.model.family.name].iloc[0]
    tested = "test: fit accepted" if chosen["ks"] <= chosen["ks_critical"] else REJECTED
    figures = {name: chosen[name] for name in ("ks", "ks_critical", "ks_p_value", "model")}
    return figures | {"rule": "bootstrap" if holes.is_small else tested}


def curves(commodities: list[Holes]) -> pd.DataFrame:
    """Return each fitted curve beside the published one, and the published ones that have no fit."""
    models = {holes.commodity: holes.model for holes in commodities if holes.model}
    return pd.concat(
        pd.DataFrame(
            {
                "commodity": name,
                "diameter_mm": _DIAMETERS_MM,
                "fitted": models[name].cdf(_DIAMETERS_MM) if name in models else np.nan,
                "published": 1 - yi.exceed(name, _DIAMETERS_MM),
            }
        )
        for name in models | yi.LOGNORMALS
    )
