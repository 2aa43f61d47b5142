"""The zip of an Office file: its parts, their relationships and their content types."""

import io
import posixpath
import struct
import zipfile
import zlib
from functools import cached_property
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from spillrisk.errors import InputError, check_limit

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
MOST_UNPACKED_BYTES = 1_000_000_000
CONTENT_TYPES = "[Content_Types].xml"
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How such files start. A workbook with a password starts like an old one."""
_PACKAGE_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
_HEADER_BYTES = 30
"""Of a part in a zip, up to its name. The last four give the lengths of the name and of what follows it."""
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)

Element = etree._Element


class Relationship(NamedTuple):
    id: str
    kind: str
    """The last word of its type, such as "worksheet"."""
    target: str
    """A part's name, or an address outside the file."""


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def relationship_id(element: Element) -> str | None:
    """Return an element's `r:id`."""
    return next((str(value) for key, value in element.attrib.items() if str(key).endswith("}id")), None)


def _relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """Parts are named as in the zip, with no leading slash. The package itself is the part ""."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.original = data
        self._changed: dict[str, bytes] = {}
        self._sound: set[str] = set()
        """The parts that were unpacked without fault, and so may be copied as they are."""
        if data.startswith(OLD_EXCEL):
            raise InputError(f"{name} has a password or is an old .xls file. Save it as .xlsx, with none.")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_FAULTS:
            raise self.damaged("it is not a zip of parts") from None
        self._parts = {info.filename.lower(): info.filename for info in self._zip.infolist()}
        unpacked = sum(info.file_size for info in self._zip.infolist())
        check_limit(f"{name}, bytes when unpacked", unpacked, MOST_UNPACKED_BYTES, "Split the workbook.")

    def damaged(self, why: str) -> InputError:
        return InputError(
            f"{self.name} is not an Excel workbook, or is damaged ({why}). "
            "Open it in a spreadsheet program and save it as .xlsx."
        )

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def parts(self) -> list[str]:
        return list(self._parts.values())

    def size(self, part: str) -> int:
        """Return the bytes that a part had in the file when unpacked; 0 if it had none."""
        return sum(info.file_size for info in self._zip.infolist() if info.filename.lower() == part.lower())

    def read(self, part: str) -> bytes:
        if part not in self:
            raise self.damaged(f"{part} is missing")
        if part.lower() in self._changed:
            return self._changed[part.lower()]
        try:
            data = self._zip.read(self._parts[part.lower()])
        except _ZIP_FAULTS:
            raise self.damaged(f"{part} cannot be unpacked") from None
        self._sound.add(part.lower())
        return data

    def write(self, part: str, data: bytes | Element) -> None:
        self._parts.setdefault(part.lower(), part)
        self._changed[part.lower()] = data if isinstance(data, bytes) else serialise(data)

    def xml(self, part: str) -> Element:
        """Parse a part. Changes count once the root is passed to `write`."""
        try:
            return etree.fromstring(self.read(part), etree.XMLParser(resolve_entities=False, huge_tree=True))
        except etree.XMLSyntaxError:
            raise self.damaged(f"{part} is not valid XML") from None

    def relationships(self, part: str, kind: str | None = None) -> list[Relationship]:
        if _relationships_part(part) not in self:
            return []
        found = []
        for element in self.xml(_relationships_part(part)).iterfind("{*}Relationship"):
            target = element.get("Target", "")
            if element.get("TargetMode") != "External":
                joined = posixpath.join("/", posixpath.dirname(part), unquote(target))
                target = posixpath.normpath(joined).lstrip("/")
            found.append(Relationship(element.get("Id", ""), element.get("Type", "").split("/")[-1], target))
        return [each for each in found if kind in (None, each.kind)]

    def relate(self, part: str, relationship_type: str, target: str) -> str:
        """Add a relationship from one part to another, and return its id."""
        home = _relationships_part(part)
        empty = f'<Relationships xmlns="{_PACKAGE_RELATIONS}"/>'
        root = self.xml(home) if home in self else etree.fromstring(empty)
        taken = {element.get("Id") for element in root}
        new_id = next(name for number in count(1) if (name := f"rId{number}") not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        tag = f"{{{_PACKAGE_RELATIONS}}}Relationship"
        etree.SubElement(root, tag, Id=new_id, Type=relationship_type, Target=relative)
        self.write(home, root)
        return new_id

    def remove(self, part: str, kind: str) -> None:
        """Delete what `part` relates to in this way, with the relationships and content types."""
        for relationship in self.relationships(part, kind):
            root = self.xml(_relationships_part(part))
            root[:] = [element for element in root if element.get("Id") != relationship.id]
            self.write(_relationships_part(part), root)
            self.set_content_type(relationship.target, None)
            self._parts.pop(relationship.target.lower(), None)

    def set_content_type(self, part: str, content_type: str | None) -> None:
        root = self.xml(CONTENT_TYPES)
        root[:] = [element for element in root if element.get("PartName", "").lower() != f"/{part.lower()}"]
        if content_type:
            tag = f"{{{etree.QName(root).namespace}}}Override"
            etree.SubElement(root, tag, PartName=f"/{part}", ContentType=content_type)
        self.write(CONTENT_TYPES, root)

    @cached_property
    def workbook_part(self) -> str:
        found = self.relationships("", "officeDocument")
        if not found or not found[0].target.endswith(".xml"):
            raise self.damaged("it has no workbook part")
        return found[0].target

    @cached_property
    def sheet_parts(self) -> dict[str, str]:
        """Each worksheet's part by the sheet's name, in tab order. Chart sheets are left out."""
        targets = {each.id: each.target for each in self.relationships(self.workbook_part, "worksheet")}
        sheets = self.xml(self.workbook_part).iterfind("{*}sheets/{*}sheet")
        return {
            sheet.get("name", ""): targets[key]
            for sheet in sheets
            if (key := relationship_id(sheet) or "") in targets
        }

    @cached_property
    def date1904(self) -> bool:
        properties = self.xml(self.workbook_part).find("{*}workbookPr")
        return properties is not None and properties.get("date1904") in ("1", "true")

    def to_bytes(self) -> bytes:
        if not self._changed:
            return self.original
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for part in self.parts():
                if part.lower() in self._sound and part.lower() not in self._changed:
                    _copy_packed(self.original, self._zip.getinfo(part), archive, packed)
                else:
                    archive.writestr(zipfile.ZipInfo(part), self.read(part), zipfile.ZIP_DEFLATED, 1)
        return packed.getvalue()


def _copy_packed(source: bytes, old: zipfile.ZipInfo, archive: zipfile.ZipFile, packed: io.BytesIO) -> None:
    """Copy a part without unpacking it, for which zipfile has no method."""
    name_length, extra_length = struct.unpack_from("<2H", source, old.header_offset + _HEADER_BYTES - 4)
    start = old.header_offset + _HEADER_BYTES + name_length + extra_length
    new = zipfile.ZipInfo(old.filename)
    new.compress_type, new.CRC, new.header_offset = old.compress_type, old.CRC, packed.tell()
    new.compress_size, new.file_size = old.compress_size, old.file_size
    new.create_system, new.external_attr = old.create_system, old.external_attr
    packed.write(new.FileHeader() + source[start : start + old.compress_size])
    archive.filelist.append(new)
    archive.start_dir = packed.tell()
