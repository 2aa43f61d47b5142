"""How a study declares its Audit sheet: the headline worked out again in Excel's own formulas.

A formula is written without its "=". It may use a setting by its defined name, a table's column as
`incidents[date]`, and an earlier step as `audit_NAME`. It must work in Excel 2016 and LibreOffice without
being entered as an array: no IF inside SUMPRODUCT, and `_xlfn.` before a function newer than Excel 2007.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from spillrisk import units
from spillrisk.study.results import GENERAL

STEP_PREFIX = "audit_"
STORED_PREFIX = "spillrisk_audit_"


@dataclass(frozen=True)
class Limitation:
    """A case that a step's formula does not cover. The step, and all that use it, then show no figure."""

    condition: str
    """A formula that is true in that case. An error counts as true."""
    text: str
    """A short sentence that says what the case is."""


@dataclass(frozen=True)
class Step:
    name: str
    """Its key in `Outcome.audit`, which holds the value that it is compared with."""
    label: str
    formula: str = ""
    """Empty for a figure that is taken from the last run, and not checked."""
    how: str = ""
    """The formula in words."""
    format: str = GENERAL
    limitations: tuple[Limitation, ...] = ()
    tolerance: float = 1e-6
    """Relative."""
    section: str = ""
    """A heading that starts a group of steps."""


@dataclass(frozen=True)
class WorkTable:
    """Working under the steps, for a sum over many terms. Each column is a `Step`.

    A column with no formula is filled from `Outcome.audit`; the first must be one. In a formula, `@NAME` is
    the cell in the same row. A step reads a whole column as `audit_NAME`. Unused rows hold "".
    """

    title: str
    description: str
    columns: tuple[Step, ...]
    rows: int


@dataclass(frozen=True)
class Audit:
    steps: tuple[Step, ...]
    table: WorkTable | None = None


def stored(step: str) -> str:
    """Return the name of the cell that holds the last run's value of a step."""
    return STORED_PREFIX + step


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def constants(values: Iterable[str | float]) -> str:
    """Return an array constant.

    >>> constants(["m", 1000.0])
    '{"m",1000.0}'
    """
    return (
        "{" + ",".join(quoted(each) if isinstance(each, str) else repr(each).upper() for each in values) + "}"
    )


def unit_factor(cell: str, unit: str) -> str:
    """Return a formula for how many of `unit` make one of the unit that a cell names."""
    known = units.like(unit)
    factors = constants(units.factor(each, unit) for each in known)
    return f"INDEX({factors},MATCH({cell},{constants(known)},0))"


def quantity(setting: str, unit: str) -> str:
    """Return a formula for a setting that holds a number, or text such as "120 mi", in `unit`.

    Anything else is an error, and so shows no figure: a comma may mark decimals or thousands.
    """
    text = f"TRIM({setting})"
    space = f'FIND(" ",{text})'
    number = f'_xlfn.NUMBERVALUE(LEFT({text},{space}-1),".",",")'
    in_unit = f"{number}*{unit_factor(f'MID({text},{space}+1,40)', unit)}"
    return f'IF(ISNUMBER({setting}),{setting},IF(ISNUMBER(FIND(",",{setting})),NA(),{in_unit}))'


def number(setting: str) -> str:
    """Return a formula for a setting that has no unit. A blank or a text is an error."""
    return f"IF(ISNUMBER({setting}),{setting},NA())"


def plain_columns(table: str, numbers: Iterable[str] = (), texts: Iterable[str] = ()) -> Limitation:
    """Return the case in which a table's columns were renamed, or a number was typed as text."""
    numbers = list(numbers)
    renamed = [f'INDEX({table}[[#Headers],[{name}]],1,1)<>"{name}"' for name in (*numbers, *texts)]
    as_text = [f'SUMPRODUCT(ISTEXT({table}[{name}])*({table}[{name}]<>""))>0' for name in numbers]
    return Limitation(
        f"OR({','.join(renamed + as_text)})",
        f"The {table} table has a changed heading, or text in a column of numbers or dates.",
    )
