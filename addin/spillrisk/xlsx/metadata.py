"""The records in metadata.xml by which Excel marks a cell: as one that spills, or as holding a rich value."""

import posixpath

from lxml import etree

from spillrisk.xlsx.package import MAIN, RELATIONS, Element, Package

RICH_DATA = "http://schemas.microsoft.com/office/spreadsheetml/2017/richdata"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
_FLAGS = "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign coerce"
_PROPERTIES = (
    f'<bk xmlns="{MAIN}"><extLst><ext uri="{{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}}">'
    '<xda:dynamicArrayProperties fDynamic="1" fCollapsed="0" '
    'xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"/></ext></extLst></bk>'
)
_ORDER = (
    "metadataTypes",
    "metadataStrings",
    "mdxMetadata",
    "futureMetadata",
    "cellMetadata",
    "valueMetadata",
)


def spill_mark(package: Package) -> int:
    """Return the `cm` of a cell that spills. Whatever the file lacks for it is added."""
    spilling = ".//{*}dynamicArrayProperties[@fDynamic='1'][@fCollapsed='0']"
    return _mark(package, "cellMetadata", "XLDAPR", spilling, _PROPERTIES)


def value_mark(package: Package, rich_value: int) -> int:
    """Return the `vm` of a cell that holds the rich value at this position."""
    record = (
        f'<bk xmlns="{MAIN}"><extLst><ext uri="{{3e2802c4-a4d2-4d8b-9148-e3be6c30e623}}">'
        f'<xlrd:rvb xmlns:xlrd="{RICH_DATA}" i="{rich_value}"/></ext></extLst></bk>'
    )
    return _mark(package, "valueMetadata", "XLRICHVALUE", f".//{{*}}rvb[@i='{rich_value}']", record)


def _mark(package: Package, links: str, name: str, path: str, new_record: str) -> int:
    if found := package.relationships(package.workbook_part, "sheetMetadata"):
        part, root = found[0].target, package.xml(found[0].target)
    else:
        part = posixpath.join(posixpath.dirname(package.workbook_part), "metadata.xml")
        root = etree.fromstring(f'<metadata xmlns="{MAIN}"/>')
        package.relate(package.workbook_part, f"{RELATIONS}/sheetMetadata", part)
        package.set_content_type(part, _CONTENT_TYPE)
    before = etree.tostring(root)
    flags = dict.fromkeys(_FLAGS.split(), "1") | ({"cellMeta": "1"} if links == "cellMetadata" else {})
    new_type = etree.Element(
        f"{{{MAIN}}}metadataType", {"name": name, "minSupportedVersion": "120000"} | flags
    )
    kind = _position(_section(root, "metadataTypes"), f".[@name='{name}']", new_type) + 1
    record = _position(_section(root, "futureMetadata", name), path, etree.fromstring(new_record))
    link = etree.fromstring(f'<bk xmlns="{MAIN}"><rc t="{kind}" v="{record}"/></bk>')
    mark = _position(_section(root, links), f"{{*}}rc[@t='{kind}'][@v='{record}']", link) + 1
    if etree.tostring(root) != before:
        package.write(part, root)
    return mark


def _section(root: Element, tag: str, name: str | None = None) -> Element:
    for section in root.iterfind(f"{{*}}{tag}"):
        if section.get("name") == name:
            return section
    section = etree.Element(f"{{{MAIN}}}{tag}", {"name": name} if name else {})
    earlier = _ORDER[: _ORDER.index(tag) + 1]
    root.insert(sum(etree.QName(each).localname in earlier for each in root.iterfind("*")), section)
    return section


def _position(section: Element, path: str, new: Element) -> int:
    """Return the position of the first entry that has `path`, after adding `new` if none has."""
    entries = section.findall(str(new.tag))
    for at, entry in enumerate(entries):
        if entry.find(path) is not None:
            return at
    section.insert(len(entries), new)
    section.set("count", str(len(entries) + 1))
    return len(entries)
