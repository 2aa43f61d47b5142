"""A cell as text, by its Excel number format, so that the report and the workbook show the same digits."""

import datetime
import math
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np

from spillrisk.errors import CellError
from spillrisk.study.results import DATE, GENERAL
from spillrisk.tables.values import cells
from spillrisk.xlsx import serials

_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[\d.]+(?:[eE][-+]?\d+)?)\]")
_LITERAL = r'(?:"[^"]*"|\\.|[-+()<>$€£×% ])*'
_PATTERN = re.compile(rf"({_LITERAL})(?:([#0,]*[#0])(?:\.(0*)(#*))?(E\+0+)?({_LITERAL}))?")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_AS_EXCEL_ROUNDS = Context(prec=400, rounding=ROUND_HALF_UP)


def shown(cell: Any, number_format: str = GENERAL) -> str:
    """Return what the cell shows. A format that is not understood counts as General.

    >>> shown(2.5e-5, "0.00E+00"), shown(0.99999, '[>0.999]">99.9%";0.0%'), shown(1234.5, "#,##0")
    ('2.50E-05', '>99.9%', '1,235')
    """
    if cells.is_blank(cell):
        return ""
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if not cells.is_number(cell):
        return str(cell)
    if not math.isfinite(cell):
        return "∞" if cell > 0 else "-∞"
    if number_format == DATE and 0 < cell <= serials.to_serial(datetime.date.max):
        return serials.day_of(int(cell), date1904=False).isoformat()
    return _formatted(float(cell), number_format) or _general(float(cell), 5).upper()


def in_full(value: object) -> str:
    """Write an input: with as many digits as anyone types, but not all that a change of unit adds.

    >>> in_full(6.894757293168361), in_full((2e-6, 3494103.0)), in_full(True)
    ('6.894757', '2e-06; 3,494,103', 'yes')
    """
    if isinstance(value, tuple):
        return "; ".join(map(in_full, value))
    if isinstance(value, float) and math.isfinite(value):
        return _general(value, 7)
    return str(value) if type(value) is int else shown(value)


def _general(value: float, digits: int) -> str:
    return f"{value:,.0f}" if 10**5 <= abs(value) < 1e15 else f"{value:.{digits}g}"


def _formatted(value: float, number_format: str) -> str | None:
    section, is_signed = _section_for(value, _SECTION.findall(number_format))
    match = _PATTERN.fullmatch(re.sub(r"\[[^\]]*\]", "", section))
    if not match:
        return None
    before, whole, fixed, optional, exponent, after = (part or "" for part in match.groups())
    if not whole:
        return _unquoted(before)
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", before + after)
    size, decimals = Decimal(f"{abs(value):.15g}") * (100 if is_percent else 1), len(fixed + optional)
    rounded = _AS_EXCEL_ROUNDS.quantize(size, Decimal(1).scaleb(-decimals))
    if not size:
        digits = "0"
    elif exponent:
        digits = _scientific(size, decimals)
    elif not rounded and decimals:
        digits = f"{float(size):.2g}".upper()  # A small risk must not read as none.
    else:
        units, _, fraction = f"{rounded:{',' if ',' in whole else ''}f}".partition(".")
        digits = f"{units}.{fraction.rstrip('0').ljust(len(fixed), '0')}".rstrip(".")
    sign = "-" if value < 0 and is_signed and digits != "0" else ""
    return f"{sign}{_unquoted(before)}{digits}{_unquoted(after)}"


def _section_for(value: float, sections: list[str]) -> tuple[str, bool]:
    """Return the part of a format that applies, and whether a negative number needs its sign."""
    if any(map(_CONDITION.search, sections)):
        for section in sections:
            condition = _CONDITION.search(section)
            if not condition or _TESTS[condition[1]](value, float(condition[2])):
                return section, not _CONDITION.sub("", section).startswith("-")
        return GENERAL, True
    if value < 0 and len(sections) > 1:
        return sections[1], False
    return (sections[2] if value == 0 and len(sections) > 2 else "".join(sections[:1])), True


def _scientific(size: Decimal, decimals: int) -> str:
    return f"{float(Context(decimals + 1, ROUND_HALF_UP).plus(size)):.{decimals}E}"


def _unquoted(literal: str) -> str:
    return re.sub(r'"([^"]*)"|\\(.)', lambda match: match[1] or match[2] or "", literal)
