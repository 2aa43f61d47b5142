"""Invented rows in the layouts of PHMSA's annual reports."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from reading_aids import read, write
from spillrisk import InputError
from spillrisk.tables.schema import EXPOSURE
from spillrisk.tables.splits import pair_splits

MILE = 1.609344
REPORT = {"REPORT_YEAR": 2019, "OPERATOR_ID": "00300", "PARTA5COMMODITY": "Crude Oil"}
TEXAS = REPORT | {"STATE_NAME": "TEXAS"}
PARTS = {
    "A to E": [REPORT | {"PARTDONTOTAL": 90, "PARTDOFFTOTAL": 10, "PARTDTOTALMILES": 100}],
    "H": [TEXAS | {"PARTHON4LESS": 0, "PARTHON8": 25, "PARTHON24": 65, "PARTHOFF24": 10}],
    "I": [TEXAS | {"PARTI195059": 20, "PARTI198089": 35}, TEXAS | {"PARTI195059": 20, "PARTI198089": 25}],
    "J": [TEXAS | {"PARTJTOTAL": 100}],
}


def csv_files(folder, parts=PARTS):
    return [
        write(folder, pd.DataFrame(rows).to_csv(index=False), f"{name}.csv") for name, rows in parts.items()
    ]


def zipped(folder):
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for path in csv_files(folder):
            archive.write(path, path.name)
    return [folder / "all.zip"]


def workbook(folder):
    with pd.ExcelWriter(folder / "all.xlsx") as book:
        for name, rows in PARTS.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=f"HL AR Part {name}", index=False, startrow=2)
    return [folder / "all.xlsx"]


def miles(frame, by):
    return (frame["length_km"].groupby(frame[by].astype(float).fillna(-1)).sum() / MILE).to_dict()


@pytest.mark.parametrize(
    "download", [csv_files, zipped, workbook, lambda folder: workbook(folder) + zipped(folder)]
)
def test_a_whole_download_gives_each_mile_once_with_both_splits(tmp_path, download):
    frame, made = read(*download(tmp_path), table=EXPOSURE)
    assert miles(frame, "install_decade") == pytest.approx({1950: 40, 1980: 60})
    assert miles(frame, "diameter_mm") == pytest.approx({203.2: 25, 609.6: 75})
    assert miles(frame, "onshore") == pytest.approx({0: 10, 1: 90})
    assert (set(frame["operator_id"]), frame["separate_splits"].all()) == ({"300"}, True)
    assert not [each for each in made.cautions if "given last counts" not in each.text]


def test_parts_of_different_years_all_count(tmp_path):
    later = {"A to E": [PARTS["A to E"][0] | {"REPORT_YEAR": 2020, "PARTDTOTALMILES": 105}], "I": PARTS["I"]}
    frame, _ = read(*csv_files(tmp_path, later), table=EXPOSURE)
    assert miles(frame, "year") == pytest.approx({2019: 100, 2020: 105})
    assert miles(frame, "onshore") == pytest.approx({-1: 105, 0: 10, 1: 90})


def test_a_part_that_lacks_much_of_the_others_pipe_is_a_blocker(tmp_path):
    frame, made = read(*csv_files(tmp_path, {"H": PARTS["H"], "I": PARTS["I"][:1]}), table=EXPOSURE)
    assert miles(frame, "year") == pytest.approx({2019: 55})
    assert "one has 89 km and the other 161 km" in made.blockers[0].text


def test_parts_that_differ_a_little_get_a_caution(tmp_path):
    parts = {"H": PARTS["H"], "I": [TEXAS | {"PARTI195059": 95}]}
    _, made = read(*csv_files(tmp_path, parts), table=EXPOSURE)
    assert [each.weight for each in made.findings] == ["caution", "note"]


def test_a_part_with_no_miles_is_refused_alone(tmp_path):
    with pytest.raises(InputError, match="gives no length of pipe"):
        read(*csv_files(tmp_path, {"J": PARTS["J"]}), table=EXPOSURE)


def test_the_form_of_2004(tmp_path):
    report = {"YR": 2004, "OPERATOR_ID": 7, "SYSTEM_TYPE": "PETROLEUM & REFINED PRODUCTS", "DINSTMT": 50}
    rows = [report | {"DINSTM_1": 5, "DINSTM_5": 45, "STONM_1": 10, "STOFFM_17": 30}, report]
    frame, _ = read(*csv_files(tmp_path, {"2004": rows}), table=EXPOSURE)
    assert miles(frame, "install_decade") == pytest.approx({-1: 55, 1950: 45})
    assert miles(frame, "diameter_mm") == pytest.approx({-1: 60, 101.6: 10, 914.4: 30})
    assert set(frame["commodity"]) == {"refined product"}


def test_pairing_keeps_the_sums_of_both_splits():
    random = np.random.default_rng(3)

    def split(name):
        rows = pd.DataFrame({"year": np.arange(200) % 20, name: random.integers(1, 6, 200) * 1.0})
        km = pd.Series(random.random(200))
        return rows.assign(length_km=km / km.groupby(rows["year"]).transform("sum") * (1 + rows["year"]))

    splits = {name: split(name) for name in ("install_decade", "diameter_mm")}
    paired = pair_splits(*splits.values())
    for name, rows in splits.items():
        sums = (each.groupby(["year", name])["length_km"].sum() for each in (paired, rows))
        pd.testing.assert_series_equal(*sums, atol=1e-7)


def test_part_h_of_the_gas_report_is_other_pipe_than_the_liquid_one(tmp_path):
    gas = [PARTS["H"][0] | {"PARTA5COMMODITY": name} for name in ("Natural Gas", "Propane Gas")]
    frame, made = read(*csv_files(tmp_path, {"H": PARTS["H"], "I": PARTS["I"], "gas": gas}), table=EXPOSURE)
    assert (frame.groupby(["system", "commodity"])["length_km"].sum() / MILE).to_dict() == pytest.approx(
        {
            ("liquid", "crude oil"): 100,
            ("gas transmission", "natural gas"): 100,
            ("gas transmission", "other"): 100,
        }
    )
    assert made.cautions == []
