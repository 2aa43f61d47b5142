import pytest
from pytest import approx
from validation.records import line_forecast

from spillrisk import notes
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_templates.liquid.model import us_spread

LINE = {"first_year": 2004, "last_year": 2018, "length": "2340 km", "years": 30}


def read(folder, table, *names):
    with notes.collect():
        return read_table([folder / "phmsa" / name for name in names], table)


@pytest.fixture(scope="module")
def tables(agency_data):
    names = [f"accident_hazardous_liquid_{span}.txt" for span in ("jan2002_dec2009", "jan2010_present")]
    return {
        "incidents": read(agency_data, INCIDENTS, *names),
        "exposure": read(agency_data, EXPOSURE, "mileage_hazardous_liquid.csv"),
    }


@pytest.fixture(scope="module")
def annual_report(agency_data):
    return read(agency_data, EXPOSURE, "annual_hazardous_liquid_2011.xlsx")


def test_the_forecast_for_2004_to_2018(run, tables):
    found = run(tables, **LINE, thresholds="1,10,100,1000,10000")
    assert found.forecast["count"].tolist() == [2068, 984, 333, 45, 0]
    assert found.forecast["rate"][0] == approx(2068 / 4_537_887)
    assert found.forecast.loc[3, ["probability", "lower", "upper"]].tolist() == approx(
        [0.5015, 0.3982, 0.6060], abs=5e-5
    )
    assert "example" not in found.answer + found.warnings


def test_a_sound_study_has_few_cautions(run, tables):
    found = run(tables, **LINE)
    assert not found.blockers
    assert len(found.cautions) <= 3


def test_stations_and_tank_farms_double_a_crude_line_s_chance(run, tables):
    found = run(tables, **LINE | {"length": 100}, commodity="crude oil", thresholds="1000")
    assert "the chance is 4.2%" in found.answer
    assert "for the line alone it is 2.2%" in found.answer


def test_offshore_spills_are_not_divided_by_all_the_pipe(run, tables):
    assert run(tables, **LINE, onshore="no").blockers == ["exposure_not_split"]


@pytest.fixture(scope="module")
def operators(agency_data):
    return line_forecast.us_operators(agency_data / "phmsa")


def test_the_line_forecast_holds_operators_that_the_network_s_range_misses(operators):
    scores = line_forecast.out_of_sample(operators, [2009], refit=False)
    assert (scores["network_held"] * scores["operators"]).round().tolist()[::2] == [27, 50]
    assert (scores["unseen_held"] >= 0.9).all()
    assert (scores["own_held"] >= 0.85).all()
    assert (scores["change"][:2] <= -0.15).all()


def test_the_shipped_spread_is_that_of_the_us_record(operators):
    for size, figures in line_forecast.measured_spread(operators).items():
        assert us_spread.FIGURES[size] == approx(figures, abs=0.011)


def test_the_back_test_in_barrels(run, tables):
    found = run(tables, **LINE, thresholds="0,5,50,1000", unit="bbl")
    assert found.forecast["count"].tolist()[1:] == [2293, 1068, 245]
    assert found.trends["dispersion"].round(1).between(1.5, 2.2).all()
    assert len(found.backtest) == 40
    assert (found.backtest["poisson_held"] == "yes").sum() == 32
    assert (found.backtest["held"] == "yes").sum() >= 36


def test_the_partial_year_is_left_out_unless_asked_for(run, tables):
    assert "from 2004 to 2018" in run(tables).answer
    assert "record of 2019 looks partial" in run(tables, last_year=2019).warnings


def test_sheldon_section_6_exposure_and_largest_spill(run, tables, annual_report):
    settings = {
        "first_year": 2002,
        "last_year": 2013,
        "exposure_method": "miles by age",
        "thresholds": "0,10000",
    }
    found = run(tables | {"exposure": annual_report}, **settings, intentional="yes").forecast
    assert found["count"][0] / found["rate"][0] == approx(3_494_103, rel=0.01)
    assert found["count"][1] == 1


@pytest.mark.parametrize("group_by", ["state", "operator"])
def test_the_annual_report_gives_rates_by_group(run, tables, annual_report, group_by):
    found = run(tables | {"exposure": annual_report}, group_by=group_by)
    assert found.group_rates["km_years"].sum() == approx(183_580 * 1.609344, rel=1e-4)
    assert found.group_rates["rate"].max() < found.group_rates["raw_rate"].max()
    assert "differ by more than chance" in found.remarks["group_rates"]
    assert "counted twice" not in found.warnings
