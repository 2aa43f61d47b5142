"""The incident files of the Canada Energy Regulator (CER).

One column holds the volume of every substance: liquid, gas, and what is not the line's product at all. The
files also list fires and injuries in which nothing was released. One export is in French.
"""

import re
from fractions import Fraction

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes, units
from spillrisk.arrays import Array, Mask
from spillrisk.hookspecs import Source
from spillrisk.tables.raw import RawTable, Texts
from spillrisk.tables.schema import INCIDENTS
from spillrisk.tables.texts import choice_of, with_own_words
from spillrisk.tables.values.cells import NO_VALUE
from spillrisk_plugins.sources.form import Columns, Form, first_given
from spillrisk_plugins.sources.vocabulary import Vocabulary

_ID = "Incident Number|Incidents"
_DATE = "Reported Date|Date/année du signalement"
_VOLUME = (
    "Approximate Volume Released (m3)|Approximate Volume Released|ApproximateVolumeM3|Volume approx. rejeté"
)
_SUBSTANCE = "Substance|SubstanceName_EN"
_PHASE = "Release Type|ReleaseType_EN|Type de rejet"
_TYPES = "Incident Types|IncidentType_EN_LIST|Type d’incident"
_PROVINCE = "Province|ProvinceName_EN|Provinces"
_COMPANY = "Company|CompanyName_EN|Société"
_FAMILY = "What happened category|WhatHappened_EN_LIST|What happened|Ce qui s’est passé"
_DETAIL = "Detailed what happened"
_CARRIED = "Substance carried"
_KIND = "Pipeline or Facility Type"
_EQUIPMENT = "Equipment or component involved"
_SIZE = "Nominal pipe size"
_PRESSURE = "Actual operating pressure at time of failure (kPa)"
_INSTALLED = "Year of installation"
_DEATHS, _INJURIES = "Number of fatalities", "Number of individuals injured"

_COMMODITY = next(field for field in INCIDENTS.fields if field.name == "commodity")
_NOT_PRODUCT = (
    r"WATER|AMINE|SULPHUR|SULPHIDE|GLYCOL|DRILLING|ODOURANT|POTASSIUM|SLURRY|(LUBE|WASTE|HYDRAULIC) "
    r"|^EAU|^HUILE"
)
_FRENCH_BLANKS = ("N'EST PAS APPLICABLE", "SANS OBJET", "NON DISPONIBLE", "NON FOURNI", "À DÉTERMINER")
_FRENCH_SUBSTANCES: Vocabulary = {
    "HVL": r"^LIQUIDES DE GAZ|HPV",
    "natural gas": r"^GAZ (NATUREL|COMBUSTIBLE)",
    "crude oil": r"^PÉTROLE BRUT",
    "refined product": r"^ESSENCE|^CARBUR",
}
_SYSTEMS: Vocabulary = {"liquid": r"CRUDE|REFINED|NGL|LIQUID", "gas": r"^NATURAL GAS"}
_CAUSES: Vocabulary = {
    "external corrosion": r"EXTERNAL MATERIAL LOSS",
    "internal corrosion": r"INTERNAL MATERIAL LOSS",
    "previously damaged pipe": r"MECHANICAL DAMAGE DELAYED",
    "third-party excavation": r"EXTERNAL INTERFERENCE, THIRD PARTY",
    "first- and second-party excavation": r"EXTERNAL INTERFERENCE, COMPANY",
    "material failure": r"MECHANISM, (CRACKING|MATERIAL OR MANUFACTURING|CONSTRUCTION)",
    "earth movement": r"SLOPE MOVEMENT|LANDSLIDE",
}
_FAMILIES: Vocabulary = {
    "unspecified corrosion": r"^CORROSION",
    "material failure": r"^DEFECT|^DÉFECT",
    "equipment failure": r"^EQUIPMENT|^DÉFAILLANCE",
    "incorrect operation": r"^INCORRECT|^ERREUR",
    "natural force": r"^NATURAL|^FORCES",
}
_FACILITIES: Vocabulary = {"line": r"^PIPELINE", "station": r"^STATION", "tank farm": r"^STORAGE, TANK"}
_ITEMS: Vocabulary = {
    "weld": r"^[^;]*GIRTH WELD",
    "pipe": r"^PIPELINE, PIPE\b",
    "valve": r"^[^;]*, VALVE",
    "pump": r"^[^;]*, (PUMP|COMPRESSOR)\b",
    "tank": r"^[^;]*, TANK",
}


def _says(form: Form, header: str, pattern: str) -> Mask:
    says: Mask = form.words(header, {"yes": pattern}) == "yes"
    return says


def _known(values: Mask, where: Mask) -> Texts:
    return np.where(where, values, np.array(None))


def _commodity(form: Form) -> tuple[Texts, Mask]:
    """Return each row's commodity, or its own word if that is not known; and where the user gave it."""
    own, mapped = with_own_words(form.raw, _COMMODITY, _SUBSTANCE)
    choose = choice_of(_COMMODITY)
    commodity = first_given(
        own.mapped(_SUBSTANCE, choose),
        Form(own).words(_SUBSTANCE, _FRENCH_SUBSTANCES, None),
        own.texts(_SUBSTANCE),
    )
    by_user = np.full(len(own), False) if mapped is None else pd.notna(mapped)
    # The regulator keeps condensate apart from crude oil.
    return np.where(_says(form, _SUBSTANCE, "^CONDENSAT") & ~by_user, "other", commodity), by_user


def _inches(text: str) -> float | None:
    size = re.fullmatch(r"(?:NPS)?\s*(\d+[ -])?(\d+(?:\.\d+|/[1-9]\d*)?)", text, re.IGNORECASE)
    return float(int((size[1] or "0 ")[:-1]) + Fraction(size[2])) if size else None


def _people(form: Form, count: str, incident_type: str) -> Array:
    none = pd.notna(form.raw.texts(_TYPES)) & ~_says(form, _TYPES, incident_type)
    return first_given(form.numbers(count), np.where(none, 0, np.nan))


def _releases(form: Form) -> Columns:
    """Sort the volumes into liquid, gas and neither."""
    raw = form.raw
    commodity, by_user = _commodity(form)
    volume = form.numbers(_VOLUME)
    is_named = np.isin(commodity, list(_COMMODITY.choices)) & (commodity != "other")  # type: ignore[arg-type]
    foreign = (_says(form, _SUBSTANCE, _NOT_PRODUCT) | _says(form, _PHASE, "^MISC|^DIVERS")) & pd.notna(
        commodity
    )
    foreign &= ~is_named & ~by_user
    released = pd.notna(commodity) | pd.notna(volume) | _says(form, _TYPES, "RELEASE|DÉVERSEMENT")
    # Propane and its like have the release type "Gas" too, but are carried and measured as liquids.
    is_gas = (commodity == "natural gas") | (_says(form, _PHASE, "^GA[SZ]") & ~is_named & ~foreign)
    is_liquid = (is_named | _says(form, _PHASE, "^LIQUID")) & ~is_gas & ~foreign
    carried = form.words(_CARRIED, _SYSTEMS, None)
    gas_system = np.where(_says(form, _KIND, "GATHERING"), "gas gathering", "gas transmission")
    system = np.where(
        is_gas | (~is_liquid & (carried == "gas")), gas_system, np.where(is_liquid, "liquid", carried)
    )
    for rows, outcome in (
        (~released, "nothing released"),
        (foreign, "a substance that is not the line's product"),
    ):
        if rows.any():
            notes.count_rows(raw.name, rows.sum(), f"kept, with {outcome}: product_released is no")
    return {
        "system": system,
        "commodity": np.where(by_user, raw.texts(_SUBSTANCE), np.where(foreign, "other", commodity)),
        "volume_m3": np.where(is_gas | foreign, np.nan, volume),
        "gas_m3": np.where(is_gas, volume, np.nan),
        "product_released": released & ~foreign,
    }


def _dates(raw: RawTable) -> NDArray[np.datetime64]:
    header = raw.chosen("date", _DATE)
    if header == _DATE:
        notes.note(
            f"{raw.name}: the date is the day on which the incident was reported ('Reported Date'). "
            'To use another column, give --column date="HEADER".'
        )
    return raw.dates(header)


def _incidents(raw: RawTable) -> Columns:
    form = Form(raw.with_missing({*NO_VALUE, *_FRENCH_BLANKS}))
    raw, releases = form.raw, _releases(form)
    has_types = pd.notna(raw.texts(_TYPES))
    mode = np.where(form.flags("Rupture").astype(bool), "rupture", "leak")
    kind = form.words(
        _KIND, {"transmission system": "TRANSMISSION", "distribution system": "DISTRIBUTION"}, None
    )
    return {
        **releases,
        "id": raw.texts(_ID),
        "date": _dates(raw),
        "state": raw.texts(_PROVINCE),
        "operator": raw.texts(_COMPANY),
        "line_kind": np.where(releases["system"] == "gas transmission", kind, np.array(None)),
        "cause": first_given(form.words(_DETAIL, _CAUSES, None), form.words(_FAMILY, _FAMILIES)),
        "cause_detail": raw.texts(_FAMILY),
        "mode": _known(mode, releases["product_released"] & pd.notna(form.flags("Rupture"))),
        "item": form.words(_EQUIPMENT, _ITEMS),
        "facility": form.words(_EQUIPMENT, _FACILITIES),
        "ignited": _known(_says(form, _TYPES, "FIRE|INCENDIE|EXPLOSION"), has_types),
        "exploded": _known(_says(form, _TYPES, "EXPLOSION"), has_types),
        "diameter_mm": units.convert(raw.mapped(_SIZE, _inches).astype(float), "in", "mm"),
        "pressure_mpa": form.amount(_PRESSURE, "kPa", "MPa"),
        "install_year": form.year(_INSTALLED),
        "fatalities": _people(form, _DEATHS, "FATALITY|DÉCÈS"),
        "injuries": _people(form, _INJURIES, "INJURY|BLESSURE"),
    }


SOURCES = (
    Source(
        "cer-incidents",
        "Canada Energy Regulator incidents",
        "incidents",
        (_ID, _DATE, _VOLUME, _SUBSTANCE, _PHASE),
        (
            *(_TYPES, _PROVINCE, _COMPANY, _FAMILY, _DETAIL, _CARRIED, _KIND, _EQUIPMENT, "Rupture"),
            *(_SIZE, _PRESSURE, _INSTALLED, _DEATHS, _INJURIES),
        ),
        _incidents,
        open_fields=("date",),
    ),
)
