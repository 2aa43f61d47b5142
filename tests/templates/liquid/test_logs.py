"""Invented rows in other agencies' layouts, from the file to the count."""

import pytest
from pytest import approx

from reading_aids import write
from spillrisk import notes
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS

MILEAGE = "year,length_km\n2019,20000\n"
CANADA = """\
Incident Number,Incident Types,Reported Date,Approximate Volume Released (m3),Substance,Release Type
A,Release of Substance,01/15/2019,90000,Natural Gas - Sweet,Gas
B,Release of Substance,06/15/2019,12,Crude Oil - Sweet,Liquid
C,Release of Substance,09/15/2019,30000,Produced Water,Miscellaneous
D,Fire,12/15/2019,Not Applicable,Not Applicable,Not Applicable
"""
PHMSA_WORDS = """\
date,volume (bbl),commodity
2019-01-14,100,"REFINED AND/OR PETROLEUM PRODUCT (NON-HVL), LIQUID"
2019-06-15,100,"HVL OR OTHER FLAMMABLE OR TOXIC FLUID, GAS"
2019-12-20,100,CO2 (CARBON DIOXIDE)
"""
TEXAS = """\
DateofLoss,GrossLoss,Facility
1/14/2019,50,Pipe Line
6/15/2019,20,Tank Battery
12/20/2019,10,Pipe Line
"""
IN_TEXAS = ReadOptions({"volume": "GrossLoss"}, unit="bbl")
REPORT = "REPORT_YEAR,OPERATOR_ID,PARTA5COMMODITY,STATE_NAME,{}\n2019,300,Crude Oil,TEXAS,60,40\n"


@pytest.fixture
def study(run, tmp_path):
    def of_files(log, mileage=(MILEAGE,), options=None, **settings):
        paths = [write(tmp_path, text, f"mileage{at}.csv") for at, text in enumerate(mileage)]
        with notes.collect():
            incidents = read_table([write(tmp_path, log)], INCIDENTS, options or ReadOptions())
            return run({"incidents": incidents, "exposure": read_table(paths, EXPOSURE)}, **settings)

    return of_files


def test_gas_water_and_fires_are_not_spills(study):
    found = study(CANADA, thresholds="0, 10, 10000")
    assert found.forecast["count"].tolist() == [1, 1, 0]
    assert not found.blockers


def test_a_filter_knows_phmsa_s_words_in_any_file(study):
    found = study(PHMSA_WORDS, commodity="refined product")
    assert found.forecast["count"][0] == 1
    assert found.blockers == ["exposure_not_split"]


def test_a_filter_knows_a_word_in_another_spelling(study):
    found = study(TEXAS, options=IN_TEXAS, facility="line")
    assert found.forecast["count"][0] == 2
    assert not found.blockers


def test_two_parts_of_an_annual_report_are_one_pipe(study):
    parts = [REPORT.format(columns) for columns in ("PARTHON4LESS,PARTHON24", "PARTI195059,PARTI198089")]
    found = study(TEXAS, parts, IN_TEXAS)
    assert found.forecast["rate"][0] == approx(3 / 160.9344)
    assert not found.blockers
