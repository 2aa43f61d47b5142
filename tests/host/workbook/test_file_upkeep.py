"""What must change elsewhere in the file, or Excel calls it damaged."""

from copy import deepcopy

import openpyxl
from lxml import etree

import spillrisk
from editing import charts, edited, parts, repack, values
from spillrisk.xlsx.package import MAIN, RELATIONS


def test_the_chain_of_formulas_goes_when_a_formula_is_replaced(toy):
    with edited(toy) as book:
        book["Scenario"]["B4"] = "=1+2"
    contents = parts(toy)
    contents["xl/calcChain.xml"] = f'<calcChain xmlns="{MAIN}"><c r="B4" i="2"/></calcChain>'
    link = f'<Relationship Id="chain" Type="{RELATIONS}/calcChain" Target="calcChain.xml"/>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"
    for name, end, entry in (
        ("xl/_rels/workbook.xml.rels", "</Relationships>", link),
        ("[Content_Types].xml", "</Types>", f'<Override PartName="/xl/calcChain.xml" ContentType="{kind}"/>'),
    ):
        contents[name] = contents[name].decode().replace(end, entry + end)
    repack(toy, contents)

    def mentions():
        return sum("calcChain" in name or b"calcChain" in data for name, data in parts(toy).items())

    assert spillrisk.run(toy)["total"]["total"][0] == 3 * 11.5
    assert mentions() == 3
    assert spillrisk.run(toy, settings={"factor": 4})["total"]["total"][0] == 4 * 11.5
    assert mentions() == 0


def test_a_table_gets_back_a_deleted_column_that_the_new_rows_fill(toy):
    with edited(toy) as book:
        table = book["Spills"].tables["spills"]
        book["Spills"].delete_cols(4)
        table.ref = table.autoFilter.ref = "A1:C3"
        table.tableColumns.pop()
    (toy.parent / "s.csv").write_text("name,size_m3,ok\nc,7,yes\n")
    spillrisk.run(toy, tables={"spills": toy.parent / "s.csv"})
    table = openpyxl.load_workbook(toy)["Spills"].tables["spills"]
    assert (table.ref, table.autoFilter.ref) == ("A1:D2", "A1:D2")
    assert [(column.id, column.name) for column in table.tableColumns][2:] == [(3, "day"), (4, "ok")]
    assert values(toy, "Spills", "A1:D3") == [
        ["name", "size_m3", "day", "ok"],
        ["c", 7, None, True],
        [None] * 4,
    ]


def test_a_series_that_the_user_gave_a_plot_of_its_own_stays_there(toy):
    contents = parts(toy)
    root = etree.fromstring(contents["xl/charts/chart1.xml"])
    plot = root.find(".//{*}scatterChart")
    second = deepcopy(plot)
    plot.remove(plot.findall("{*}ser")[1])
    second.remove(second.findall("{*}ser")[0])
    second.find(".//{*}srgbClr").set("val", "123456")
    plot.addnext(second)
    repack(toy, contents | {"xl/charts/chart1.xml": etree.tostring(root)})
    spillrisk.run(toy, settings={"copies": 2})
    plots = charts(toy)[0].findall(".//{*}scatterChart")
    assert [[each.text for each in plot.iterfind(".//{*}yVal//{*}f")] for plot in plots] == [
        ["'Scaled'!$C$5:$C$6"],
        ["'Scaled'!$C$7:$C$8"],
    ]
    assert plots[1].find(".//{*}srgbClr").get("val") == "123456"
