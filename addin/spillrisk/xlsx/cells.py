"""One cell's XML, as `SheetXml` holds it: `<c r="B7" s="3"><v>1.5</v></c>`."""

import datetime
import re

from spillrisk.errors import CellError, check_limit
from spillrisk.xlsx.serials import FIRST_OF_MARCH_1900, to_serial

MOST_CHARACTERS = 32_767
FORMULA_ELEMENT = re.compile(rb"<f(?:\s[^>]*?)?(?:/>|>(.*?)</f>)", re.DOTALL)
_STYLE = re.compile(rb'<c [^>]*?\bs="(\d+)"')
_FORMULA = re.compile(rb"<f[ />]")
# XML cannot hold these, so the format spells them _xHHHH_; text that looks like that is escaped too.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def style_of(cell: bytes) -> int:
    match = _STYLE.match(cell)
    return int(match[1]) if match else 0


def has_formula(xml: bytes) -> bool:
    """Tell whether a cell, a row or a whole sheet's data holds a formula."""
    return _FORMULA.search(xml) is not None


def spelled(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def escaped(text: str) -> str:
    """Return text as the content of a `<t>` or `<v>` element.

    >>> escaped("a < b" + chr(7))
    'a &lt; b_x0007_'
    """
    if len(text) > MOST_CHARACTERS:
        check_limit(f"Characters in the text {text[:20]!r}…", len(text), MOST_CHARACTERS, "Shorten it.")
    return spelled(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def serial_of(moment: datetime.date, date1904: bool) -> float:
    if isinstance(moment, datetime.datetime):
        seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
        return to_serial(moment, date1904) + seconds / 86_400
    return to_serial(moment, date1904)


def stored_date(moment: datetime.date, date1904: bool) -> float | str:
    """Return the serial; or text, for a day that has none on which spreadsheets agree."""
    serial = serial_of(moment, date1904)
    return serial if serial > FIRST_OF_MARCH_1900 - 1 else moment.isoformat()[:10]


def value_xml(value: object, date1904: bool) -> bytes:
    """Return what follows the address and style in the XML of a cell that holds a plain value."""
    if value is None:
        return b"/>"
    if type(value) is float:
        return f"><v>{repr(value).removesuffix('.0')}</v></c>".encode()
    if type(value) is str and value.isalnum() and len(value) <= MOST_CHARACTERS:
        return f' t="inlineStr"><is><t>{value}</t></is></c>'.encode()
    if isinstance(value, bool):
        return b' t="b"><v>%d</v></c>' % value
    if isinstance(value, CellError):
        return f' t="e"><v>{value.code}</v></c>'.encode()
    if isinstance(value, datetime.date):
        value = stored_date(value, date1904)
    if isinstance(value, int | float):
        return value_xml(float(value), date1904)
    text = escaped(str(value))
    space = "" if text == text.strip() and "\n" not in text else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'.encode()
