from dataclasses import replace

import pandas as pd
import pytest

from spillrisk import InputError
from spillrisk.study.calculation import make_inputs
from spillrisk.study.settings import Setting
from toy_study import STUDY


@pytest.mark.parametrize(
    ("kind", "typed", "value"),
    [
        ("numbers", "1,10,100,1000", (1, 10, 100, 1000)),
        ("numbers", "0,5; 2,5", (0.5, 2.5)),
        ("numbers", "1 mile, 2", (1.609344, 2)),
        ("numbers", 7.0, (7,)),
        ("number", "500 m", 0.5),
        ("texts", "a, b", ("a", "b")),
        ("texts", "Oil, Inc;", ("Oil, Inc",)),
        ("flag", "Y", True),
        ("text", "", None),
    ],
)
def test_a_setting_reads_the_same_typed_and_stored(kind, typed, value):
    setting = Setting("s", "S", kind, None, "", unit="km")
    assert setting.read(typed) == setting.read(setting.as_cell(typed)) == value


@pytest.mark.parametrize("typed", ["1,000", "10, 1,500"])
def test_thousands_separators_in_a_list_are_refused(typed):
    with pytest.raises(InputError, match="thousands"):
        Setting("s", "S", "numbers", None, "").read(typed)


def alternatives(*rows):
    table = pd.DataFrame(rows, columns=["alternative", "setting", "value"])
    return make_inputs(STUDY, tables={"alternatives": table}).alternatives()


def test_rows_of_one_name_make_one_alternative():
    cases = alternatives(("A", "factor", "x 1.5"), ("B", "length", "2000 m"), ("A", "copies", 4))
    assert [dict(case.settings) for case in cases.values()] == [
        {"factor": 3, "copies": 4, "length": 5},
        {"factor": 2, "copies": 1, "length": 2},
    ]
    with pytest.raises(InputError, match="sets factor twice"):
        alternatives(("A", "factor", 1), ("A", "factor", 2))


def test_the_digest_follows_values_and_their_order():
    def digest(*sizes):
        return make_inputs(STUDY, tables={"spills": pd.DataFrame({"size_m3": sizes})}).digest()

    assert digest(0.3, 2) == digest(0.1 + 0.2, 2)
    assert len({digest(1, 2), digest(2, 1), digest(1, 2.001)}) == 3


@pytest.mark.parametrize("title", ["x" * 32, "F/N curve", "History", "Lists"])
def test_a_study_is_refused_if_excel_would_refuse_one_of_its_sheets(title):
    with pytest.raises(ValueError, match=f"(?i){title}"):
        replace(STUDY, results=(STUDY.results[0], replace(STUDY.results[1], title=title)))
