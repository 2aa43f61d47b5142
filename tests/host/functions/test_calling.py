import math

import numpy as np
import pytest

from spillrisk import InputError, call
from spillrisk.errors import CellError
from spillrisk.functions.signature import signature_of
from spillrisk.functions.worksheet import call_from_cells, result_cell
from spillrisk.hookspecs import Function
from spillrisk.registry import registry


def formula(*arguments):
    return call_from_cells(registry().functions.get("SR_RATE", "function"), arguments)


@pytest.mark.parametrize("count", [[2, 4], [[2], [4]], [[2, 4]], np.array([2, 4]), ["2", 4, None, ""]])
def test_a_range_in_any_shape_gives_a_row_each(count):
    assert call("SR_RATE", count=count, exposure=2)["rate"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"count": [1, None, 3]}, r"count \(item 2\): it is blank"),
        ({"count": "many"}, "count: 'many' is not a number"),
        ({"count": True}, "count: 'True' is not a number"),
        ({"count": CellError("#REF!")}, "count: the cell holds the error #REF!"),
        ({"count": [[1, 2], [3, 4]]}, "one row or one column"),
        ({"count": [1, 2], "exposure": [1, 2, 3]}, "count has 2, exposure has 3"),
        ({"count": [1, 2], "exposure": [5, None]}, r"exposure \(item 2\) is blank"),
        ({"levl": 0.9}, "Did you mean 'level'"),
        ({"level": 95}, "0.95 for 95%"),
        ({"pick": "uper"}, "Did you mean 'upper'"),
    ],
)
def test_bad_arguments_are_named(given, message):
    with pytest.raises(InputError, match=message):
        call("SR_RATE", **{"count": 1, "exposure": 1} | given)


def test_a_formula_spills_with_a_header_unless_a_column_is_picked():
    assert formula(4, 2)[0] == ["rate", "lower", "upper", "se"]
    assert formula([[0]], [[10]], None, [[None]], "Upper") == [[pytest.approx(-math.log(0.025) / 10)]]


def test_why_gives_the_reason_or_the_warning():
    assert "count must be at least 0" in formula(-1, 2, None, None, "why")[0][0]
    assert "too narrow" in formula(1, 2, "wald", None, "why")[0][0]


def test_what_a_cell_cannot_hold_becomes_an_error():
    assert [result_cell(each) for each in (np.nan, np.inf)] == [CellError("#N/A"), CellError("#NUM!")]
    assert result_cell(np.True_) is True


def test_a_keyword_only_argument_comes_after_pick():
    def scaled(x: float, *, times: float = 2) -> dict:
        return {"y": x * times}

    def required(x: float, *, times: float) -> dict:
        return {"y": x * times}

    function = Function("MY_SCALED", scaled)
    assert signature_of(function).usage("F") == "F(x, [pick], [times])"
    assert call_from_cells(function, [3, "y"]) == [[6]]
    assert call_from_cells(function, [3, None, 5]) == [["y"], [15]]
    with pytest.raises(ValueError, match="needs a default"):
        signature_of(Function("MY_SCALED", required))
