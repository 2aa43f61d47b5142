"""Invented rows in the agency's layouts."""

import datetime
import zipfile

import numpy as np
import pandas as pd
import pytest

from reading_aids import BARREL, days, outcomes, read, write
from spillrisk import InputError, InputWarning
from spillrisk.addresses import Area
from spillrisk.tables.reader import read_cells
from spillrisk.tables.schema import EXPOSURE, INCIDENTS

MILE = 1.609344
LIQUID_2010 = {
    "REPORT_NUMBER": "20159001",
    "LOCAL_DATETIME": "3/4/2015 14:00",
    "NAME": "EXAMPLE PIPE LINE CO",
    "PREPARER_NAME": "NOT TO BE READ",
    "COMMODITY_RELEASED_TYPE": "REFINED AND/OR PETROLEUM PRODUCT (NON-HVL) WHICH IS A LIQUID",
    "UNINTENTIONAL_RELEASE_BBLS": "1.125",
    "INTENTIONAL_RELEASE_BBLS": "",
    "FATAL": "",
    "FATALITY_IND": "NO",
    "ON_OFF_SHORE": "OFFSHORE",
    "RELEASE_TYPE": "MECHANICAL PUNCTURE",
    "PUNCTURE_AXIAL": "2",
    "PUNCTURE_CIRCUM": "0.5",
    "CAUSE": "EXCAVATION DAMAGE",
    "CAUSE_DETAILS": "EXCAVATION DAMAGE BY THIRD PARTY",
}
LIQUID_MILES = (
    'YEAR,PIPE TOTAL,"SYSTEM TYPE:\nCRUDE OIL","SYSTEM TYPE:\nHVLs"\n'
    '2015,"3,000","2,000","1,000"\n'
    "2014,900,900,\n"
)


def reports(folder, *rows, name="reports.txt"):
    return write(folder, pd.DataFrame(rows).to_csv(sep="\t", index=False), name)


def test_liquid_from_2010(tmp_path):
    frame, _ = read(reports(tmp_path, LIQUID_2010))
    assert frame.iloc[0].dropna().to_dict() == {
        "id": "20159001",
        "date": pd.Timestamp(2015, 3, 4),
        "operator": "EXAMPLE PIPE LINE CO",
        "system": "liquid",
        "commodity": "refined product",
        "volume_m3": pytest.approx(1.125 * BARREL),
        "cause": "third-party excavation",
        "cause_detail": "EXCAVATION DAMAGE BY THIRD PARTY",
        "mode": "puncture",
        "onshore": False,
        "hole_length_mm": pytest.approx(50.8),
        "hole_width_mm": pytest.approx(12.7),
        "fatalities": 0,
    }


@pytest.mark.parametrize(
    ("family", "detail", "cause"),
    [
        ("EXCAVATION DAMAGE", "PREVIOUS DAMAGE DUE TO EXCAVATION ACTIVITY", "previously damaged pipe"),
        (
            "EXCAVATION DAMAGE",
            "EXCAVATION DAMAGE BY OPERATOR (FIRST PARTY)",
            "first- and second-party excavation",
        ),
        ("OTHER OUTSIDE FORCE DAMAGE", "DAMAGE BY CAR, TRUCK, OR OTHER MOTORIZED VEHICLE", "vehicle"),
        ("OTHER OUTSIDE FORCE DAMAGE", "INTENTIONAL DAMAGE", "other"),
        ("NATURAL FORCE DAMAGE", "EARTH MOVEMENT, NOT DUE TO HEAVY RAINS/FLOODS", "earth movement"),
        ("NATURAL FORCE DAMAGE", "SNOW/ICE IMPACT OR ACCUMULATION", "natural force"),
        ("MATERIAL FAILURE OF PIPE OR WELD", "ENVIRONMENTAL CRACKING-RELATED", "material failure"),
        ("CORROSION FAILURE", "", "unspecified corrosion"),
    ],
)
def test_causes_follow_lam_table_2_1(tmp_path, family, detail, cause):
    frame, _ = read(reports(tmp_path, LIQUID_2010 | {"CAUSE": family, "CAUSE_DETAILS": detail}))
    assert frame["cause"][0] == cause


def test_gas_from_2010_is_not_a_liquid_volume(tmp_path):
    row = {key: value for key, value in LIQUID_2010.items() if not key.endswith("BBLS")}
    row |= {"UNINTENTIONAL_RELEASE": "10", "CLASS_LOCATION_TYPE": "CLASS 3 LOCATION"}
    kinds = ["TRANSMISSION LINE OF DISTRIBUTION SYSTEM", "TYPE A GATHERING"]
    rows = [row | {"PIPELINE_FUNCTION": kind, "REPORT_NUMBER": at} for at, kind in enumerate(kinds)]
    frame, _ = read(reports(tmp_path, *rows))
    assert frame["system"].tolist() == ["gas transmission", "gas gathering"]
    assert frame.loc[0, ["line_kind", "location_class"]].tolist() == ["distribution system", 3]
    assert frame.loc[0, ["gas_m3", "volume_m3"]].tolist() == pytest.approx(
        [283.16846592, np.nan], nan_ok=True
    )


@pytest.mark.parametrize("ending", ["_TXT", "_TEXT"])
def test_liquid_from_2002_is_in_barrels_or_gallons(tmp_path, ending):
    losses = [("42", "GALLONS"), ("2", "BARRELS"), ("", ""), ("5", "")]
    rows = [
        {"RPTID": at, "IDATE": "1/2/2003", "LOSS": loss, f"SPUNIT{ending}": unit, "NPS": 6625, "PRTYR": 9999}
        for at, (loss, unit) in enumerate(losses)
    ]
    frame, made = read(reports(tmp_path, *rows))
    assert frame["volume_m3"].tolist() == pytest.approx([BARREL, 2 * BARREL, np.nan, np.nan], nan_ok=True)
    assert frame[["diameter_mm", "install_year"]].isna().all(axis=None)
    assert "barrels or gallons" in made.warnings[0]


def test_gas_from_2002_shares_numbers_with_liquid(tmp_path):
    shared = {"RPTID": "20039001", "IDATE": "1/2/2003", "CLASS": "2", "OFFSHORE": "N"}
    gas = shared | {"TYSYS_TEXT": "TRANSMISSION", "LRTYPE_TEXT": "LEAK", "LEAK_TEXT": "PUNCTURE"}
    liquid = shared | {"LOSS": "1", "SPUNIT_TXT": "BARRELS"}
    frame, _ = read(reports(tmp_path, gas, name="gas.txt"), reports(tmp_path, liquid))
    assert frame["location_class"].fillna(0).tolist() == [2, 0]
    assert frame.loc[0, ["mode", "onshore", "line_kind"]].tolist() == [
        "puncture",
        True,
        "transmission system",
    ]


def test_old_forms_write_zero_for_a_blank(tmp_path):
    oldest = {"REPORT_ID": 1, "ACCIDENT_DATE": "3/4/1970", "LOSS_BBLS": 0, "PRIMARY_CAUSE_TEXT": "CORROSION"}
    oldest |= {"CORROSION_TYPE_TEXT": "INTERNAL", "IS_FIRE": "NULL", "COMMODITY": "L. P. G."}
    old = {"RPTID": 1, "IDATE": "19900102", "LOSS": 10, "COMM": "JET FUEL", "ORGLK": "GIRTH", "ITMYR": 0}
    old |= {"CAUS": "OUTSIDE FORCE DAMAGE", "CAULK": "LANDSLIDE", "CLASS": 1}
    frame, _ = read(reports(tmp_path, oldest, name="oldest.txt"), reports(tmp_path, old))
    assert days(frame) == ["1970-03-04", "1990-01-02"]
    assert frame["cause"].tolist() == ["internal corrosion", "earth movement"]
    assert frame["commodity"].tolist() == ["HVL", "refined product"]
    assert frame["volume_m3"].tolist() == pytest.approx([np.nan, 10 * BARREL], nan_ok=True)
    assert frame[["ignited", "install_year"]].isna().all(axis=None)


def test_a_revised_report_replaces_the_earlier_one(tmp_path):
    revised = LIQUID_2010 | {"LOCAL_DATETIME": "3/5/2015 1:00"}
    frame, _ = read(reports(tmp_path, LIQUID_2010, name="old.txt"), reports(tmp_path, revised))
    assert days(frame) == ["2015-03-05"]


def test_a_file_saved_again_abroad_or_pasted_is_still_known(tmp_path):
    abroad = LIQUID_2010 | {"LOCAL_DATETIME": "24.03.2015 14:00", "UNINTENTIONAL_RELEASE_BBLS": "1,125"}
    text = pd.DataFrame([abroad | {"PUNCTURE_CIRCUM": "0,5"}]).to_csv(sep=";", index=False)
    frame, _ = read(write(tmp_path, text.encode("utf-16")))
    assert (days(frame), frame["volume_m3"][0]) == (["2015-03-24"], pytest.approx(1.125 * BARREL))
    cells = LIQUID_2010 | {"REPORT_NUMBER": 20159001.0, "LOCAL_DATETIME": 42067.6}
    frame, _ = read_cells(
        [list(cells), list(cells.values())], INCIDENTS, Area("Incidents", 1, 1, 2, 15), False
    )
    assert (days(frame), frame["id"][2]) == (["2015-03-04"], "20159001")


def test_options_for_another_file_do_not_change_an_agency_file(tmp_path):
    frame, _ = read(write(tmp_path, LIQUID_MILES), table=EXPOSURE, decimal="comma")
    assert frame["length_km"][0] == pytest.approx(3000 * MILE)
    frame, made = read(reports(tmp_path, LIQUID_2010), decimal="comma", columns={"operator": "PREPARER_NAME"})
    assert frame["volume_m3"][0] == pytest.approx(1.125 * BARREL)
    assert "--column operator is not used" in made.warnings[0]


def test_liquid_mileage_has_a_total_and_its_parts(tmp_path):
    frame, made = read(write(tmp_path, LIQUID_MILES), table=EXPOSURE)
    assert frame["commodity"].tolist() == ["all", "crude oil", "HVL", "all", "crude oil"]
    assert (frame["length_km"] / MILE).tolist() == pytest.approx([3000, 2000, 1000, 900, 900])
    assert (outcomes(made), made.warnings) == ({"read": 2, "used": 2}, [])
    _, made = read(write(tmp_path, LIQUID_MILES.replace('"1,000"', "")), table=EXPOSURE)
    assert "add up to 2,000" in made.warnings[0]


def test_two_releases_of_a_mileage_table_are_not_added(tmp_path):
    newer = write(tmp_path, LIQUID_MILES.replace("2014", "2016"), "newer.csv")
    frame, _ = read(write(tmp_path, LIQUID_MILES), newer, table=EXPOSURE)
    assert sorted(frame.loc[frame["commodity"] == "all", "year"]) == [2014, 2015, 2016]


def test_gas_mileage_is_split_by_system_and_shore(tmp_path):
    text = (
        'YEAR,PIPE TOTAL,"ON-SHORE TRANS\nMISSION",OFFSHORE TRANSMISSION,ONSHORE GATHERING\n2015,10,7,2,1\n'
    )
    frame, _ = read(write(tmp_path, text), table=EXPOSURE)
    miles = (frame.set_index(["system", "onshore"])["length_km"] / MILE).to_dict()
    assert miles == pytest.approx(
        {("gas transmission", True): 7, ("gas transmission", False): 2, ("gas gathering", True): 1}
    )


def test_annual_report_by_decade(tmp_path):
    row = {"REPORT_YEAR": 2011, "OPERATOR_ID": 1, "PARTA5COMMODITY": "Crude Oil", "STATE_NAME": "NEW MEXICO"}
    frame, _ = read(reports(tmp_path, row | {"PARTIUNKWN": 1.125, "PARTI195059": 2}), table=EXPOSURE)
    assert frame["install_decade"].fillna(0).tolist() == [0, 1950]
    assert frame["length_km"].tolist() == pytest.approx([1.125 * MILE, 2 * MILE])
    assert set(frame["state"]) == {"NM"}


def test_a_file_of_the_other_kind_is_named_as_such(tmp_path):
    with pytest.raises(InputError, match=r"holds exposure .*not incidents"):
        read(write(tmp_path, LIQUID_MILES))


def test_dates_that_a_day_first_spreadsheet_swapped_are_put_back():
    true = [datetime.date(2015, month, day) for month in (1, 2, 3) for day in range(5, 15)]
    opened = [
        datetime.datetime(2015, day.day, day.month, 14) if day.day <= 12 else f"{day:%m/%d/%Y} 14:00"
        for day in true
    ]
    rows = [["REPORT_NUMBER", "LOCAL_DATETIME", "UNINTENTIONAL_RELEASE_BBLS"]]
    rows += [[number, cell, 1.0] for number, cell in enumerate(opened, 1)]
    with pytest.warns(InputWarning, match="swapped back"):
        frame, _ = read_cells(rows, INCIDENTS, Area("Incidents", 1, 1, len(rows), 3), False)
    assert frame["date"].dt.date.tolist() == true


def test_slips_are_counted_and_empty_boxes_are_not(tmp_path):
    boxes = [(6625, 9999, 9999), (800, 0, 100), (0, 1960, 0)]
    rows = [
        {"RPTID": at, "IDATE": "1/2/2003", "LOSS": 1, "SPUNIT_TXT": "BARRELS"}
        | dict(zip(("NPS", "PRTYR", "INC_PRS"), box, strict=True))
        for at, box in enumerate(boxes)
    ]
    frame, made = read(reports(tmp_path, *rows))
    assert frame["pressure_mpa"].tolist() == pytest.approx([np.nan, 0.6894757, 0], nan_ok=True)
    assert outcomes(made) == {
        "read": 3,
        "used": 3,
        "with an impossible diameter, read as blank": 2,
        "with an impossible pressure, read as blank": 1,
        "with an impossible year of installation, read as blank": 1,
    }


FLAGGED_GAS = {"RPTID": 1, "IDATE": "1/20/05", "TYSYS_TEXT": "TRANSMISSION SYSTEM", "LRTYPE_TEXT": "RUPTURE"}


def test_the_flagged_gas_file_of_2002_says_onshore_in_words(tmp_path):
    rows = [
        FLAGGED_GAS | {"RPTID": at, "OFFSHORE_TEXT": shore}
        for at, shore in enumerate(("ONSHORE", "OFFSHORE"))
    ]
    frame, _ = read(reports(tmp_path, *rows))
    assert frame[["mode", "onshore"]].to_numpy().tolist() == [["rupture", True], ["rupture", False]]


def test_a_file_that_nearly_has_a_layout_is_reported_as_that(tmp_path):
    with pytest.raises(InputError, match=r"phmsa-gas-2002 .* lacks the column OFFSHORE\. Restore") as fault:
        read(reports(tmp_path, FLAGGED_GAS))
    assert "--column" not in str(fault.value)
    extract = read(reports(tmp_path, FLAGGED_GAS), columns={"date": "IDATE"})[0]
    assert days(extract) == ["2005-01-20"]
    others = "ACSTATE OFFST NAME OPERATOR_ID CAUSE IGNITE EXPLO NPS INC_PRS PRTYR FATAL INJURE CLASS RUPLN"
    with pytest.raises(InputError, match="lacks the column OFFSHORE"):
        read(reports(tmp_path, FLAGGED_GAS | dict.fromkeys(others.split())), columns={"date": "IDATE"})


def test_accidents_that_share_a_number_all_count(tmp_path):
    first = {"REPORT_ID": 7, "ACCIDENT_DATE": "5/25/1981", "LOSS_BBLS": 50, "PRIMARY_CAUSE_TEXT": "OTHER"}
    first |= {"OPERATOR_ID": 1, "ACCIDENT_STATE": "LA", "PIPE_INSTALLED_YR_SPECIFIED": 52}
    second = first | {"ACCIDENT_DATE": "5/17/1981", "OPERATOR_ID": 2, "PIPE_INSTALLED_YR_SPECIFIED": 98}
    both, one = reports(tmp_path, first, second), reports(tmp_path, second, name="one.txt")
    for paths in ([both], [both, one], [reports(tmp_path, first, name="other.txt"), one]):
        assert read(*paths)[0]["install_year"].tolist() == [1952, 1898]


def test_two_operators_may_use_one_number_on_one_day(tmp_path):
    logs = [
        write(tmp_path, f"id,date,operator,volume_m3\n1,2015-01-23,{name},{at}\n", f"{at}.csv")
        for at, name in enumerate(("North Co", "South Co", "SOUTH COMPANY"))
    ]
    assert read(*logs)[0]["volume_m3"].tolist() == [0, 2]


def test_the_recovered_volume_is_in_the_unit_of_the_loss(tmp_path):
    old = {"RPTID": 1, "IDATE": "1/2/2003", "LOSS": 84, "RECOV": 42, "SPUNIT_TXT": "GALLONS"}
    paths = reports(tmp_path, old, name="old.txt"), reports(tmp_path, LIQUID_2010 | {"RECOVERED_BBLS": 0.5})
    assert read(*paths)[0]["recovered_m3"].tolist() == pytest.approx([BARREL, BARREL / 2])


def test_a_form_with_no_reader_is_named_and_does_not_stop_a_zip(tmp_path):
    other = {name: cell for name, cell in LIQUID_2010.items() if "BBLS" not in name}
    other = reports(tmp_path, other | {"LOCATION_STREET_ADDRESS": "1 MAIN ST"}, name="gd.txt")
    with pytest.raises(InputError, match=r"gas distribution incidents, 2010 on, which .* no reader") as fault:
        read(other)
    assert "--column" not in str(fault.value)
    frame, made = read(other, columns={"date": "LOCAL_DATETIME"}, date_order="mdy")
    assert (days(frame), "most of its columns are lost" in made.cautions[0].text) == (["2015-03-04"], True)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for path in (other, reports(tmp_path, LIQUID_2010)):
            archive.write(path, path.name)
    frame, made = read(tmp_path / "all.zip")
    assert (frame["system"].tolist(), "gd.txt is left out" in made.cautions[0].text) == (["liquid"], True)


@pytest.mark.parametrize(("written", "number"), [("2.0159001E+07", "20159001"), ("2.02E+07", "2.02E+07")])
def test_a_report_number_with_an_exponent_is_restored_if_it_has_all_its_digits(tmp_path, written, number):
    frame, _ = read(reports(tmp_path, LIQUID_2010 | {"REPORT_NUMBER": written}))
    assert frame["id"].tolist() == [number]
