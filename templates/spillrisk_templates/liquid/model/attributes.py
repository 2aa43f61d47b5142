"""What the line's diameter and year of construction do to its rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.rates.factors import over_average, pooled_factor
from spillrisk_templates.common.record import Record, weights
from spillrisk_templates.liquid.model.history import History, Listed
from spillrisk_templates.liquid.model.sizes import Size


@dataclass(frozen=True)
class Attribute:
    setting: str
    words: str
    of_incidents: str
    of_exposure: str
    edges: tuple[float, ...]
    classes: tuple[str, ...]

    def classify(self, values: "pd.Series[float]") -> "pd.Series[float]":
        """Return each value's place in `classes`. A diameter or year of 0 is not known."""
        return pd.Series(np.digitize(values, self.edges), values.index).where(values > 0)


ATTRIBUTES = (
    # The edges lie between nominal sizes, so an outside diameter falls in its own class.
    Attribute(
        "diameter",
        "diameter",
        "diameter_mm",
        "diameter_mm",
        (13 * 25.4, 21 * 25.4),
        ("up to 12 inches", "14 to 20 inches", "22 inches or more"),
    ),
    Attribute(
        "install_year",
        "year of construction",
        "install_year",
        "install_decade",
        (1950, 1970, 2010),
        ("before 1950", "1950 to 1969", "1970 to 2009", "2010 or later"),
    ),
)
_MOST_LACKING = 0.5


@dataclass(frozen=True)
class Evidence:
    """The spills from the pipe itself, and the mileage, in the years whose mileage gives an attribute."""

    attribute: Attribute
    own_class: int
    km_years: "pd.Series[float]"
    """By class, for those that have some."""
    spills: pd.DataFrame
    """With the columns size_m3, `kind` (the class, or blank) and `of_pipe`."""


def given_attributes(inputs: Inputs) -> list[Attribute]:
    return [attribute for attribute in ATTRIBUTES if inputs[attribute.setting] is not None]


def rate_factors(inputs: Inputs, history: History, sizes: list[Size], key: Size) -> pd.DataFrame:
    """Return each class's factor, for the attributes that are given. `applied` marks the one that is used."""
    tables = []
    for attribute in given_attributes(inputs):
        evidence = _evidence(inputs, history.record, attribute) if isinstance(history, Listed) else None
        if evidence is None:
            _warn_unused(attribute, f"the record has no mileage by {attribute.words} for pipe like yours")
            continue
        tables += [_factors(evidence, size, inputs["level"], size.label == key.label) for size in sizes]
    tables = [table for table in tables if len(table)]
    if not tables:
        return pd.DataFrame()
    table = pd.concat(tables, ignore_index=True)
    # Large pipe is also newer pipe, and no mileage is split by both. Their product would count that twice.
    higher = table[table["is_own"]].groupby("size")["multiplier"].idxmax()
    applied = np.where(table.index.isin(higher), "applied", "not applied")
    return table.assign(applied=pd.Series(applied).where(table["is_own"]))


def _evidence(inputs: Inputs, record: Record, attribute: Attribute) -> Evidence | None:
    exposure = record.exposure_by(attribute.of_exposure)
    km_years = exposure["length_km"].groupby(attribute.classify(exposure[attribute.of_exposure])).sum()
    km_years, own = km_years[km_years > 0], int(np.digitize(inputs[attribute.setting], attribute.edges))
    if len(km_years) < 2 or own not in km_years.index or not record.follows_filters:
        return None
    incidents = record.incidents[record.incidents["year"].isin(exposure["year"].unique())]
    # A report on a pump or a valve gives that item's size and year, not the line's.
    of_pipe = pd.Series(True, incidents.index)
    for column, values in (("facility", ["line"]), ("item", ["pipe", "weld"])):
        if incidents[column].notna().any():
            of_pipe &= incidents[column].isin(values)
    kinds = attribute.classify(incidents[attribute.of_incidents])
    spills = incidents[["size_m3"]].assign(kind=kinds.where(kinds.isin(km_years.index)), of_pipe=of_pipe)
    return Evidence(attribute, own, km_years, spills)


def _factors(evidence: Evidence, size: Size, level: float, is_key: bool) -> pd.DataFrame:
    attribute, km_years = evidence.attribute, np.asarray(evidence.km_years, np.float64)
    spills = evidence.spills[size.reached_by(evidence.spills["size_m3"])]
    kinds = spills.loc[spills["of_pipe"], "kind"]
    counts = kinds.value_counts().reindex(evidence.km_years.index, fill_value=0).to_numpy(dtype=np.float64)
    lacking = int(kinds.isna().sum())
    if not counts.any() or lacking > _MOST_LACKING * len(kinds):
        if is_key:
            _warn_unused(
                attribute, f"only {kinds.count():,} of {len(kinds):,} such spills from pipe give one"
            )
        return pd.DataFrame()
    if is_key and lacking:
        report = notes.warn if lacking > weights.MATERIAL * len(kinds) else notes.note
        report(
            f"{lacking:,} of {len(kinds):,} such spills from pipe give no {attribute.words}. The factor "
            "takes them to be like the rest, which may not be so. Rate factors shows what they could change."
        )
    factor, variance = pooled_factor(counts, km_years)
    pipe_share = len(kinds) / len(spills)
    multiplier = 1 - pipe_share + pipe_share * factor
    return pd.DataFrame(
        {
            "size": size.label,
            "threshold": size.value,
            "attribute": attribute.words,
            "class": [attribute.classes[int(at)] for at in evidence.km_years.index],
            "count": counts,
            "km_years": km_years,
            **vars(over_average(counts, km_years, lacking, level)),
            "lacking": lacking,
            "pipe_share": pipe_share,
            "multiplier": multiplier,
            "variance": variance * (pipe_share * factor / multiplier) ** 2,
            "is_own": evidence.km_years.index == evidence.own_class,
        }
    )


def _warn_unused(attribute: Attribute, reason: str) -> None:
    notes.warn(
        f"The line's {attribute.words} changes nothing in the answer, because {reason}. It needs incidents "
        f"with {attribute.of_incidents} and mileage with {attribute.of_exposure}, as in PHMSA's annual "
        "reports.",
        weights.MOVES_THE_ANSWER,
    )
