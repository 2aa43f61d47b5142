import pandas as pd
import pytest
from lxml import etree

from editing import edited, parts, repack
from spillrisk.addresses import Area

SHEET = "xl/worksheets/sheet1.xml"
SEQUENCE = "=_xlfn.SEQUENCE(A1)"


def anchor(path, address):
    cell = etree.fromstring(parts(path)[SHEET]).find(f".//{{*}}c[@r='{address}']")
    return cell.get("cm"), cell.find("{*}f").get("t"), cell.find("{*}f").get("ref")


@pytest.mark.parametrize("length", [1, 2, 3, 5])
def test_a_spill_grows_and_shrinks_and_its_readers_follow(run, length):
    readers = {"B1": "=SUM(C1:C9)", "B2": "=SUM(_xlfn.ANCHORARRAY(C1))", "B3:B3": "=COUNT(C4:C5)"}
    result = run({"A1": length, **readers, "C1:C3": SEQUENCE})
    assert result["C1:C6"] == [[row if row <= length else None] for row in range(1, 7)]
    assert result["B1:B3"] == [[sum(range(length + 1))]] * 2 + [[max(length - 3, 0)]]
    assert anchor(result.path, "C1") == ("1", "array", f"C1:C{length}" if length > 1 else "C1")


def test_spills_that_read_the_new_cells_of_later_ones(run):
    result = run({"A1:A1": "=_xlfn.SEQUENCE(B3)", "B1:B1": "=_xlfn.SEQUENCE(C2+1)", "C1:C1": "={1;2}"})
    assert result["A1:A4"] == [[1], [2], [3], [None]]


@pytest.mark.parametrize(
    ("cells", "extra"),
    [
        ({"C4": "mine"}, None),
        ({"C4": "=1+1"}, None),
        ({"B4:D4": "={1,2,3}"}, None),
        ({}, lambda book, sheet: sheet.merge_range("C4:D4", "")),
        ({}, lambda book, sheet: sheet.add_table("C4:C6", {"header_row": False})),
    ],
)
def test_a_blocked_spill_overwrites_nothing(run, cells, extra):
    result = run({"A1": 4, "C1:C2": SEQUENCE, **cells}, extra)
    below = {"mine": "mine", "=1+1": 2, "={1,2,3}": 2}.get(next(iter(cells.values()), None))
    assert result["C1:C4"] == [["#VALUE!"], [None], [None], [below]]
    assert result.warnings[0].startswith("S!C1: #SPILL!: the result needs C1:C4")
    assert pd.read_excel(result.path, engine="calamine", header=None).iloc[0, 0] == 4


def test_a_spill_stops_at_the_edge_of_the_sheet(run):
    result = run({"XFD1:XFD1": "={1,2}"})
    assert result["XFD1"] == "#VALUE!"


def test_a_spill_over_its_own_input_is_circular(run):
    result = run({"A1:A1": "=_xlfn.SEQUENCE(A2+2)"})
    assert result["A1:A2"] == [[-1], [None]]
    assert "circular" in result.warnings[0]


def test_an_old_array_formula_keeps_its_size(run):
    result = run({"A1:C3": "{={1,2;3,4}}", "E1:F2": "{={1;2;3}}"})
    assert result["A1:F3"] == [
        [1, 2, "#N/A", None, 1, 1],
        [3, 4, "#N/A", None, 2, 2],
        ["#N/A"] * 3 + [None] * 3,
    ]
    assert anchor(result.path, "A1") == (None, "array", "A1:C3")


def test_a_script_can_write_and_edit_a_spill(run, recalculated, written):
    first = run({"A1": 1, "C1": "=SR_RATE(A1:A5,2)"})
    assert anchor(first.path, "C1") == ("1", "array", "C1:F2")
    with edited(first.path) as book:
        book["S"]["A2"] = 6
    second = recalculated(first.path)
    assert second["C1:C4"] == [["rate"], [0.5], [3], [None]]
    assert anchor(second.path, "C1") == ("1", "array", "C1:F3")

    def elements(path):
        return [
            (each.tag, dict(each.attrib)) for each in etree.fromstring(parts(path)["xl/metadata.xml"]).iter()
        ]

    assert elements(second.path) == elements(written({"A1:A2": "={1;2}"}))
    assert b"sheetMetadata" in parts(second.path)["[Content_Types].xml"]


def test_other_metadata_is_kept(written, recalculated):
    path = written({"A1:A1": "=1", "C1": "=SR_RATE(1,2)"})
    contents = parts(path)
    contents[SHEET] = contents[SHEET].replace(b' cm="1"', b"")
    contents["xl/metadata.xml"] = (
        b'<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        b'<metadataTypes count="1"><metadataType name="XLRICHVALUE"/></metadataTypes>'
        b'<futureMetadata name="XLRICHVALUE" count="1"><bk/></futureMetadata>'
        b'<valueMetadata count="1"><bk><rc t="1" v="0"/></bk></valueMetadata></metadata>'
    )
    repack(path, contents)
    root = etree.fromstring(parts(recalculated(path).path)["xl/metadata.xml"])
    order = ["metadataTypes", "futureMetadata", "futureMetadata", "cellMetadata", "valueMetadata"]
    assert [etree.QName(each).localname for each in root] == order
    assert dict(root.find("{*}cellMetadata/{*}bk/{*}rc").attrib) == {"t": "2", "v": "0"}


def test_only_what_changed_is_written(written, recalculated):
    def more(book, sheet):
        book.add_worksheet("Same").write_formula("A1", "=0.1+0.2", None, 0.3)
        sheet.write_blank("C2", None, book.add_format({"bold": True}))

    texts = {"B1": '=""', "B2": '=" <a>&"', "B3": "=1/0", "B4": "=1=1"}
    path = written({"A1": 3, "C1:C1": SEQUENCE, **texts}, more)
    first = recalculated(path)
    assert [name for name, data in parts(first.path).items() if data != parts(path)[name]] == [SHEET]
    assert first["B2:B4"] == [[" <a>&"], ["#DIV/0!"], [True]]
    assert first.saved["S"]["C2"].font.bold
    assert recalculated(first.path).path.read_bytes() == first.path.read_bytes()


def test_a_spill_that_libreoffice_saved_as_an_array_grows_again(written, recalculated):
    def as_libreoffice_saves(book, sheet):
        sheet.write_array_formula("C1:C2", '{=SR_RATE(A1:A9,10,,,"rate")}', None, "#NAME?")

    result = recalculated(written({"A1": 1, "A2": 2, "A3": 3}, as_libreoffice_saves))
    assert (result["C1:C3"], result.warnings) == ([[0.1], [0.2], [0.3]], [])


def test_a_fixed_array_that_cuts_a_table_short_is_reported(run):
    result = run({"A1": 1, "A2": 2, "A3": 3, "C1:C2": '{=SR_RATE(A1:A9,10,,,"rate")}'})
    assert result["C1:C3"] == [[0.1], [0.2], [None]]
    (warning,) = result.warnings
    assert "needs C1:C3, but this array formula is fixed to C1:C2" in warning


def rich_error(path, address):
    """Follow a cell's `vm` through metadata.xml to its rich value, as Excel does."""
    xml = {name: etree.fromstring(data) for name, data in parts(path).items() if name.endswith(".xml")}
    cell = xml["xl/worksheets/sheet1.xml"].find(f".//{{*}}c[@r='{address}']")
    if cell.get("vm") is None:
        return None
    metadata = xml["xl/metadata.xml"]
    link = metadata.find("{*}valueMetadata")[int(cell.get("vm")) - 1][0]
    assert metadata.find("{*}metadataTypes")[int(link.get("t")) - 1].get("name") == "XLRICHVALUE"
    record = metadata.find("{*}futureMetadata[@name='XLRICHVALUE']")[int(link.get("v"))]
    value = xml["xl/richData/rdrichvalue.xml"][int(record.find(".//{*}rvb").get("i"))]
    keys = xml["xl/richData/rdrichvaluestructure.xml"][int(value.get("s"))]
    assert cell.findtext("{*}v") == "#VALUE!"
    return {key.get("n"): int(each.text) for key, each in zip(keys, value, strict=True)}


def test_the_newer_errors_are_stored_as_excel_stores_them(run, recalculated):
    cells = {
        "A1:A1": "=_xlfn.SEQUENCE(3,2)",
        "B3": "mine",
        "D1:D1": "=_xlfn._xlws.FILTER(B3,0)",
        "E1": "=1/0",
    }
    result = run(cells)
    assert rich_error(result.path, "A1") == {"errorType": 8, "subType": 1, "rwOffset": 2, "colOffset": 1}
    assert rich_error(result.path, "D1") == {"errorType": 13, "subType": 3}
    assert rich_error(result.path, "E1") is None
    assert recalculated(result.path).path.read_bytes() == result.path.read_bytes()
    result.book.write(Area("S", 3, 2, 3, 2), [[None]])
    result.path.write_bytes(result.book.to_bytes())
    cleared = recalculated(result.path)
    assert (cleared["B3"], rich_error(cleared.path, "A1")) == (6, None)
