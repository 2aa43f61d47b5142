"""Arguments with which the engine was found to differ from other spreadsheets, or could run away."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from spillrisk.workbook.formulas.syntax import OMITTED
from spillrisk.workbook.formulas.values import MOST_ARRAY_CELLS, NotComputed, same_number
from spillrisk.xlsx.cells import MOST_CHARACTERS
from spillrisk.xlsx.serials import FIRST_OF_MARCH_1900

Arguments = Sequence[Any]

_EXACTLY_WHOLE = 2**53
_DATE_FORMAT = re.compile(r"(?:(?:yyyy|yy|m{1,4}|d{1,4})(?:[-/ ]|, |$))+")


def _fractional(numbers: Arguments) -> bool:
    return any(number % 1 for number in numbers)


def _on_the_edge(size: float, step: float = 1.0, *_: object) -> bool:
    """Whether it rounds to this multiple or the next hangs on the last binary digit."""
    steps = size / step if step > 0 else 0.0
    return (
        step <= 0
        or abs(steps) > _EXACTLY_WHOLE
        or (steps != round(steps) and same_number(steps, round(steps)))
    )


_DOUBTS: list[tuple[str, str, Callable[[Arguments], bool]]] = [
    ("DAYS", "a time of day", _fractional),
    ("SEQUENCE", "no rows or no columns", lambda given: given[0] < 1),
    ("TAKE", "no rows or no columns", lambda given: 0 in given[1:]),
    ("XMATCH", "a blank cell to look for", lambda given: given[0] is None),
    ("GAMMA", "a negative number", lambda given: given[0] < 0),
    ("CEILING CEILING.MATH FLOOR FLOOR.MATH", "this step", lambda given: _on_the_edge(*given)),
    ("CEILING.MATH FLOOR.MATH", "a mode", lambda given: len(given) > 2),
    ("INT", "a number that is whole but for its last digit", lambda given: _on_the_edge(given[0])),
    ("MROUND", "this step", lambda given: _on_the_edge(2 * abs(given[0]), abs(given[1]))),
    ("DATEDIF DAYS YEARFRAC", "a blank or early date", lambda given: min(given[:2]) < FIRST_OF_MARCH_1900),
    (
        "EDATE EOMONTH",
        "a blank or early date",
        lambda given: given[0] + min(given[1], 0) * 31 < FIRST_OF_MARCH_1900,
    ),
    ("DATEDIF", "this unit", lambda given: given[2].lower() not in ("d", "m", "y", "ym")),
    ("FIND SEARCH", "nothing to look for", lambda given: not given[0]),
    ("REPLACE", "a start beyond the text", lambda given: given[1] > len(given[0])),
    ("REPT", "too long a result", lambda given: len(given[0]) * given[1] > MOST_CHARACTERS),
    (
        "TEXT",
        "this format or value",
        lambda given: (
            not (
                isinstance(given[0], float)
                and given[0] >= FIRST_OF_MARCH_1900
                and _DATE_FORMAT.fullmatch(given[1])
            )
        ),
    ),
    (
        "SEQUENCE",
        "too large a result",
        lambda given: max(given[0], 1) * max(*given[1:2], 1, 1) > MOST_ARRAY_CELLS,
    ),
]
_CHECKS: dict[str, list[tuple[str, Callable[[Arguments], bool]]]] = {}
for _names, _what, _applies in _DOUBTS:
    for _name in _names.split():
        _CHECKS.setdefault(_name, []).append((_what, _applies))


def check_arguments(function: str, arguments: Arguments) -> None:
    for what, applies in _CHECKS.get(function, ()):
        if applies([0.0 if argument is OMITTED else argument for argument in arguments]):
            raise NotComputed(f"uses {function} with {what}")
