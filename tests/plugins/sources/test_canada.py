"""Invented rows in the layouts of the Canada Energy Regulator."""

import pandas as pd
import pytest

from reading_aids import days, read, write
from spillrisk import InputError
from spillrisk.tables import words
from spillrisk.tables.options import Word

HEADERS = (
    "Incident Number,Incident Types,Reported Date,Approximate Volume Released (m3),Substance,Release Type"
)
UNSPACED = (
    "IncidentNumber,IncidentType_EN_LIST,ReportedDate,ApproximateVolumeM3,SubstanceName_EN,ReleaseType_EN"
)
ROWS = [
    "Release of Substance,01/15/2019,5000,Natural Gas - Sour,Gas",
    "Release of Substance,01/16/2019,12,Crude Oil - Synthetic,Liquid",
    "Release of Substance,01/17/2019,Not Provided,Crude Oil - Sweet,Liquid",
    "Release of Substance,01/18/2019,7,Condensate,Liquid",
    "Release of Substance,01/19/2019,300,Produced Water,Miscellaneous",
    "Release of Substance,01/20/2019,900,Sulphur Dioxide,Miscellaneous",
    "Fire,01/21/2019,Not Applicable,Not Applicable,Not Applicable",
    "Release of Substance,01/22/2019,40,Helium,Gas",
]


def incidents(folder, headers=HEADERS, more="", rows=ROWS):
    return write(folder, headers + "\n" + "".join(f"INC{at},{row}{more}\n" for at, row in enumerate(rows)))


@pytest.mark.parametrize("headers", [HEADERS, UNSPACED, HEADERS.replace(" ", "").replace("m3", "m³")])
def test_one_column_of_volumes_is_sorted_by_substance(tmp_path, headers):
    frame, _ = read(incidents(tmp_path, headers))
    assert frame["volume_m3"].fillna(0).tolist() == [0, 12, 0, 7, 0, 0, 0, 0]
    assert frame["gas_m3"].fillna(0).tolist() == [5000, 0, 0, 0, 0, 0, 0, 40]
    assert frame["product_released"].tolist() == [True] * 4 + [False] * 3 + [True]
    assert frame["commodity"].tolist()[:4] == ["natural gas", "crude oil", "crude oil", "other"]
    assert frame["system"].fillna("").tolist()[:5] == ["gas transmission", *["liquid"] * 3, ""]
    assert words.unknown(frame, "commodity").dropna().tolist() == ["Helium"]


def test_the_user_may_choose_the_date_and_say_what_a_substance_is(tmp_path):
    path = incidents(tmp_path, f"{HEADERS},Occurrence Date and Time", ",2018/12/31 11:00:00 PM Mountain")
    own = [Word("commodity", "Condensate", "crude oil")]
    frame, _ = read(path, columns={"date": "Occurrence Date and Time"}, words=own)
    assert set(days(frame)) == {"2018-12-31"}
    assert frame.groupby("commodity")["volume_m3"].sum()["crude oil"] == 19


def test_the_columns_of_the_full_export(tmp_path):
    headers = f"{HEADERS},Rupture,Nominal pipe size,Equipment or component involved,Detailed what happened"
    more = ',Yes,NPS 1 1/2,"Pipeline, Pipe, Body","Material Loss, Internal Material Loss"'
    row = read(incidents(tmp_path, headers, more, ROWS[:1]))[0].iloc[0]
    assert row[["mode", "item", "facility", "cause"]].tolist() == [
        "rupture",
        "pipe",
        "line",
        "internal corrosion",
    ]
    assert (row["diameter_mm"], row["fatalities"], row["date"]) == (
        pytest.approx(38.1),
        0,
        pd.Timestamp(2019, 1, 15),
    )


def test_without_its_substances_the_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cer-incidents .* lacks the column Substance"):
        read(incidents(tmp_path, HEADERS.replace("Substance", "What")))


def test_the_date_that_is_taken_is_named(tmp_path):
    assert any("'Reported Date'" in text for text in read(incidents(tmp_path))[1].warnings)


def test_the_french_export(tmp_path):
    headers = (
        "Incidents,Type d’incident,Date/année du signalement,Volume approx. rejeté,Substance, Type de rejet"
    )
    rows = [
        "Déversement de substance,2019-01-15,5000,Gaz Naturel - non sulfureux,Gaz",
        "Déversement de substance,2019-01-16,12,Pétrole brut synthétique,Liquide",
        "Déversement de substance,2019-01-17,2,Liquides de gaz naturel,Gaz",
        "Déversement de substance,2019-01-18,300,Eau contaminée,Divers",
        "Incendie,2019-01-19,Not Applicable,N'est pas applicable,N'est pas applicable",
    ]
    frame, _ = read(incidents(tmp_path, headers, rows=rows))
    assert frame["commodity"].fillna("").tolist() == ["natural gas", "crude oil", "HVL", "other", ""]
    assert (frame["volume_m3"].sum(), frame["gas_m3"].sum()) == (14, 5000)
    assert frame["product_released"].tolist() == [True, True, True, False, False]
