"""Liquid and gas reports of 2002 to 2009, as raw text or as flagged workbooks."""

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.arrays import Array
from spillrisk.errors import located
from spillrisk_plugins.sources import vocabulary
from spillrisk_plugins.sources.form import Columns, Form, first_given, source

_COMMODITY = "CLASS_TXT|CLASS_TEXT"
_UNIT = "SPUNIT_TXT|SPUNIT_TEXT"
_RELEASE = "LRTYPE_TXT|LRTYPE_TEXT"
_LEAK = "LEAK_TXT|LEAK_TEXT"
_PLACE = "LOCLK_TXT|LOCLK_TEXT"
_SHORE = "OFFSHORE|OFFSHORE_TEXT"
_PART = "SYSPRT_TXT|SYSPRT_TEXT"
_ITEM = "FAIL_OC_TXT|FAIL_OC_TEXT"
# In the raw files CAUSE is a code, so it comes last.
_FAMILY = "GEN_CAUSE_TXT|GEN_CAUSE_TEXT|CAUSE_TEXT|CAUSE"
_DETAIL = "CAUSE_DETAILS_TEXT|CAUSE_DETAILS|CAUSE_TXT"
_SHARED = f"""ACSTATE OFFST NAME OPERATOR_ID {_FAMILY} {_DETAIL} {_RELEASE} {_LEAK} {_PLACE} {_SHORE} IGNITE
EXPLO NPS INC_PRS PRTYR PUNC_DIAM RUPLN FATAL INJURE PRPTY|TOTAL_COST"""


def _shared(form: Form) -> Columns:
    raw = form.raw
    release = form.words(_RELEASE, vocabulary.LEAKS)
    punctured = (release == "leak") & (form.words(_LEAK, vocabulary.LEAKS) == "puncture")
    return {
        "id": form.identifier("RPTID"),
        "date": raw.dates("IDATE"),
        "state": first_given(*(raw.mapped(header, vocabulary.state_code) for header in ("ACSTATE", "OFFST"))),
        "operator": raw.texts("NAME"),
        "operator_id": form.operator_id("OPERATOR_ID"),
        # The short form, for small spills, gives only the family of the cause.
        "cause": first_given(form.words(_DETAIL, vocabulary.CAUSES), form.words(_FAMILY, vocabulary.CAUSES)),
        "cause_detail": first_given(raw.texts(_DETAIL), raw.texts(_FAMILY)),
        "mode": np.where(punctured, "puncture", release),
        "setting": form.words(_PLACE, vocabulary.SETTINGS, None),
        "onshore": form.onshore(_SHORE),
        "ignited": form.flags("IGNITE"),
        "exploded": form.flags("EXPLO"),
        "diameter_mm": form.diameter_mm("NPS"),
        "pressure_mpa": form.pressure_mpa("INC_PRS"),
        "install_year": form.year("PRTYR"),
        # These forms ask for one dimension of a hole, so its width stays unknown.
        "hole_length_mm": first_given(form.size_mm("PUNC_DIAM"), form.size_mm("RUPLN")),
        "fatalities": form.numbers("FATAL"),
        "injuries": form.numbers("INJURE"),
        "cost_usd": form.numbers("PRPTY|TOTAL_COST", whole=True),
    }


def _volume_m3(form: Form, header: str) -> Array:
    loss, written = form.numbers(header), form.raw.texts(_UNIT)
    # The flagged workbooks write 0, with no unit, where the report gives no loss.
    flagged = form.raw.position("SPUNIT_TXT") is None
    volume = np.where((loss == 0) & (not flagged), 0, np.nan)
    for unit in filter(None, dict.fromkeys(written)):
        rows = written == unit
        with located(form.raw.where(int(np.argmax(rows)), _UNIT)):
            volume[rows] = units.convert(loss[rows], unit, "m3")
    if header == "LOSS" and (no_unit := (loss > 0) & pd.isna(written)).any():
        notes.warn(
            f"{form.raw.where(int(np.argmax(no_unit)), _UNIT)}: {no_unit.sum():,} reports do not say whether "
            "the loss is in barrels or gallons, so their volume is unknown.",
            2,
        )
    return volume


def _liquid(form: Form) -> Columns:
    return {
        **_shared(form),
        "system": form.all_rows("liquid"),
        "commodity": first_given(
            form.words(_COMMODITY, vocabulary.COMMODITIES), form.words("COMM", vocabulary.PRODUCTS_BY_NAME)
        ),
        "volume_m3": _volume_m3(form, "LOSS"),
        "recovered_m3": _volume_m3(form, "RECOV"),
        "item": form.words(_ITEM, vocabulary.ITEMS),
        # The form has one box for stations and for the piping of tank farms; it counts as a station.
        "facility": form.words(_PART, vocabulary.FACILITIES),
    }


def _gas(form: Form) -> Columns:
    return {
        **_shared(form),
        "system": form.words("TYSYS_TEXT", vocabulary.GAS_SYSTEMS, None),
        "line_kind": form.words("TYSYS_TEXT", vocabulary.GAS_LINE_KINDS, None),
        "commodity": form.all_rows("natural gas"),
        "item": form.words("PRTFL_TEXT", vocabulary.ITEMS),
        "facility": form.words("PRTSY_TEXT", vocabulary.FACILITIES),
        "location_class": form.location_class("CLASS"),
    }


SOURCES = (
    source(
        "phmsa-liquid-2002",
        "PHMSA hazardous liquid accidents, 2002 to 2009",
        f"RPTID IDATE LOSS {_UNIT}",
        f"{_SHARED} {_COMMODITY} COMM RECOV {_ITEM} {_PART}",
        _liquid,
    ),
    source(
        "phmsa-gas-2002",
        "PHMSA gas transmission and gathering incidents, 2002 to 2009",
        f"RPTID IDATE TYSYS_TEXT LRTYPE_TEXT {_SHORE}",
        f"{_SHARED} PRTFL_TEXT PRTSY_TEXT CLASS",
        _gas,
    ),
)
