"""Liquid accident reports on the two forms before 2002. They often write 0 for a value not given."""

import numpy as np

from spillrisk.tables.raw import Texts
from spillrisk_plugins.sources import vocabulary
from spillrisk_plugins.sources.form import Columns, Form, first_given, no_zeros, source

_CAUSE_1986 = "CAUS|CAUSE"
_CORROSION_1986 = "CORLC|CORLC_TEXT"
_SHORE_1986 = "OFFSHORE|OFFSHORE_TEXT"
_FORCE_1986 = "CAULK|CAULK_TEXT"


def _cause(form: Form, family: str, corrosion: str) -> Texts:
    cause = form.words(family, vocabulary.CAUSES)
    side = first_given(form.words(corrosion, vocabulary.CAUSES, None), cause)
    return np.where(cause == "unspecified corrosion", side, cause)


def _before_1986(form: Form) -> Columns:
    raw = form.raw
    days = raw.dates("ACCIDENT_DATE")
    return {
        "id": form.identifier("REPORT_ID"),
        "date": days,
        "state": raw.mapped("ACCIDENT_STATE", vocabulary.state_code),
        "operator": raw.texts("OPERATOR_NAME"),
        "operator_id": form.operator_id("OPERATOR_ID"),
        "system": form.all_rows("liquid"),
        "commodity": form.words("COMMODITY", vocabulary.PRODUCTS_BY_NAME),
        "volume_m3": no_zeros(form.amount("LOSS_BBLS", "bbl", "m3")),
        "cause": _cause(form, "PRIMARY_CAUSE_TEXT", "CORROSION_TYPE_TEXT"),
        "cause_detail": raw.texts("PRIMARY_CAUSE_TEXT"),
        "item": form.words("ORIGIN_LIQUID_RELEASE_TEXT", vocabulary.ITEMS),
        "facility": form.words("SYS_PART_INVOLVED_TEXT", vocabulary.FACILITIES),
        "setting": form.words("IS_ABOVE_GROUND_TEXT", vocabulary.SETTINGS, None),
        "ignited": form.flags("IS_FIRE"),
        "exploded": form.flags("IS_EXPLOSION"),
        "diameter_mm": form.diameter_mm("NOMINAL_DIAMETER"),
        "pressure_mpa": no_zeros(form.pressure_mpa("ESTIMATE_ACC_PRESSURE")),
        "install_year": first_given(
            form.year("FACILITY_INSTALLED_YR", days), form.year("PIPE_INSTALLED_YR_SPECIFIED", days)
        ),
        "fatalities": form.numbers("TOTAL_FATALITIES"),
        "injuries": form.numbers("TOTAL_INJURIES"),
        "cost_usd": no_zeros(form.numbers("TOTAL_PRPTY_DAMAGE", whole=True)),
    }


def _from_1986(form: Form) -> Columns:
    raw = form.raw
    cause = _cause(form, _CAUSE_1986, _CORROSION_1986)
    volume = no_zeros(form.amount("LOSS", "bbl", "m3"))
    by_force = form.words(_CAUSE_1986, {"force": "OUTSIDE FORCE"}) == "force"
    return {
        "id": form.identifier("RPTID"),
        "date": raw.dates("IDATE"),
        "state": raw.mapped("ACSTATE", vocabulary.state_code),
        "operator": raw.texts("NAME"),
        "operator_id": form.operator_id("OPID|OPERATOR_ID"),
        "system": form.all_rows("liquid"),
        "commodity": form.words("COMM", vocabulary.PRODUCTS_BY_NAME),
        "volume_m3": volume,
        # Here 0 is a real answer, unless the loss too is 0.
        "recovered_m3": np.where(np.isnan(volume), np.nan, form.amount("RECOV", "bbl", "m3")),
        "cause": np.where(by_force, first_given(form.words(_FORCE_1986, vocabulary.CAUSES), cause), cause),
        "cause_detail": first_given(
            np.where(by_force, raw.texts(_FORCE_1986), np.array(None)), raw.texts(_CAUSE_1986)
        ),
        "item": form.words("ORGLK|ORGLK_TEXT", vocabulary.ITEMS),
        "facility": form.words("CSYS|CSYS_TEXT", vocabulary.FACILITIES),
        "setting": form.words("GRND|GRND_TEXT", vocabulary.SETTINGS, None),
        "onshore": form.onshore(_SHORE_1986),
        "ignited": form.flags("FIRE"),
        "exploded": form.flags("EXP"),
        "diameter_mm": form.diameter_mm("NMDIA"),
        "pressure_mpa": no_zeros(form.pressure_mpa("ACPRS")),
        "install_year": form.year("ITMYR"),
        "fatalities": form.numbers("TFAT|FATAL"),
        "injuries": form.numbers("TINJ|INJURE"),
        "cost_usd": no_zeros(form.numbers("PRPTY|TOTAL_COST", whole=True)),
    }


SOURCES = (
    source(
        "phmsa-liquid-before-1986",
        "PHMSA hazardous liquid accidents before 1986",
        "REPORT_ID ACCIDENT_DATE LOSS_BBLS PRIMARY_CAUSE_TEXT",
        """ACCIDENT_STATE OPERATOR_NAME OPERATOR_ID COMMODITY CORROSION_TYPE_TEXT ORIGIN_LIQUID_RELEASE_TEXT
        SYS_PART_INVOLVED_TEXT IS_ABOVE_GROUND_TEXT IS_FIRE IS_EXPLOSION NOMINAL_DIAMETER
        ESTIMATE_ACC_PRESSURE FACILITY_INSTALLED_YR PIPE_INSTALLED_YR_SPECIFIED TOTAL_FATALITIES
        TOTAL_INJURIES TOTAL_PRPTY_DAMAGE""",
        _before_1986,
        has_revisions=False,
    ),
    source(
        "phmsa-liquid-1986",
        "PHMSA hazardous liquid accidents, 1986 to January 2002",
        "RPTID IDATE LOSS COMM ORGLK|ORGLK_TEXT",
        f"""ACSTATE NAME OPID|OPERATOR_ID {_CAUSE_1986} {_CORROSION_1986} {_FORCE_1986} CSYS|CSYS_TEXT
        GRND|GRND_TEXT {_SHORE_1986} FIRE EXP NMDIA ACPRS ITMYR TFAT|FATAL TINJ|INJURE PRPTY|TOTAL_COST
        RECOV""",
        _from_1986,
    ),
)
