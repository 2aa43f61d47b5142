"""Charts as COM shows them, read from a file. The Excel model has none."""

from dataclasses import dataclass, field
from types import SimpleNamespace

from lxml import etree

from host.excel.stand_in.com import ComError
from spillrisk.addresses import Area
from spillrisk.xlsx.package import Package, relationship_id

_SCATTER, _COLUMNS, _BOTTOM = 74, 51, -4107
_PRIMARY, _SECONDARY = 1, 2


class Collection(list):
    @property
    def Count(self):
        return len(self)

    def Item(self, number):
        if not 1 <= number <= len(self):
            raise ComError("no such item")
        return self[number - 1]


def _area(cells):
    return Area.on(cells.Worksheet.Name, cells.Address) if hasattr(cells, "_oleobj_") else cells


class Series:
    def __init__(self, chart, name="Series", x=None, y=None, group=_PRIMARY):
        self._chart, self.Name, self.XValues, self.Values, self.AxisGroup = chart, name, x, y, group
        self.ChartType, self.MarkerStyle = chart.kind, None
        self.Border = SimpleNamespace(LineStyle=1)
        self.Format = SimpleNamespace(
            Line=SimpleNamespace(ForeColor=SimpleNamespace()),
            Fill=SimpleNamespace(ForeColor=SimpleNamespace(), Solid=lambda: None),
        )

    @property
    def Formula(self):
        x, y = (_area(cells).reference() if cells else "" for cells in (self.XValues, self.Values))
        return f'=SERIES("{self.Name}",{x},{y},{self._chart.series.index(self) + 1})'

    def Delete(self):
        self._chart.series.remove(self)
        self._chart.drop_unused_axes()


class Axis:
    def __init__(self, element):
        self.AxisTitle = SimpleNamespace(Text=_title(element))
        self.HasTitle = bool(self.AxisTitle.Text)
        ends = (element.find(f"{{*}}scaling/{{*}}{end}") for end in ("min", "max"))
        low, high = (None if end is None else float(end.get("val")) for end in ends)
        self.MinimumScale, self.MaximumScale = low or 0, 1 if high is None else high

    def __setattr__(self, name, value):
        vars(self)[name] = value
        if vars(self).get("MinimumScale", 0) >= vars(self).get("MaximumScale", float("inf")):
            raise ComError("the minimum must be less than the maximum")


class Chart:
    def __init__(self, root):
        plots = [each for each in root.iterfind(".//{*}plotArea/*") if each.tag.endswith("Chart")]
        self.kind = _SCATTER if plots[0].tag.endswith("scatterChart") else _COLUMNS
        self.ChartTitle, self.HasTitle = SimpleNamespace(Text=_title(root.find("{*}chart"))), True
        self.series = Collection(
            Series(self, each.findtext("{*}tx//{*}v"), *_references(each), group=group)
            for group, plot in enumerate(plots, _PRIMARY)
            for each in plot.iterfind("{*}ser")
        )
        self.series.NewSeries = self._add_series
        by_id = {each.get("val"): each.getparent() for each in root.iterfind(".//{*}plotArea/*/{*}axId")}
        self._axes = {
            (kind, group): Axis(by_id[each.get("val")])
            for group, plot in enumerate(plots, _PRIMARY)
            for kind, each in enumerate(plot.iterfind("{*}axId"), 1)
            if (kind, group) != (1, _SECONDARY)  # It is not shown, so Excel uses the first x axis.
        }
        self.drop_unused_axes()
        self.HasLegend = root.find(".//{*}legend") is not None
        # A legend counts its entries plot by plot, whatever the series' own numbers are.
        self._unlisted = [self.series[int(at.get("val"))] for at in root.iterfind(".//{*}legendEntry/{*}idx")]
        self.Legend = SimpleNamespace(Position=_BOTTOM, LegendEntries=self._legend_entry)
        self._oleobj_ = SimpleNamespace(GetIDsOfNames=lambda *_: 0, Invoke=lambda *_: True)  # HasAxis

    def __setattr__(self, name, value):
        vars(self)[name] = value
        if name == "HasLegend" and not value:
            self._unlisted = []

    def SeriesCollection(self):
        return self.series

    def _add_series(self):
        """It goes on the axis of the last series, which is the less forgiving choice."""
        self.series.append(Series(self, group=self.series[-1].AxisGroup if self.series else _PRIMARY))

    def Axes(self, kind, group):
        return self._axes.setdefault((kind, group), Axis(etree.Element("new")))

    def drop_unused_axes(self):
        if all(series.AxisGroup == _PRIMARY for series in self.series):
            self._axes.pop((2, _SECONDARY), None)

    def _listed(self):
        in_order = sorted(self.series, key=lambda series: series.AxisGroup)
        return [series for series in in_order if series not in self._unlisted]

    def _legend_entry(self, number):
        return SimpleNamespace(Delete=lambda: self._unlisted.append(self._listed()[number - 1]))

    def shown(self):
        """Return what a reader sees."""
        return {
            "title": self.ChartTitle.Text,
            "series": sorted(
                (each.Name.strip(), _area(each.XValues), _area(each.Values), each.AxisGroup)
                for each in self.series
            ),
            "legend": sorted(each.Name.strip() for each in self._listed()) if self.HasLegend else None,
            "axes": {
                key: (axis.AxisTitle.Text, f"{axis.MinimumScale:.9g}", f"{axis.MaximumScale:.9g}")
                for key, axis in self._axes.items()
            },
        }


@dataclass
class ChartObject:
    Name: str
    Visible: bool
    Chart: Chart = field(repr=False)


def _references(series):
    return [None, *(Area.parse(f.text) for f in series.iter("{*}f"))][-2:]


def _title(owner):
    return "".join(text.text or "" for text in owner.iterfind("{*}title//{*}t"))


def charts_of(path):
    """Return each sheet's chart objects."""
    package = Package(path.read_bytes(), path.name)
    found = {sheet: Collection() for sheet in package.sheet_parts}
    for sheet, part in package.sheet_parts.items():
        for layer in package.relationships(part, "drawing"):
            parts = {each.id: each.target for each in package.relationships(layer.target)}
            for frame in package.xml(layer.target).iter("{*}graphicFrame"):
                label, chart = frame.find(".//{*}cNvPr"), parts[relationship_id(frame.find(".//{*}chart"))]
                is_visible = label.get("hidden") not in ("1", "true")
                found[sheet].append(ChartObject(label.get("name"), is_visible, Chart(package.xml(chart))))
    return found


def shown_by(charts):
    return {
        (sheet, each.Name): each.Visible and each.Chart.shown() for sheet, on in charts.items() for each in on
    }
