"""Update a study's chart in the file: its titles, axis limits and series. Its other formatting stays."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import count

from lxml import etree

from spillrisk.addresses import Area
from spillrisk.tables.values.cells import is_number
from spillrisk.workbook.book import Axis, Drawing, Line, Rows
from spillrisk.workbook.names import PREFIX
from spillrisk.xlsx.cells import escaped
from spillrisk.xlsx.package import Element, Package, relationship_id

_CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/main"
_BEFORE_SERIES = ("barDir", "grouping", "scatterStyle", "varyColors")
_POINTS = ("cat", "val", "xVal", "yVal")
_AFTER_POINTS = ("smooth", "shape", "extLst")

Read = Callable[[Area], Rows]


def redraw(package: Package, drawing: Drawing, read: Read) -> None:
    part = _claim(package, drawing)
    if part is None or not drawing.lines:
        return
    root = package.xml(part)
    for chart in root.iterfind("{*}chart"):
        _set_title(chart, drawing.title)
        plots = [each for each in chart.iterfind("{*}plotArea/*") if _tag(each).endswith("Chart")]
        # There are several if the user gave some series a chart type or an axis of their own.
        moved = {line: plot for plot in plots[1:] for line in _own_lines(plot, drawing.lines)}
        second = plots[-1]
        free_numbers = count(len(drawing.lines))
        for plot in plots:
            lines = [
                line
                for line in drawing.lines
                if moved.get(line, second if line.second_axis else plots[0]) is plot
            ]
            _set_series(plot, lines, drawing, read, free_numbers)
        _set_legend(chart, drawing.lines)
        for element, axis in zip(_axes(chart, plots[0]), (drawing.x_axis, drawing.y_axis), strict=False):
            _set_axis(element, axis)
        if drawing.y2_axis and second is not plots[0]:
            # The second plot has an x axis of its own, which is not shown.
            for element, axis in zip(_axes(chart, second), (drawing.x_axis, drawing.y2_axis), strict=False):
                _set_axis(element, axis)
    package.write(part, root)


def charts_in(package: Package, layer: str, root: Element) -> dict[Element, str]:
    """Return the part of each chart in a sheet's drawing layer, by the element that holds its name."""
    parts = {each.id: each.target for each in package.relationships(layer, "chart")}
    return {
        label: parts[key]
        for frame in root.iter("{*}graphicFrame")
        for label, chart in zip(frame.iter("{*}cNvPr"), frame.iter(f"{{{_CHART}}}chart"), strict=False)
        if (key := relationship_id(chart) or "") in parts
    }


def _claim(package: Package, drawing: Drawing) -> str | None:
    """Find the chart, give it back its name, show or hide it, and return its part."""
    for layer in package.relationships(package.sheet_parts[drawing.sheet], "drawing"):
        root = package.xml(layer.target)
        charts = charts_in(package, layer.target, root)
        labels = [label for label in charts if label.get("name") == drawing.name] or [
            label
            for label, part in charts.items()
            if not label.get("name", "").startswith(PREFIX)
            and drawing.known_by.fullmatch(title_of(package.xml(part)))
        ]
        for label in labels[:1]:
            before = dict(label.attrib)
            label.set("name", drawing.name)
            label.attrib.pop("hidden", None)
            if not drawing.lines:
                label.set("hidden", "1")
            if dict(label.attrib) != before:
                package.write(layer.target, root)
            return charts[label]
    return None


def _tag(element: Element) -> str:
    return etree.QName(element).localname


def _parse(xml: str) -> list[Element]:
    return list(etree.fromstring(f'<all xmlns="{_CHART}" xmlns:a="{_DRAWING}">{xml}</all>'))


def title_of(root: Element) -> str:
    return "".join(text.text or "" for text in root.iterfind("{*}chart/{*}title//{*}t"))


def _set_title(owner: Element, title: str) -> None:
    for position, text in enumerate(owner.iterfind("{*}title/{*}tx/{*}rich//{*}t")):
        text.text = "" if position else "".join(letter for letter in title if letter.isprintable())


def _axes(chart: Element, plot: Element) -> list[Element]:
    by_id = {each.get("val"): each.getparent() for each in chart.iterfind("{*}plotArea/*/{*}axId")}
    return [axis for each in plot.iterfind("{*}axId") if (axis := by_id[each.get("val")]) is not None]


def _set_axis(element: Element, axis: Axis) -> None:
    _set_title(element, axis.title)
    for scaling in element.iterfind("{*}scaling") if axis.limits else ():
        etree.strip_elements(scaling, "{*}min", "{*}max")
        low, high = axis.limits or (0, 1)
        scaling.extend(_parse(f'<max val="{high:.12g}"/><min val="{low:.12g}"/>'))


def _name_of(series: Element) -> str:
    return series.findtext("{*}tx//{*}v") or ""


def _own_lines(plot: Element, lines: tuple[Line, ...]) -> list[Line]:
    names = {_name_of(series) for series in plot.iterfind("{*}ser")}
    return [line for line in lines if line.name in names]


def _set_series(
    plot: Element, lines: list[Line], drawing: Drawing, read: Read, free_numbers: Iterator[int]
) -> None:
    x_tag, y_tag = ("xVal", "yVal") if _tag(plot) == "scatterChart" else ("cat", "val")
    old = {_name_of(series): series for series in plot.findall("{*}ser")}
    users = [
        series
        for series in plot.findall("{*}ser")
        for values in series.iterfind(f"{{*}}{y_tag}/*")
        if drawing.is_users(_name_of(series), values.findtext("{*}f") or "", read)
    ]
    etree.strip_elements(plot, "{*}ser")
    numbered = []
    for line in lines:
        series = _looks_of(old[line.name]) if line.name in old else _new_series(line, _tag(plot))
        series[:0] = _parse(f"<tx><v>{escaped(line.name)}</v></tx>")
        end = len(series) - sum(_tag(child) in _AFTER_POINTS for child in series)
        series[end:end] = _parse(_points(x_tag, line.x, read) + _points(y_tag, line.y, read))
        numbered.append((series, drawing.lines.index(line)))
    numbered += zip(users, free_numbers, strict=False)
    start = sum(_tag(child) in _BEFORE_SERIES for child in plot)
    for position, (series, number) in enumerate(numbered, start):
        for stale in [*series.iterchildren("{*}idx", "{*}order")]:
            series.remove(stale)
        series[:0] = _parse(f'<idx val="{number}"/><order val="{number}"/>')
        plot.insert(position, series)


def _looks_of(series: Element) -> Element:
    """Copy a series, less its name and its points."""
    copy = series.makeelement(series.tag, series.attrib, series.nsmap)
    copy.extend(deepcopy(child) for child in series if _tag(child) not in ("tx", *_POINTS))
    return copy


def _new_series(line: Line, kind: str) -> Element:
    fill = f'<a:solidFill><a:srgbClr val="{line.colour}"/></a:solidFill>'
    if kind == "barChart":
        return _parse(f'<ser><spPr>{fill}</spPr><invertIfNegative val="0"/></ser>')[0]
    if kind not in ("scatterChart", "lineChart"):
        return _parse("<ser/>")[0]
    stroke = {
        "dashed": f'<a:ln w="12700">{fill}<a:prstDash val="dash"/></a:ln>',
        "points": '<a:ln w="12700"><a:noFill/></a:ln>',
    }.get(line.style, f'<a:ln w="22225">{fill}</a:ln>')
    marker = '<symbol val="none"/>'
    if "points" in line.style:
        marker = f'<symbol val="circle"/><size val="5"/><spPr>{fill}<a:ln>{fill}</a:ln></spPr>'
    return _parse(f'<ser><spPr>{stroke}</spPr><marker>{marker}</marker><smooth val="0"/></ser>')[0]


def _points(tag: str, area: Area, read: Read) -> str:
    """Refer to the cells, and copy their values for viewers that do not look them up."""
    values = {at: cell for at, (cell,) in enumerate(read(area)) if cell is not None}
    kind = "num" if all(map(is_number, values.values())) or tag != "cat" else "str"
    if kind == "num":
        values = {at: cell for at, cell in values.items() if is_number(cell)}
    points = "".join(f'<pt idx="{at}"><v>{escaped(str(cell))}</v></pt>' for at, cell in values.items())
    cache = f'<{kind}Cache><ptCount val="{area.height}"/>{points}</{kind}Cache>'
    return f"<{tag}><{kind}Ref><f>{escaped(area.reference())}</f>{cache}</{kind}Ref></{tag}>"


def _set_legend(chart: Element, lines: tuple[Line, ...]) -> None:
    for legend in chart.iterfind("{*}legend"):
        etree.strip_elements(legend, "{*}legendEntry")
        hidden = [number for number, line in enumerate(lines) if not line.in_legend]
        entries = "".join(f'<legendEntry><idx val="{at}"/><delete val="1"/></legendEntry>' for at in hidden)
        start = len(legend.findall("{*}legendPos"))
        legend[start:start] = _parse(entries)
