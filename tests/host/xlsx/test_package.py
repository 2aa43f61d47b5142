import io
import zipfile

import pytest

from spillrisk import InputError
from spillrisk.xlsx.package import Package

PARTS = {"first.xml": b"<a/>" * 500, "média/é.bin": bytes(range(256)), "empty.xml": b"", "last.xml": b"<z/>"}


class Pipe(io.BytesIO):
    """A zip that is streamed gives each part's size after the part, as LibreOffice's does."""

    def seek(self, *_):
        raise OSError


def zipped(file, compression):
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in PARTS.items():
            info = zipfile.ZipInfo(name)
            info.extra = b"\x20\xa2\x04\x00\x28\xa0\x00\x00"  # Excel pads its headers like this.
            archive.writestr(info, data, compression)
    return file.getvalue()


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("file", [io.BytesIO, Pipe])
@pytest.mark.parametrize("changed", ["first.xml", "last.xml", "new.xml"])
def test_the_parts_that_were_only_read_come_through(file, compression, changed):
    package = Package(zipped(file(), compression), "book.xlsx")
    assert {name: package.read(name) for name in PARTS} == PARTS
    package.write(changed, b"<changed/>")
    with zipfile.ZipFile(io.BytesIO(package.to_bytes())) as saved:
        assert [(name, saved.read(name)) for name in saved.namelist()] == [
            *(PARTS | {changed: b"<changed/>"}).items()
        ]


def test_a_damaged_part_is_not_passed_on_unread():
    package = Package(zipped(io.BytesIO(), zipfile.ZIP_STORED).replace(b"<z/>", b"<y/>"), "book.xlsx")
    package.write("first.xml", b"<changed/>")
    with pytest.raises(InputError, match=r"last\.xml cannot be unpacked"):
        package.to_bytes()
