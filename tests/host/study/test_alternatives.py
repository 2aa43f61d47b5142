import pandas as pd
import pytest
from pytest import approx

from spillrisk import InputError, notes
from spillrisk.study.alternatives import compare
from spillrisk.study.calculation import make_inputs
from spillrisk.study.sensitivity import Swing, sensitivity, swing_of
from spillrisk_templates.liquid import STUDY


def with_alternatives(*rows):
    table = pd.DataFrame(rows, columns=["alternative", "setting", "value"])
    return make_inputs(STUDY, {"length": 10, "years": 900}, {"alternatives": table})


def km_years(inputs):
    notes.warn("For every case.")
    if inputs["length"] > 100:
        raise InputError("too long")
    if inputs["length"] < 10:
        notes.warn("Short.")
    return pd.DataFrame({"value": [inputs["length"] * inputs["years"]]})


def test_cases_stack_and_only_their_own_warnings_bear_their_names():
    inputs = with_alternatives(("A", "length", "x 0.5"), ("B", "years", "2"), ("A", "years", "4"))
    with notes.collect() as noted:
        table = compare(inputs, km_years, km_years(inputs))
    assert table.to_numpy().tolist() == [["Base case", 9000], ["A", 20], ["B", 20]]
    assert noted.warnings == ["For every case.", "Alternative 'A': Short."]


def test_a_failing_case_is_named():
    with pytest.raises(InputError, match="Alternative 'Far': too long"):
        compare(with_alternatives(("Far", "length", "500")), km_years, pd.DataFrame())


def test_an_alternative_cannot_take_the_base_case_s_name():
    with pytest.raises(InputError, match="another name"):
        compare(with_alternatives(("base case", "length", "5")), km_years, pd.DataFrame())


def test_a_swing_stays_within_the_setting_s_bounds():
    swing = swing_of(with_alternatives(), "years", lambda inputs: inputs["years"] * 2)
    assert swing == Swing("Years in service", "720 years", "1,000 years", 1440, 2000)


def test_a_swing_stops_short_of_an_open_bound():
    swing = swing_of(with_alternatives(), "level", lambda inputs: inputs["level"])
    assert (swing.low, swing.high) == approx((0.76, 0.975))


def test_the_widest_swing_is_first_even_if_both_ends_fall_on_one_side():
    table = sensitivity(10, [Swing("a", "", "", 9, 12), Swing("b", "", "", 15, 14)])
    assert table[["input", "low_change", "high_change"]].to_numpy().tolist() == [["b", 5, 4], ["a", -1, 2]]
