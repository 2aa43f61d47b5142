"""Invented rows under the headers of public spill logs."""

import numpy as np
import pytest

from reading_aids import BARREL, read, write
from spillrisk import InputError
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.tables.reader import read_any

GALLON = BARREL / 42


def log(folder, headers, *rows):
    return write(folder, f"Spill Date,{headers}\n" + "".join(f"2019-01-15,{row}\n" for row in rows))


@pytest.mark.parametrize("header", ["Amount Units", "SubstanceUnit", "Unit Of Volume", "QTY_UOM"])
def test_a_column_of_units_is_known_by_its_parts(tmp_path, header):
    frame, _ = read(log(tmp_path, f"Amount Released,{header}", "2,Bbl.(s)", "21,Gal(s)"))
    assert frame["volume_m3"].tolist() == pytest.approx([2 * BARREL, BARREL / 2])


@pytest.mark.parametrize("header", ["Measure", "Business Unit"])
def test_a_column_that_may_hold_units_is_proposed_and_not_taken(tmp_path, header):
    with pytest.raises(InputError, match=f'--column unit="{header}"'):
        read(log(tmp_path, f"Quantity,{header}", "2,bbl"))


def test_words_explain_a_unit_or_leave_its_rows_blank(tmp_path):
    path = log(tmp_path, "Quantity,Units", "10,Gallons", "250,Pounds", "100,cubic feet", "0,", "3,Unknown")
    with pytest.raises(InputError, match=r"""--map "unit:Pounds=" .* Do the same for 'cubic feet'"""):
        read(path)
    frame, made = read(path, words=[Word("unit", "pounds", ""), Word("unit", "cubic feet", "scf")])
    np.testing.assert_allclose(frame["volume_m3"], [10 * GALLON, np.nan, np.nan, 0, np.nan])
    assert frame["gas_m3"].sum() == pytest.approx(100 * 0.3048**3)
    assert "2 of the rows have no known unit" in made.cautions[0].text


def test_a_word_for_a_unit_must_mean_a_unit(tmp_path):
    with pytest.raises(InputError, match=r"unit:drum.*'keg' is not known"):
        read_any(log(tmp_path, "Quantity,Units", "1,drum"), ReadOptions(words=[Word("unit", "drum", "keg")]))


def test_a_gas_that_is_no_commodity_is_still_no_liquid(tmp_path):
    rows = ("Nitrogen,500", "Acid Gas,70", "Gas Oil Mix,2", "Liquid Nitrogen,1")
    frame, _ = read(log(tmp_path, "Substance,Volume (m3)", *rows))
    assert (frame["gas_m3"].sum(), frame["volume_m3"].sum()) == (570, 3)


@pytest.mark.parametrize(("cell", "commodity"), [("#2 fuel oil", "refined product"), ("Steel", "")])
def test_material_is_the_commodity_only_if_it_holds_one(tmp_path, cell, commodity):
    frame, _ = read(log(tmp_path, "Material,Volume (m3)", f"{cell},1"))
    assert frame["commodity"].fillna("").tolist() == [commodity]


def test_a_column_for_each_substance(tmp_path):
    headers = "Operator,Operator #,Oil Spill Volume,Oil BBLs Spilled,Condensate BBLs Spilled"
    frame, made = read(log(tmp_path, headers, "Example,10,>=5 and <100,12,0", "Example,10,0,0,7"))
    assert frame.loc[0, ["operator", "operator_id"]].tolist() == ["Example", "10"]
    assert frame["volume_m3"].sum() == pytest.approx(12 * BARREL)
    assert "Only 'Oil BBLs Spilled' is read" in made.cautions[0].text
    assert "'Condensate BBLs Spilled'" in made.cautions[0].text


def test_an_amount_of_oil_is_not_a_kind_of_oil(tmp_path):
    frame, _ = read(log(tmp_path, "Volume (m3),Oil Released", "3,0.5"))
    assert frame["commodity"].isna().all()


def test_a_log_with_a_few_of_an_agencys_headers_is_still_a_log(tmp_path):
    headers = "Incident Number,Reported Date,Substance,Release Type,Volume (m3),Facility Type"
    frame, _ = read(log(tmp_path, headers, "7,2019-01-16,Crude,Spill,4,Pipeline"))
    assert frame.loc[0, ["volume_m3", "facility"]].tolist() == [4, "line"]
