"""How the rate differs between classes of pipe, such as diameters or decades of construction."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Table, tail_of
from spillrisk.errors import InputError, not_a_choice
from spillrisk.tables.columns import Field
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.rates.poisson import rate_ratio
from spillrisk_plugins.rates.proportions import clopper_pearson

_RECORD = (
    Field("class", "text", required=True),
    Field("count", "integer", filled=True, minimum=0, maximum=1e12),
    Field("exposure", "number", required=True, minimum=0),
)
_NO_CLASS = ("unknown", "not given")


@dataclass(frozen=True)
class Factors:
    factor: Array
    lower: Array
    upper: Array
    least: Array
    most: Array


def rate_factors(record: Table, base: str | None = None, level: float = 0.95) -> pd.DataFrame:
    """Each class's rate over that of a base class, or over the average, with exact limits.

    factor = (count / exposure) / (base count / base exposure). Given the total, a class's count is
    binomial, and the limits are Clopper-Pearson's. A row whose class is blank or "unknown" is left out,
    which is right only if its events are spread over the classes like the rest. least and most are the
    factor if they all fall the one way or the other. Factors for two attributes, such as diameter and age,
    cannot be multiplied unless the attributes are unrelated.

    Args:
        record: A table with the columns class, count and exposure. Rows of one class are added up.
        base: The class to compare with. Blank for the average of all the classes.
        level: The two-sided confidence.

    >>> record = pd.DataFrame({"class": ["small", "large"], "count": [10, 15], "exposure": [2000, 1000]})
    >>> rate_factors(record, "small")["factor"].tolist()
    [1.0, 3.0]
    """
    classes, unknown = _read_record(record)
    counts, exposures = classes.to_numpy().T
    if base is None:
        if not counts.any():
            raise InputError("record has no event of a known class, so there is no rate to compare with.")
        found = over_average(counts, exposures, unknown, level)
    else:
        found = _over_base(counts, exposures, unknown, _find_base(classes, base), level)
    if unknown:
        notes.warn(
            f"{unknown:,.0f} of {unknown + counts.sum():,.0f} events have no class. The factors and their "
            "limits leave them out: the columns least and most show what they could change."
        )
    return pd.DataFrame({"class": classes.index, **vars(found)})


def over_average(counts: Array, exposures: Array, unknown: float, level: float) -> Factors:
    """Return each class's share of the events over its share of the exposure."""
    total, share = counts.sum(), exposures / exposures.sum()
    lower, upper = clopper_pearson(counts, np.full_like(counts, total), tail_of(level))
    least, most = counts / (total + unknown), (counts + unknown) / (total + unknown)
    return Factors(counts / total / share, lower / share, upper / share, least / share, most / share)


def pooled_factor(counts: Array, exposures: Array) -> tuple[Array, Array]:
    """Return each class's factor over the average for use in a forecast, and its relative variance.

    One event is added to those seen and to those expected, which pulls a class with few events toward 1.
    A class with none then gets a small factor, and never 0.
    """
    expected = counts.sum() * exposures / exposures.sum()
    return (counts + 1) / (expected + 1), 1 / (counts + 1)


def _over_base(counts: Array, exposures: Array, unknown: float, base: int, level: float) -> Factors:
    ratio = rate_ratio(counts, exposures, counts[base], exposures[base], level)
    scale = exposures[base] / exposures
    least, most = scale * counts / (counts[base] + unknown), scale * (counts + unknown) / counts[base]
    is_base = np.arange(len(counts)) == base
    return Factors(
        *(np.where(is_base, 1.0, each) for each in (ratio.ratio, ratio.lower, ratio.upper, least, most))
    )


def _read_record(record: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """Return the count and exposure of each class, and the number of events with none."""
    rows = read_frame(record, _RECORD, "record")
    known = rows["class"].notna() & ~rows["class"].str.lower().isin(_NO_CLASS)
    if (blank := known & rows["exposure"].isna()).any():
        raise InputError(f"record, row {blank.idxmax()} (exposure): it is blank. Fill it in.")
    classes = rows[known].groupby("class", sort=False)[["count", "exposure"]].sum()
    if len(classes) < 2:
        raise InputError(f"record must hold at least 2 classes, not {len(classes)}.")
    if (empty := classes["exposure"] == 0).any():
        raise InputError(f"record: the class {empty.idxmax()!r} has no exposure. Fill that in, or delete it.")
    return classes, float(rows.loc[~known, "count"].sum())


def _find_base(classes: pd.DataFrame, base: str) -> int:
    fits = classes.index.str.lower() == str(base).strip().lower()
    if not fits.any():
        raise not_a_choice("base", str(base), classes.index)
    at = int(fits.argmax())
    if not classes["count"].iloc[at]:
        raise InputError(f"base: {base!r} has no event, so nothing can be compared with it. Choose another.")
    return at
