"""Totals that were worked out from the real files without this package."""

from functools import cache

import pandas as pd
import pytest

from reading_aids import BARREL, read
from spillrisk.tables.schema import EXPOSURE
from spillrisk.units import at_least

MILE = 1.609344
LIQUID = ("accident_hazardous_liquid_jan2002_dec2009.txt", "accident_hazardous_liquid_jan2010_present.txt")
GAS = ("incident_gas_transmission_gathering_2002_dec2009.txt", "gtggungs2010toPresent.xlsx")


@pytest.fixture(scope="module")
def phmsa(agency_data):
    return cache(
        lambda *names, **options: read(*(agency_data / "phmsa" / name for name in names), **options)[0]
    )


@pytest.fixture
def miles(agency_data):
    return lambda name, **options: read(agency_data / "phmsa" / name, table=EXPOSURE, **options)[0]


def test_liquid_before_2002(phmsa):
    frame = phmsa("accident_hazardous_liquid_1986_jan2002.txt")
    assert (len(frame), round(frame["volume_m3"].sum())) == (3094, 457_618)
    assert frame["date"].dt.year.value_counts()[[1985, 2002]].tolist() == [50, 10]
    assert phmsa("pre1986_layout_invented_rows.txt")["volume_m3"].sum() == pytest.approx(1590 * BARREL)


def test_liquid_from_2002(phmsa):
    frame = phmsa(*LIQUID)
    assert (len(frame), round(frame["volume_m3"].sum()), frame["volume_m3"].isna().sum()) == (
        6940,
        256_679,
        39,
    )
    assert at_least(frame["volume_m3"], 50 * BARREL).sum() == 1272
    volumes = frame.loc[frame["date"].dt.year.between(2004, 2018), "volume_m3"]
    assert [at_least(volumes, size).sum() for size in (1, 10, 100, 1000, 10_000)] == [2068, 984, 333, 45, 0]
    assert [at_least(volumes, size * BARREL).sum() for size in (5, 50, 1000)] == [2293, 1068, 245]


def test_the_flagged_workbook_holds_the_same_reports(phmsa):
    raw, flagged = (phmsa(name).set_index("id").sort_index() for name in (LIQUID[0], "hl2002to2009.xlsx"))
    # Three reports of a loss of 0 cannot be told there from the 39 that give none.
    assert flagged["volume_m3"].isna().sum() == 42
    raw = raw.assign(volume_m3=raw["volume_m3"].where(flagged["volume_m3"].notna()))
    alike = ["date", "volume_m3", "commodity", "mode", "item", "facility", "setting", "onshore", "fatalities"]
    pd.testing.assert_frame_equal(raw[alike], flagged[alike])
    assert len(phmsa(LIQUID[0], "hl2002to2009.xlsx")) == 3030


def test_gas_totals_and_lam_chapter_2(phmsa, miles):
    frame = phmsa(*GAS)
    assert (len(frame), (frame["mode"] == "rupture").sum(), frame["fatalities"].sum()) == (2518, 401, 38)
    lam = frame[frame["date"].dt.year <= 2013].query("onshore and line_kind == 'transmission system'")
    lam = lam[lam["item"] == "pipe"]
    ruptures = (lam["mode"] == "rupture").sum()
    assert (len(lam), ruptures, lam["fatalities"].sum(), lam["injuries"].sum()) == (463, 176, 16, 75)
    exposure = miles("mileage_gas_transmission_gathering.csv")
    km_years = exposure.query("onshore and system == 'gas transmission' and 2002 <= year <= 2013")[
        "length_km"
    ]
    assert ruptures / km_years.sum() == pytest.approx(3.07e-5, abs=5e-8)


def test_holes_with_both_dimensions(phmsa):
    gas, liquid = (
        phmsa(*names).dropna(subset=["hole_length_mm", "hole_width_mm"]) for names in (GAS, LIQUID)
    )
    assert [len(gas), *liquid["commodity"].value_counts()[["crude oil", "CO2"]]] == [299, 98, 2]


def test_liquid_mileage(miles):
    totals = miles("mileage_hazardous_liquid.csv").query("commodity == 'all' and year <= 2018")
    assert round(totals["length_km"].sum()) == 4_537_887
    assert round(miles("annual_hazardous_liquid_2011.xlsx")["length_km"].sum() / MILE) == 183_580
    by_size = miles("annual_hazardous_liquid_2011.xlsx", sheet="HL AR Part H")
    assert (by_size.groupby("onshore")["length_km"].sum() / MILE).round().tolist() == [5099, 178_496]


def test_alberta_keeps_gas_out_of_the_liquid_total(agency_data):
    frame, _ = read(agency_data / "other" / "alberta_spills_2002_2013.csv")
    assert (len(frame), round(frame["volume_m3"].sum()), frame["gas_m3"].count()) == (15_351, 303_439, 3368)
    assert frame["date"].notna().all()


def test_the_canadian_file_needs_no_option(agency_data):
    frame, made = read(agency_data / "other" / "cer_incidents_2008_2020.csv")
    crude = frame.loc[frame["commodity"] == "crude oil", "volume_m3"]
    assert (len(frame), round(frame["gas_m3"].sum())) == (1428, 54_546_477)
    assert (len(crude), round(crude.sum()), made.cautions) == (54, 2092, [])
    assert frame["volume_m3"].max() < 1000


def test_all_annual_reports_together_match_the_national_table(agency_data, miles):
    frame, made = read(*sorted((agency_data / "phmsa" / "annual").iterdir()), table=EXPOSURE)
    by_year = frame.groupby("year")["length_km"].sum() / MILE
    assert (by_year[[2004, 2011, 2018]].round().tolist(), made.cautions) == ([166_669, 183_580, 218_272], [])
    national = miles("mileage_hazardous_liquid.csv").query("commodity != 'all' and year <= 2009")
    sums = (
        rows.groupby(["year", "commodity"])["length_km"].sum()
        for rows in (frame.query("year <= 2009"), national)
    )
    pd.testing.assert_series_equal(*sums, rtol=1e-3)


def test_the_agencys_words_mean_the_same_in_any_file(agency_data, phmsa, tmp_path):
    headers = {"REPORT_NUMBER": "id", "LOCAL_DATETIME": "date", "COMMODITY_RELEASED_TYPE": "commodity"}
    headers |= {"CAUSE_DETAILS": "cause", "RELEASE_TYPE": "mode", "ITEM_INVOLVED": "item"}
    headers |= {"SYSTEM_PART_INVOLVED": "facility"}
    given = pd.read_csv(agency_data / "phmsa" / LIQUID[1], sep="\t", encoding="cp1252", dtype=str)
    given["CAUSE_DETAILS"] = given["CAUSE_DETAILS"].fillna(given["CAUSE"])
    given[list(headers)].rename(columns=headers).to_csv(tmp_path / "own.csv", index=False)
    own = read(tmp_path / "own.csv")[0]
    assert not [name for name in own if name.startswith("unknown")]
    pd.testing.assert_frame_equal(own[[*headers.values()]], phmsa(LIQUID[1])[[*headers.values()]])
