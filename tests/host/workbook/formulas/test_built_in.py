"""Excel's functions and operators, against LibreOffice or, where it cannot say, Excel's documentation."""

import datetime
import io
import re

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula

from spillrisk import notes
from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.formulas.calls import BUILT_IN
from spillrisk.workbook.formulas.recalculation import recalculate

DAY = datetime.datetime
DATA = [
    [1, "apple", 3.5, 5, DAY(2020, 1, 31), 2.1, "a", 0.3],
    [2, "Banana", None, "5", DAY(2020, 2, 29), 3.9, "b", "=0.1+0.2"],
    [3, "cherry", "x", None, DAY(2021, 3, 15), 6.2, "a", 10],
    [5, "dáte", -2, 0, DAY(2021, 11, 30), 9.7, "B", -10],
    [8, "elder*", 7, "text", DAY(2022, 6, 1), 17, "a", 10],
    [13, "Fig", 7, 2.5, DAY(2024, 2, 29), 25.5, None, "=1/0"],
    [21, "grape", 0, '=""', DAY(2024, 7, 4, 12, 30, 15), 44, "ab", 1],
]
SAME_ARGUMENTS = {
    "": "FALSE NA PI TRUE ROW COLUMN",
    "0.3|-0.75|C2": """ABS ACOS ASIN ASINH ATAN ATANH COS COSH DEGREES ERF ERFC EXP RADIANS SIGN SIN SINH
        TAN TANH""",
    "2.5|-2.5|7": "EVEN INT ISEVEN ISODD ODD TRUNC NORMSDIST",
    "3.5|D2|B1": "ACOSH FACT GAMMA GAMMALN LN LOG LOG10 SQRT",
    "0.975|1E-12": "NORM.S.INV NORMSINV",
    "7.3,2|-7.3,3|2.675,2": "ATAN2 CEILING.MATH FLOOR.MATH MOD POWER QUOTIENT ROUND ROUNDDOWN ROUNDUP",
    "17,5|40,3": "CEILING COMBIN FLOOR MROUND CHIDIST CHISQ.DIST.RT T.DIST.2T T.DIST.RT",
    "0.025,8804|0.975,7.3": "CHIINV CHISQ.INV CHISQ.INV.RT T.INV T.INV.2T TINV",
    "0.05,21,16|0.975,3000,4000": """BETA.INV BETAINV F.INV F.INV.RT FINV GAMMA.INV GAMMAINV NORM.INV NORMINV
        STANDARDIZE""",
    "0.05,10,2|0.9,3,1": "F.DIST.RT FDIST FV LOGINV LOGNORM.INV LOGNORMDIST NPER PMT PV",
    "1,40,TRUE|5000,5000,TRUE": "CHISQ.DIST POISSON POISSON.DIST T.DIST",
    "3,2,TRUE|3,2,FALSE": "EXPON.DIST EXPONDIST CHISQ.DIST POISSON.DIST",
    "0.4,3,2,TRUE|0.4,3,2,FALSE": """BETA.DIST GAMMA.DIST GAMMADIST LOGNORM.DIST NORM.DIST NORMDIST WEIBULL
        WEIBULL.DIST""",
    "3,20,0.1,TRUE|3,20,0.1,FALSE": "BINOM.DIST BINOMDIST",
    "A1:A7|C1:C7|A:A|H1:H7|D1:D7,4": """AND AVEDEV AVERAGE CONCAT COUNT COUNTA DEVSQ KURT MAX MEDIAN MIN OR
        PRODUCT SKEW STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP XOR""",
    "A1:A7|F:F": "GEOMEAN HARMEAN COUNTBLANK ROWS COLUMNS",
    "A1:A7,F1:F7|D1:D7,C1:C7": "CORREL COVARIANCE.P COVARIANCE.S INTERCEPT PEARSON RSQ SLOPE SUMPRODUCT",
    "4,F1:F7,A1:A7": "FORECAST FORECAST.LINEAR",
    "C1:C7,1|F1:F7,3": "LARGE SMALL QUARTILE QUARTILE.EXC QUARTILE.INC",
    "C1:C7,0.33|F:F,0.5": "PERCENTILE PERCENTILE.EXC PERCENTILE.INC",
    "7,C1:C7|3,A1:A7,1": "RANK RANK.AVG RANK.EQ",
    'G1:G7,"a",F1:F7|A1:A7,">2"|B1:B7,"*e*",F1|G:G,"<>a",A:A': "AVERAGEIF SUMIF",
    'G1:G7,"A"|D1:D7,""|H1:H7,10|E1:E7,">="&E3|B1:B7,"*~*"|A:A,"<>1"|B:B,"DÁTE"': "COUNTIF COUNTIFS",
    'F1:F7,G1:G7,"a",A1:A7,">1"': "AVERAGEIFS MAXIFS MINIFS SUMIFS",
    "A1|B1|C2|D2|D7|H6|NA()": "ISBLANK ISERR ISERROR ISNA ISNONTEXT ISNUMBER ISTEXT N T",
    '" o\'neil  2nd-É "|C2|1/3': "LEFT LEN LOWER PROPER RIGHT TRIM UPPER",
    "B2,2|A7,5": "CONCATENATE EXACT LEFT REPT RIGHT",
    '"a",B2,3|"z",B2|"b",B2': "FIND SEARCH",
    "E2|E7": "DAY HOUR ISOWEEKNUM MINUTE MONTH SECOND WEEKDAY WEEKNUM YEAR",
    "E1,1|E2,-13": "EDATE EOMONTH",
}
# The first seven stand in line with the data, for implicit intersection. A brace marks an array formula.
OTHERS = """
    A1:A7*2; ABS(H1:H7); SUM(A1:A7*2); A1:B1; IF(A1:A7>2,1,0); A:A; SUM(A1:A7)*F1:F7; A1:A7
    C2; C2&"x"; C2=0; C2=""; D2+1; D2=5; D7+1; -C2; +B1; 5%; 2^3^2; -2^2; 0^-1; (-8)^(1/3); 0.1+0.2=0.3
    1-0.9-0.1; 1/3&""; H2&""; B1<B2; B1>1; E2-E1; E1&""; 1/C2; "#N/A"&1; ISERROR(#N/A); ISLOGICAL(A1>0)
    NOT(C2); IF(C2,1); IF("x",1,2); IF(A1,,2); IF(A1,2,1/0); IFS(A1>1,1,A2>1,2); IFS(A1>1,1); CHOOSE(2,1,A3)
    SWITCH(G2,"a",1,"B",2,3); SWITCH(9,1,2); IFNA(NA(),1); IFNA(1/0,1); IFERROR(H6,1); SUM(CHOOSE(2,A1,F1:F2))
    VALUE(D2); VALUE("5%"); VALUE(B1); CHAR(65); CODE(B1); MID(B2,2,3); REPLACE(B2,2,3,"-"); FIXED(1234.567,1)
    SUBSTITUTE(B2,"a","o",2); TEXTJOIN(",",TRUE,H1:H5,C1:C3); TEXT(2.675,"0.00"); TEXT(-1234.5,"#,##0")
    TEXT(0.000123,"0.00E+00"); TEXT(9.999,"0.0E+0"); TEXT(0.256,"0.0%"); TEXT(7,"000"); TEXT(E2,"d mmm yyyy")
    DATE(2020,14,31); TIME(1,2,3); DAYS(E3,E1); DATEDIF(E1,E6,"m"); YEARFRAC(E1,E6,1); TODAY()>E7; NOW()>E7
    NPV(0.1,A1:A7); IRR({-100,30,40,50}); NORM.S.DIST(-10,TRUE); F.DIST(2,3,4,TRUE)
    MATCH("BANANA",B:B,0); MATCH("c*",B1:B7,0); MATCH(4,A:A); MATCH(0,A1:A7); MATCH(4,{8,5,1},-1)
    MATCH(TRUE,INDEX(A1:A7>4,0),0); VLOOKUP(5,A1:C7,2,FALSE); VLOOKUP(4,A:C,2); VLOOKUP(4,A1:C7,2,)
    HYPERLINK("#S!A1","Top"); HYPERLINK("#S!A1")
    VLOOKUP(2,A1:C7,3,0)&"x"; VLOOKUP(I1,A1:C7,2,0); HLOOKUP("apple",A1:C7,3,0); LOOKUP(6,A1:A7,F1:F7)
    LOOKUP(4,A1:B7); LOOKUP(2,1/(G1:G7="a"),A1:A7); LOOKUP(1E+99,C1:C7); INDEX(A1:F1,6); INDEX(A1:F7,2,2)
    SUM(INDEX(A1:F7,0,6)); SUM(A1:INDEX(A:A,4)); SUM(A1:B3 A2:A9); SUM(OFFSET(A1,1,0,3)); INDIRECT("A"&A3)
    SUM(OFFSET(A1:A2,1,5)); SUM(INDIRECT("S!A1:A"&A3)); SUBTOTAL(109,A1:A7); SUBTOTAL(1,F1:F7)
    SUMPRODUCT(--ISNUMBER(C1:C7)); SUMPRODUCT(LEN(B1:B7)); SUMPRODUCT((G:G="a")*F:F)
    SUMPRODUCT(--(G:G="a"),F:F)
    SUMPRODUCT(1/COUNTIF(G1:G5,G1:G5)); SUM(COUNTIF(G1:G7,{"a","b"})); SUMPRODUCT(--(YEAR(E1:E7)=2021),A1:A7)
    SUMPRODUCT(LARGE(A1:A7,{1,2})); INDEX(FREQUENCY(C1:C7,{8,2}),2); SLOPE(LN(F1:F7),A1:A7)
    {SUM(IF(A1:A7>2,F1:F7)); {INDEX(B:B,MATCH(1,(A:A>2)*(G:G="a"),0)); {SUM(IFERROR(H1:H7,0))
    {SUM(ABS(H1:H5))
    {SUM(A1:A3*TRANSPOSE(A1:A2)); {SMALL(IF(G1:G7="a",ROW(A1:A7)),2); {OR(B1:B7="fig"); {COUNT(1/(A1:A7>2))
    {TEXTJOIN("-",TRUE,IF(A1:A7>4,B1:B7,""))
"""
FORMULAS = re.split(r"; |\n +", OTHERS.strip()) + [
    f"{name}({arguments})"
    for choices, names in SAME_ARGUMENTS.items()
    for name in names.split()
    for arguments in choices.split("|")
]
# Functions that are newer than LibreOffice 7, and rules in which it is known to differ from Excel.
DOCUMENTED = {
    "FILTER(A1:B7,A1:A7>8)": [[13, "Fig"], [21, "grape"]],
    "FILTER(A1:C1,{1,0,1})": [[1, 3.5]],
    'FILTER(A:A,G:G="a")': [[1], [3], [8]],
    "FILTER(A1:A7,A1:A7>99)": [["#VALUE!"]],  # The cell of a #CALC! holds this.
    "SUM(VLOOKUP(A1:A2,A1:F7,6,0))": [[6]],
    'FILTER(A1:A7,A1:A7>99,"none")': [["none"]],
    "FILTER(A1:A7,H1:H7>0)": [["#DIV/0!"]],
    "SORT(C1:C4,1,-1)": [["x"], [3.5], [-2], [0]],
    "SORT(B1:B3,,-1)": [["cherry"], ["Banana"], ["apple"]],
    "SORTBY(A1:A5,G1:G5,1,A1:A5,-1)": [[8], [3], [1], [5], [2]],
    "UNIQUE(G1:G5)": [["a"], ["b"]],
    "UNIQUE({1,1,2},TRUE,TRUE)": [[2]],
    "SEQUENCE(2,2,0,0.5)": [[0, 0.5], [1, 1.5]],
    "SEQUENCE(2,,5)": [[5], [6]],
    "TAKE(A1:B7,-1)": [[21, "grape"]],
    "DROP(A1:B3,1,-1)": [[2], [3]],
    "CHOOSECOLS(A1:C1,3,1)": [[3.5, 1]],
    "CHOOSEROWS(A1:B3,-1)": [[3, "cherry"]],
    "HSTACK(A1,F1:F2)": [[1, 2.1], ["#N/A", 3.9]],
    "VSTACK(A1:B1,A2:B2)": [[1, "apple"], [2, "Banana"]],
    "XLOOKUP(3,A1:A7,B1:C7)": [["cherry", "x"]],
    'XLOOKUP(4,A1:A7,B1:B7,"no")': [["no"]],
    "XLOOKUP(4,A1:A7,B1:B7,,1)": [["dáte"]],
    'XLOOKUP("a",G:G,A:A,,0,-1)': [[8]],
    'XLOOKUP(1,(G:G="a")*(A:A>1),B:B)': [["cherry"]],
    'XLOOKUP("apple",A1:C1,A2:C3)': [["Banana"], ["cherry"]],
    "XMATCH(A2:A3,A1:A7)": [[2], [3]],
    "LET(_xlpm.x,A1:A3,_xlpm.y,_xlpm.x*2,SUM(_xlpm.y))": [[12]],
    'MATCH("5",A1:A7,0)': [["#N/A"]],
    "SUM(A1:A7>2)": [[0]],
    "TRUE>5": [[True]],
}


def prefixed(formula):
    sheet = xlsxwriter.Workbook(io.BytesIO(), {"use_future_functions": True}).add_worksheet()
    return "=" + sheet._prepare_formula(formula, True)


def computed(path):
    book = FileBook(path.read_bytes(), path.name)
    with notes.collect() as noted:
        recalculate(book)
    assert noted.warnings == []
    return FileBook(book.to_bytes(), path.name)


@pytest.fixture(scope="module")
def both(libreoffice, tmp_path_factory):
    """Our values and LibreOffice's, by date system and formula."""
    paths = [tmp_path_factory.mktemp("built_in") / f"{system}.xlsx" for system in (1900, 1904)]
    for path in paths:
        book = openpyxl.Workbook()
        book.active.title = "S"
        book.epoch = CALENDAR_MAC_1904 if path.stem == "1904" else book.epoch
        for row in DATA:
            book.active.append(row)
        for row, formula in enumerate(FORMULAS, 1):
            text = prefixed(formula.removeprefix("{"))
            book.active[f"L{row}"] = ArrayFormula(f"L{row}", text) if formula.startswith("{") else text
        book.save(path)
    column = Area("S", 1, 12, len(FORMULAS), 12)
    return {
        path.stem: zip(
            FORMULAS, computed(path).read(column), FileBook(theirs.read_bytes(), "").read(column), strict=True
        )
        for path, theirs in zip(paths, libreoffice(*paths), strict=True)
    }


def agree(ours, theirs):
    if isinstance(ours, CellError):
        return isinstance(theirs, CellError) and (ours.code == "#N/A") == (theirs.code == "#N/A")
    return ours == (pytest.approx(theirs, rel=1e-9, abs=0) if isinstance(theirs, float) else theirs)


@pytest.mark.parametrize("system", ["1900", "1904"])
def test_values_are_libreoffices(both, system):
    rows = [(formula, ours, theirs) for formula, (ours,), (theirs,) in both[system]]
    assert sum(isinstance(ours, CellError) for _, ours, _ in rows) < len(rows) / 8
    assert [row for row in rows if not agree(*row[1:])] == []


def test_values_are_as_documented(run):
    cells = {
        f"{'ABCDEFGH'[at]}{row}": cell for row, line in enumerate(DATA, 1) for at, cell in enumerate(line)
    }
    tops = dict(zip(DOCUMENTED, range(1, 1000, 10), strict=False))
    result = run(cells | {f"L{top}:L{top}": prefixed(formula) for formula, top in tops.items()})
    found = {
        formula: [kept for row in result[f"L{top}:P{top + 9}"] if (kept := [c for c in row if c is not None])]
        for formula, top in tops.items()
    }
    assert found == DOCUMENTED
    assert result.warnings == []


def test_every_function_that_is_computed_is_checked():
    used = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join([*FORMULAS, *DOCUMENTED])))
    assert set(BUILT_IN) - used == set()


def test_blanks_in_a_range_are_skipped_and_not_read_as_zero(run):
    flows = {"A1": -100, "A3": 50, "A4": "text", "A6": 66}
    keys = {"B2": 10, "B3": 30, "B5": 20, "C2": "a", "C3": "c", "C5": "b"}
    result = run(flows | keys | {"E1": "=IRR(A:A)", "E2": '=_xlfn.XLOOKUP(25,B:B,C:C,"none",-1)'})
    assert result["E1"] == pytest.approx((50 + (50**2 + 4 * 100 * 66) ** 0.5) / 200 - 1)
    assert result["E2"] == "b"


def test_whole_rows_and_sheets_are_counted_without_reading_their_blanks(run):
    cells = {"A1": 1, "B1": 2, "C1": 3, "XFD1048576": 5}
    formulas = ['COUNTIF(1:1,">1")', 'SUMIF(1:1,">1")', "COUNTBLANK(4:1048576)", 'COUNTIF(4:1048576,"<>5")']
    formulas += ["SUM(4:1048576)", "MATCH(5,XFD:XFD,0)", "SUMPRODUCT(A1:C1,A1:C1)"]
    result = run(
        cells | {f"{column}2": f"={formula}" for column, formula in zip("ABCDEFG", formulas, strict=True)}
    )
    others = 16_384 * (1_048_576 - 3) - 1
    assert result.book.read(Area("S", 2, 1, 2, 7)) == [[2, 5, others, others, 5, 1_048_576, 14]]
