"""Wherever a function of single values is computed, it agrees with LibreOffice on random arguments."""

import random

import openpyxl
import pytest

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook

CALLS_EACH = 25
DRAW = {
    "n": lambda r: round(r.uniform(-1, 1) * 10 ** r.randint(-2, 5), r.randint(0, 3)),
    "+": lambda r: round(r.uniform(0.1, 40), r.randint(0, 2)),
    "i": lambda r: r.randint(-3, 14),
    "k": lambda r: r.randint(0, 4),
    "b": lambda r: r.randint(0, 1),
    "p": lambda r: round(r.uniform(0.001, 0.999), 3),
    "y": lambda r: r.randint(1900, 2100),
    "d": lambda r: r.choice(
        [36526 + r.randint(0, 800), r.randint(61, 80000), 43830 + r.choice([0, 31, 60, 91])]
    ),
    "m": lambda r: round(r.uniform(61, 60000), r.randint(0, 6)),
    "s": lambda r: 36526 + 365 * r.randint(0, 30) + r.randint(10, 340),  # LibreOffice has no week 53.
    "t": lambda r: '"' + "".join(r.choices("abAB é1-", k=r.randint(0, 7))) + '"',
    "c": lambda r: '"' + "".join(r.choices("abA", k=r.randint(1, 2))) + '"',
    "u": lambda r: '"' + r.choice(["d", "m", "y", "ym"]) + '"',
    "f": lambda r: (
        '"' + r.choice(["d mmm yyyy", "yyyy-mm-dd", "dddd, mmmm d", "m/d/yy", "0.00", "#,##0"]) + '"'
    ),
}
ARGUMENTS = {
    "n": "INT EVEN ODD ISEVEN ISODD SIGN",
    "n+": "CEILING FLOOR _xlfn.CEILING.MATH _xlfn.FLOOR.MATH MROUND",
    "nn": "MOD QUOTIENT",
    "ni": "ROUND ROUNDUP ROUNDDOWN TRUNC",
    "nk": "FIXED",
    "ik": "COMBIN",
    "yii": "DATE",
    "m": "DAY MONTH YEAR HOUR MINUTE SECOND _xlfn.ISOWEEKNUM",
    "dk": "WEEKDAY",
    "sk": "WEEKNUM",
    "di": "EDATE EOMONTH",
    "dd": "_xlfn.DAYS",
    "ddk": "YEARFRAC",
    "ddu": "DATEDIF",
    "mf": "TEXT",
    "iii": "TIME",
    "p+nnb": "FV PV PMT",
    "pnnnb": "NPER",
    "t": "LEN TRIM UPPER LOWER CODE",
    "tk": "LEFT RIGHT REPT",
    "tkk": "MID",
    "tkkc": "REPLACE",
    "ctk": "FIND SEARCH",
    "tcc": "SUBSTITUTE",
    "tcck": "SUBSTITUTE",
    "+++b": "_xlfn.NORM.DIST _xlfn.LOGNORM.DIST _xlfn.GAMMA.DIST _xlfn.WEIBULL.DIST",
    "p++": "_xlfn.NORM.INV _xlfn.LOGNORM.INV _xlfn.GAMMA.INV _xlfn.BETA.INV",
}


def test_values_are_libreoffices(libreoffice, recalculated, tmp_path):
    source = random.Random(12)
    formulas = [
        f"={name}({','.join(str(DRAW[kind](source)) for kind in kinds)})"
        for kinds, names in ARGUMENTS.items()
        for name in names.split()
        for _ in range(CALLS_EACH)
    ]
    book, path = openpyxl.Workbook(), tmp_path / "random.xlsx"
    for formula in formulas:
        book.active.append([formula])
    book.save(path)
    ours = recalculated(path)[f"A1:A{len(formulas)}"]
    theirs = FileBook(libreoffice(path).read_bytes(), "").read(Area("Sheet", 1, 1, len(formulas), 1))
    computed = [
        (formula, a, b) for formula, (a,), (b,) in zip(formulas, ours, theirs, strict=True) if a is not None
    ]
    assert len(computed) > len(formulas) * 0.6
    assert [row for row in computed if not agree(*row[1:])] == []


def agree(ours, theirs):
    if isinstance(theirs, CellError):
        return str(ours).startswith("#")
    return ours == (
        pytest.approx(theirs, rel=1e-8, abs=1e-9) if isinstance(theirs, float) else theirs or type(ours)()
    )
