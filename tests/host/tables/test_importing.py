import datetime

import pandas as pd
import pytest

import spillrisk
from reading_aids import BARREL, days, outcomes, read, write
from spillrisk import InputError, InputWarning, notes
from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.hookspecs import Source
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.reader import check_options, read_any, read_cells, read_cells_frame, read_column
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk.tables.typed import read_frame

OWN_LOG = "When,Lost,In,System\n23/1/2015,2,bbl,North\n"
DAY = datetime.date(2015, 1, 23)


def pasted(rows, table=INCIDENTS):
    with notes.collect() as made:
        return *read_cells(rows, table, Area("Sheet", 4, 2, 3 + len(rows), 1 + len(rows[0])), False), made


def test_columns_can_be_named_and_skipped(tmp_path):
    columns = {"date": "when", "volume": "Lost", "unit": "In", "system": ""}
    frame = spillrisk.read_incidents(write(tmp_path, OWN_LOG), columns=columns)
    assert list(frame) == [field.name for field in INCIDENTS.fields]
    assert (days(frame), frame["volume_m3"][0]) == (["2015-01-23"], pytest.approx(2 * BARREL))
    assert frame.attrs["rows"] == [
        ("log.csv", 1, "read"),
        ("log.csv", 1, "used"),
        ("log.csv", 1, "read without the columns 'System'"),
    ]


def test_a_column_option_that_fits_nothing_is_not_ignored(tmp_path):
    path = write(tmp_path, "date,Lost\n2015-01-23,1\n")
    with pytest.raises(InputError, match=r"'volum' is not known\. Did you mean 'volume'"):
        check_options(ReadOptions({"volum": "Lost"}), [INCIDENTS, EXPOSURE])
    with pytest.raises(InputError, match="--column volume: 'Lots' is not known"):
        read(path, columns={"volume": "Lots"})
    with pytest.raises(InputError, match="--column state"):
        spillrisk.read_incidents(path, columns={"state": "Province"})


def test_options_meant_for_the_incidents_do_not_stop_the_exposure(tmp_path):
    options = {"columns": {"volume": "Lost", "state": "Area"}, "unit": "bbl"}
    frame, made = read(write(tmp_path, "year,miles\n2015,1\n"), table=EXPOSURE, **options)
    assert frame["length_km"].tolist() == [1.609344]
    assert "--column state is not used for exposure" in made.warnings[0]


def test_python_callers_hear_of_rows_left_out(tmp_path):
    with pytest.warns(InputWarning, match="a totals row"):
        spillrisk.read_incidents([write(tmp_path, "date,volume_m3\n2015-01-23,1\nTotal,1\n")])


def test_import_tells_incidents_from_mileage(tmp_path):
    spills, miles = write(tmp_path, "date\n2015-01-23\n"), write(tmp_path, "year,km\n2015,1\n", "miles.csv")
    assert (read_any([spills])[0], read_any([miles])[0]) == (INCIDENTS, EXPOSURE)
    with pytest.raises(InputError, match="one at a time"):
        read_any([spills, miles])
    with pytest.raises(InputError, match="No file"):
        read_any([])


def test_a_report_in_two_files_counts_once(tmp_path):
    header = "id,date,system,volume_m3\n"
    old = write(tmp_path, header + "1,2015-01-23,liquid,5\n2,2015-02-01,liquid,6\n", "old.csv")
    new = write(
        tmp_path, header + "1,2015-01-23,liquid,7\n2,2015-02-01,gas gathering,\n1,2016-01-01,liquid,8\n"
    )
    frame, made = read(old, new)
    assert frame["volume_m3"].fillna(0).tolist() == [6, 7, 0, 8]
    assert ("old.csv", 1, "left out: the same report is given again") in made.row_counts
    assert "given last counts" in made.warnings[0]


def test_rows_with_no_number_are_dropped_only_with_a_whole_copy(tmp_path):
    text = "date,volume_m3\n2015-01-23,5\n2015-01-23,5\n"
    path = write(tmp_path, text)
    assert len(read(path, path)[0]) == 2
    frame, made = read(path, write(tmp_path, text + "2016-01-01,1\n", "more.csv"))
    assert len(frame) == 5
    assert "same as rows of an earlier file" in made.warnings[0]


@pytest.mark.parametrize(("copied_km", "blockers"), [(500, ["exposure_counted_twice"]), (5, [])])
def test_mileage_that_two_files_give_is_a_blocker_if_it_is_much(tmp_path, copied_km, blockers):
    text = f"year,km\n2014,{copied_km}\n"
    _, made = read(write(tmp_path, text), write(tmp_path, text + "2015,900\n", "more.csv"), table=EXPOSURE)
    assert ([each.name for each in made.blockers], len(made.findings)) == (blockers, 1)


def test_rows_of_one_report_in_one_file_are_kept_with_a_warning(tmp_path):
    frame, made = read(write(tmp_path, "id,date,volume_m3\n1,2015-01-23,5\n1,2015-01-23,6\n"))
    assert len(frame) == 2
    assert "share a report number" in made.warnings[0]


def test_pasted_cells_keep_their_sheet_rows():
    rows = [
        ["Our spills", None],
        ["Date", "Loss (bbl)"],
        [DAY, 1.0],
        [None, None],
        [42027.0, "2"],
        ["Total", 3.0],
    ]
    frame, name_cell, made = pasted(rows)
    assert frame["volume_m3"].to_dict() == pytest.approx({6: BARREL, 8: 2 * BARREL})
    assert days(frame) == ["2015-01-23"] * 2
    assert name_cell(8, "volume_m3") == "Sheet!C8 (Loss (bbl))"
    assert outcomes(made) == {"left out: a totals row": 1}


def test_headers_left_behind_by_a_paste_do_not_hide_the_new_columns():
    frame, _, made = pasted(
        [["Date", "Volume (L)", "Operator", "operator", "volume_m3"], [DAY, 500.0, "A", None, None]]
    )
    assert (frame.loc[5, ["volume_m3", "operator"]].tolist(), made.warnings) == ([0.5, "A"], [])


def test_a_table_pasted_with_its_header_under_ours():
    frame, _, _ = pasted([["id", "date", "state"], ["Date", "Volume (L)", None], [DAY, 500.0, None]])
    assert frame["volume_m3"].to_dict() == {6: 0.5}


def test_an_emptied_table_has_no_rows_and_a_headless_one_is_refused():
    assert pasted([["id", "date"], [None, None]])[0].dtypes["date"] == "datetime64[s]"
    assert pasted([[None, None]])[0].empty
    with pytest.raises(InputError, match="no column date"):
        pasted([[DAY, 1.0], [DAY, 2.0]])
    with pytest.raises(InputError, match=r"^Sheet!C5 \(volume_m3\).*#REF!"):
        pasted([["date", "volume_m3"], [DAY, CellError("#REF!")]])


def test_cells_for_a_function_call(tmp_path):
    path = write(tmp_path, "Sizes\nname;Size (mm);day\nA;1,5;2015-01-23\nB;;\nC;1.234,5;\n")
    assert read_column(path, "size mm") == [1.5, None, 1234.5]
    assert read_cells_frame(path).iloc[0].to_dict() == {"name": "A", "Size (mm)": 1.5, "day": "2015-01-23"}
    with pytest.raises(InputError, match="'weight' is not known"):
        read_column(path, "weight")
    assert read_column(write(tmp_path, "size\n1,5\n2\n"), "size") == [1.5, 2]


def test_a_frame_is_typed_by_its_fields():
    fields = [Field("x_m", "number", filled=True), Field("open", "flag")]
    frame = read_frame(pd.DataFrame({"X (km)": [1, "1.250"], "open": [True, "n"]}), fields, "route")
    assert frame.to_numpy().tolist() == [[1000, True], [1250, False]]
    with pytest.raises(InputError, match=r"route, row 2 \(x_m\): it is blank"):
        read_frame(pd.DataFrame({"x_m": [1, None]}), fields, "route")


def test_a_plugins_source_serves_any_table_of_that_name(tmp_path, plugins):
    def convert(raw):
        return {"date": raw.dates("TAG"), "volume_m3": raw.numbers("MENGE") * BARREL}

    plugins.sources.add(Source("own", "", "incidents", ("TAG", "MENGE"), (), convert), "test")
    table = InputTable("incidents", "", "", (Field("volume_bbl", "number", filled=True), Field("x", "text")))
    frame, _ = read(write(tmp_path, "TAG,MENGE\n2015-01-23,3\n"), table=table)
    assert frame["volume_bbl"].tolist() == pytest.approx([3])


def test_a_placeholder_is_neither_a_report_number_nor_a_word(tmp_path):
    text = "id,date,volume_m3,setting,product\n" + "N/A,2015-01-23,TBD,Unknown,-\n" * 2
    frame, made = read(write(tmp_path, text))
    assert (len(frame), made.warnings) == (2, [])
    assert frame[["volume_m3", "setting", "commodity"]].isna().all(axis=None)


@pytest.mark.parametrize(
    "headers",
    [
        "Incident No.,Date/Time,Est. Volume (gal),Pipe size (in),State,Onshore/Offshore,Cause",
        "Report No,Date of Spill,Gallons Spilled,Pipe Diameter [inches],State,Onshore,Cause",
    ],
)
def test_a_log_in_its_keepers_own_words(tmp_path, headers):
    rows = "7,1/23/2015 3 PM,42,10,Texas,Offshore,Corrosion (external)\n8,1/24/2015,0,1,tx,yes,Human error\n"
    frame, made = read(write(tmp_path, f"{headers}\n{rows}"))
    assert (days(frame), made.warnings) == (["2015-01-23", "2015-01-24"], [])
    assert frame[["id", "state", "onshore", "cause"]].to_numpy().tolist() == [
        ["7", "TX", False, "external corrosion"],
        ["8", "TX", True, "incorrect operation"],
    ]
    assert frame.loc[0, ["volume_m3", "diameter_mm"]].tolist() == pytest.approx([BARREL, 254])


@pytest.mark.parametrize("headers", ["Calendar Year,Total Miles", "Year,Mileage (mi)"])
def test_a_mileage_table_in_its_keepers_own_words(tmp_path, headers):
    assert read_any(write(tmp_path, f"{headers}\n2015,1\n"))[1]["length_km"].tolist() == [1.609344]


def pasted_over(headers, cells):
    """Paste over the left of a table that holds one older incident."""
    names = [field.name for field in INCIDENTS.fields]
    old = {"id": "1", "date": DAY, "volume_m3": 1000.0, "cause": "vehicle"}
    return pasted([headers + names[len(headers) :], cells + [old.get(name) for name in names[len(cells) :]]])


def test_a_narrow_paste_is_not_joined_to_older_rows():
    with pytest.raises(InputError, match=r"both 'Volume \(bbl\)' and 'volume_m3'.*paste again"):
        pasted_over(["Date", "Volume (bbl)"], [DAY, 10.0])
    assert "under volume_m3, cause are used too" in pasted_over(["Date", "Site"], [DAY, "A"])[2].warnings[0]
    assert not pasted_over(["Report number", "Incident date"], ["7", DAY])[2].warnings
    assert not pasted_over(["date", "id"], [DAY, "7"])[2].warnings


def test_columns_that_are_not_read_are_named_and_a_misspelt_one_is_a_warning():
    _, _, made = pasted([["date", "volume_m3", "Fatalites", "Crew"], ["2015-01-23", 1.0, 2.0, "North"]])
    assert [count.outcome for count in made.row_counts] == ["read without the columns 'Fatalites', 'Crew'"]
    (warning,) = made.warnings
    assert "'Fatalites' is not read. If it is fatalities" in warning


def test_a_log_that_passes_for_mileage_gets_a_warning(tmp_path):
    path = write(tmp_path, "Found,Year,km,Volume (bbl)\n2015-01-23,2015,41.5,2\n")
    with pytest.warns(InputWarning, match="read as mileage, although it has a column of volumes"):
        assert read_any([path])[0] is EXPOSURE
    with notes.collect() as made:
        assert read_any([path], ReadOptions({"date": "Found"}))[0] is INCIDENTS
    assert not made.warnings


def test_a_source_can_insist_on_a_column(plugins, tmp_path):
    def convert(raw):
        raw.require("DATUM|TAG", "MENGE")
        return {"date": raw.dates("DATUM|TAG"), "volume_m3": raw.numbers("MENGE")}

    plugins.sources.add(Source("own", "", "incidents", ("NR", "DATUM|TAG"), ("MENGE",), convert), "test")
    assert read(write(tmp_path, "NR,TAG,MENGE\n1,2015-01-23,3\n"))[0]["volume_m3"].tolist() == [3]
    with pytest.raises(InputError, match="there is no column MENGE"):
        read(write(tmp_path, "NR,TAG\n1,2015-01-23\n"))
