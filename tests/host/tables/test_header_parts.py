import openpyxl
import pytest

from reading_aids import BARREL, days, read, write
from spillrisk import InputError
from spillrisk.tables.columns import Field, InputTable

PROFILE = InputTable("profile", "", "", (Field("chainage_m", "number", filled=True, aliases=("station",)),))


@pytest.mark.parametrize(
    "headers",
    [
        "Reported Date,QUANTITY OF SPILL (bbl)",
        "DateofLoss,GrossLossBbls",
        "DATEOFOCCURRENCE,Approx. Qty Spilt (barrels)",
        "Accident Date/Time,Unintentional Release (Barrels)",
        "date_discovered,est_barrels_spilled",
    ],
)
def test_headers_are_known_by_their_parts_and_named(tmp_path, headers):
    frame, made = read(write(tmp_path, f"{headers}\n1/23/2015,2\n"))
    assert (days(frame), frame["volume_m3"][0]) == (["2015-01-23"], pytest.approx(2 * BARREL))
    (finding,) = made.findings
    assert finding.weight == "note"
    assert f"{headers.split(',')[0]!r} as date" in finding.text


def test_the_day_of_the_incident_outranks_the_day_of_its_report(tmp_path):
    text = "Closed Date,Reported Date,Date Occurred\n2015-03-01,2015-02-01,2015-01-23\n"
    assert days(read(write(tmp_path, text))[0]) == ["2015-01-23"]


def test_gross_loss_is_the_volume_and_the_recovered_part_shares_its_unit(tmp_path):
    path = write(tmp_path, "date,Net Loss (bbl),Gross Loss (bbl),Recovered\n2015-01-23,2,5,3\n")
    assert read(path)[0].loc[0, ["volume_m3", "recovered_m3"]].tolist() == pytest.approx(
        [5 * BARREL, 3 * BARREL]
    )
    frame, made = read(write(tmp_path, "date,volume_m3,Recovered\n2015-01-23,2,yes\n"))
    assert (frame["recovered_m3"].count(), "is not read as recovered_m3" in made.warnings[0]) == (0, True)


def test_a_column_whose_cells_do_not_suit_is_not_taken(tmp_path):
    text = "date,Released,Leaks,Total Loss ($),Fire,Pipeline Diameter\n2015-01-23,yes,3,900,small,12\n"
    frame, _ = read(write(tmp_path, text))
    assert frame[["volume_m3", "ignited", "diameter_mm"]].isna().all(axis=None)


def test_where_it_is_open_the_exact_option_is_proposed(tmp_path):
    with pytest.raises(InputError, match=r'give --column date="Logged"\. The columns are: .Site., .Logged.'):
        read(write(tmp_path, "Site,Logged,Phase,Size\nA,2015-01-23,Gas,3\n"))
    made = read(write(tmp_path, "date,Crew,Escaped volume,What\n2015-01-23,7,3,Diesel\n"))[1]
    assert '--column volume="Escaped volume".' in " ".join(made.warnings)
    assert '--column commodity="What".' in " ".join(made.warnings)


def test_a_dictionary_sheet_is_not_data(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Field Name", "Data Type"], ["LOGGED", "DATE"], ["SITE", "VARCHAR2"]):
        book.active.append(row)
    data = book.create_sheet("Data")
    for row in (["LOGGED", "SITE"], ["2015-01-23", "A"]):
        data.append(row)
    book.save(tmp_path / "log.xlsx")
    with pytest.raises(InputError, match=r'sheet Data: there is no column date.*date="LOGGED"'):
        read(tmp_path / "log.xlsx")
    assert days(read(tmp_path / "log.xlsx", columns={"date": "LOGGED"})[0]) == ["2015-01-23"]


@pytest.mark.parametrize(
    "phrase", ["Not Applicable", "not provided", "(blank)", "NOT_REPORTED", "To be determined"]
)
def test_a_phrase_for_no_value_is_a_blank(tmp_path, phrase):
    frame, _ = read(write(tmp_path, f"id,date,volume_m3,ignited,system\n1{f',{phrase}' * 4}\n"))
    assert frame.drop(columns="id").isna().all(axis=None)


@pytest.mark.parametrize(
    "text",
    [
        "2019/01/15 11:00:00 PM Mountain",
        "1/15/2019 23:00 Mountain Standard Time",
        "2019-01-15T23:00:00-07:00 (America/Edmonton)",
        "15 Jan 2019 23:00 UTC-7",
        "Tue Jan 15 23:00:00 MST 2019",
    ],
)
def test_a_time_zone_leaves_the_local_day(tmp_path, text):
    assert days(read(write(tmp_path, f"date\n{text}\n"))[0]) == ["2019-01-15"]


@pytest.mark.parametrize(
    ("header", "cell", "metres"),
    [
        ("Station", "12+50", 381),
        ("Station", "1+250", 1250),
        ("Station (m)", "12+50", 1250),
        ("chainage (km)", "1+250", 1250),
    ],
)
def test_survey_stations(tmp_path, header, cell, metres):
    frame, made = read(write(tmp_path, f"{header}\n{cell}\n"), table=PROFILE)
    assert frame["chainage_m"][0] == pytest.approx(metres)
    assert f"{cell} is read as 1,250" in made.warnings[0]


def test_compound_units_in_headers(tmp_path):
    table = InputTable("pumps", "", "", (Field("flow_m3_h", "number"), Field("temperature_c", "number")))
    for headers in ("Flow (bbl/day),Temperature (°F)", "flow_bbl_day,temperature_f"):
        frame, _ = read(write(tmp_path, f"{headers}\n24,212\n"), table=table)
        assert frame.iloc[0].tolist() == pytest.approx([BARREL, 100])
