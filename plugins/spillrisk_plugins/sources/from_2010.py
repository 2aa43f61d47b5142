"""Liquid and gas reports from 2010 on, as raw text or as flagged workbooks."""

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.tables.raw import Texts
from spillrisk_plugins.sources import vocabulary
from spillrisk_plugins.sources.form import Columns, Form, first_given, source

_SHARED = """ONSHORE_STATE_ABBREVIATION OFFSHORE_STATE_ABBREVIATION NAME OPERATOR_ID COMMODITY_RELEASED_TYPE
CAUSE CAUSE_DETAILS RELEASE_TYPE ITEM_INVOLVED SYSTEM_PART_INVOLVED INCIDENT_AREA_TYPE OFF_AREA_ACCIDENT_TYPE
WATER_SUBTYPE ON_OFF_SHORE IGNITE_IND EXPLODE_IND PIPE_DIAMETER ACCIDENT_PSIG INSTALLATION_YEAR PUNCTURE_AXIAL
PUNCTURE_CIRCUM RUPTURE_LENGTH RUPTURE_WIDTH FATAL FATALITY_IND INJURE INJURY_IND PRPTY|TOTAL_COST"""
_WHOLE_FAMILIES = ("equipment failure", "incorrect operation", "material failure")
_STATES = ("ONSHORE_STATE_ABBREVIATION", "OFFSHORE_STATE_ABBREVIATION")
_PLACES = ("WATER_SUBTYPE", "OFF_AREA_ACCIDENT_TYPE", "INCIDENT_AREA_TYPE")


def _cause(form: Form) -> Texts:
    family = form.words("CAUSE", vocabulary.CAUSES)
    detail = first_given(form.words("CAUSE_DETAILS", vocabulary.CAUSES, None), family)
    return np.where(np.isin(family, _WHOLE_FAMILIES), family, detail)


def _people(form: Form, count: str, any_at_all: str) -> Array:
    """The raw files leave the count blank where the report answers "no"."""
    return first_given(form.numbers(count), np.where(form.not_flags(any_at_all).astype(bool), 0, np.nan))


def _shared(form: Form) -> Columns:
    raw = form.raw
    shore = form.words("ON_OFF_SHORE", {"on": "^ON", "off": "^OFF"}, None)
    return {
        "id": form.identifier("REPORT_NUMBER"),
        "date": raw.dates("LOCAL_DATETIME"),
        "state": first_given(*(raw.mapped(header, vocabulary.state_code) for header in _STATES)),
        "operator": raw.texts("NAME"),
        "operator_id": form.operator_id("OPERATOR_ID"),
        "commodity": form.words("COMMODITY_RELEASED_TYPE", vocabulary.COMMODITIES),
        "cause": _cause(form),
        "cause_detail": first_given(raw.texts("CAUSE_DETAILS"), raw.texts("CAUSE")),
        "mode": form.words("RELEASE_TYPE", vocabulary.LEAKS),
        "item": form.words("ITEM_INVOLVED", vocabulary.ITEMS),
        "facility": form.words("SYSTEM_PART_INVOLVED", vocabulary.FACILITIES),
        "setting": first_given(*(form.words(header, vocabulary.SETTINGS, None) for header in _PLACES)),
        "onshore": np.where(pd.isna(shore), np.array(None), shore == "on"),
        "ignited": form.flags("IGNITE_IND"),
        "exploded": form.flags("EXPLODE_IND"),
        "diameter_mm": form.diameter_mm("PIPE_DIAMETER"),
        "pressure_mpa": form.pressure_mpa("ACCIDENT_PSIG"),
        "install_year": form.year("INSTALLATION_YEAR"),
        "hole_length_mm": first_given(form.size_mm("PUNCTURE_AXIAL"), form.size_mm("RUPTURE_LENGTH")),
        "hole_width_mm": first_given(form.size_mm("PUNCTURE_CIRCUM"), form.size_mm("RUPTURE_WIDTH")),
        "fatalities": _people(form, "FATAL", "FATALITY_IND"),
        "injuries": _people(form, "INJURE", "INJURY_IND"),
        "cost_usd": form.numbers("PRPTY|TOTAL_COST", whole=True),
    }


def _liquid(form: Form) -> Columns:
    return {
        **_shared(form),
        "system": form.all_rows("liquid"),
        "volume_m3": form.amount("UNINTENTIONAL_RELEASE_BBLS", "bbl", "m3"),
        "intentional_m3": form.amount("INTENTIONAL_RELEASE_BBLS", "bbl", "m3"),
        "recovered_m3": form.amount("RECOVERED_BBLS", "bbl", "m3"),
    }


def _gas(form: Form) -> Columns:
    return {
        **_shared(form),
        "system": form.words("PIPELINE_FUNCTION", vocabulary.GAS_SYSTEMS, None),
        "line_kind": form.words("PIPELINE_FUNCTION", vocabulary.GAS_LINE_KINDS, None),
        "gas_m3": form.amount("UNINTENTIONAL_RELEASE", "mcf", "gas m3"),
        "location_class": form.location_class("CLASS_LOCATION_TYPE"),
    }


SOURCES = (
    source(
        "phmsa-liquid-2010",
        "PHMSA hazardous liquid accidents, 2010 on",
        "REPORT_NUMBER LOCAL_DATETIME UNINTENTIONAL_RELEASE_BBLS",
        f"{_SHARED} INTENTIONAL_RELEASE_BBLS RECOVERED_BBLS",
        _liquid,
    ),
    source(
        "phmsa-gas-2010",
        "PHMSA gas transmission and gathering incidents, 2010 on",
        "REPORT_NUMBER LOCAL_DATETIME UNINTENTIONAL_RELEASE PIPELINE_FUNCTION ON_OFF_SHORE",
        f"{_SHARED} CLASS_LOCATION_TYPE",
        _gas,
    ),
)
