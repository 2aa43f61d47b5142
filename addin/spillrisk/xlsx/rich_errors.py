"""#SPILL! and #CALC!. Excel saves #VALUE! in the cell, and the true error as a rich value apart from it."""

import posixpath

from lxml import etree

from spillrisk.xlsx.metadata import RICH_DATA, value_mark
from spillrisk.xlsx.package import Element, Package

_RELATIONS = "http://schemas.microsoft.com/office/2017/06/relationships"
RICH_ERRORS = {"#SPILL!": 8, "#CALC!": 13}
_BLOCKED, _EMPTY_ARRAY = 1, 3


def error_mark(package: Package, code: str, needed: tuple[int, int] | None = None) -> int:
    """Return the `vm` of a cell with this error. `needed` is the shape of a spill that is blocked."""
    keys = {"errorType": RICH_ERRORS[code], "subType": _EMPTY_ARRAY if code == "#CALC!" else 0}
    if needed:
        keys |= {"rwOffset": needed[0] - 1, "colOffset": needed[1] - 1, "subType": _BLOCKED}
    names = "".join(f'<k n="{name}" t="i"/>' for name in sorted(keys))
    structure = _position(package, "rdRichValueStructure", "rvStructures", f'<s t="_error">{names}</s>')
    values = "".join(f"<v>{keys[name]}</v>" for name in sorted(keys))
    return value_mark(
        package, _position(package, "rdRichValue", "rvData", f'<rv s="{structure}">{values}</rv>')
    )


def _position(package: Package, kind: str, root_tag: str, entry: str) -> int:
    """Return an entry's position in the part of this kind, after adding either if it is missing."""
    wanted = etree.fromstring(f'<{root_tag} xmlns="{RICH_DATA}">{entry}</{root_tag}>')
    new = wanted[0]
    if found := package.relationships(package.workbook_part, kind):
        part, root = found[0].target, package.xml(found[0].target)
    else:
        part = posixpath.join(posixpath.dirname(package.workbook_part), "richData", f"{kind.lower()}.xml")
        root = etree.fromstring(f'<{root_tag} xmlns="{RICH_DATA}"/>')
        package.relate(package.workbook_part, f"{_RELATIONS}/{kind}", part)
        package.set_content_type(part, f"application/vnd.ms-excel.{kind.lower()}+xml")
    entries = [_content(each) for each in root.iterfind(str(new.tag))]
    if _content(new) in entries:
        return entries.index(_content(new))
    root.insert(len(entries), new)
    root.set("count", str(len(entries) + 1))
    package.write(part, root)
    return len(entries)


def _content(entry: Element) -> list[object]:
    return [(each.tag, dict(each.attrib), each.text) for each in entry.iter()]
