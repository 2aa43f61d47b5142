"""Draw a figure in the report's style, whatever the user's own matplotlib settings are."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure as Drawing
from matplotlib.layout_engine import ConstrainedLayoutEngine

from spillrisk import notes
from spillrisk.report.document import TEXT_WIDTH_CM, Figure

_CM_PER_INCH = 2.54
_DOTS_PER_INCH = 220
_INK, _GRID = "#222222", "#e1e4e8"
# For names in scripts that matplotlib's own font lacks: the usual fonts of Windows, macOS and Linux.
_OTHER_SCRIPTS = (
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Nirmala UI",
    "Leelawadee UI",
    "Arial Unicode MS",
    "Noto Sans CJK JP",
)
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A user's $ is a dollar.
    "font.size": 8,
    "text.color": _INK,
    "axes.labelsize": 8.5,
    "axes.labelcolor": _INK,
    "axes.edgecolor": "#666666",
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": _GRID,
    "grid.linewidth": 0.5,
    "xtick.color": "#666666",
    "ytick.color": "#666666",
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.5,
    "agg.path.chunksize": 20_000,
    "svg.hashsalt": "spillrisk",
}


@contextmanager
def drawn(figure: Figure) -> Iterator[Drawing]:
    """Yield the matplotlib figure. The style holds only inside, so save it there."""
    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)]
    defaults = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
    with matplotlib.rc_context(defaults | _STYLE | {"font.family": fonts}):
        size = (TEXT_WIDTH_CM / _CM_PER_INCH, figure.height_cm / _CM_PER_INCH)
        drawing = Drawing(size, dpi=_DOTS_PER_INCH, layout="constrained")
        figure.draw(drawing)
        ConstrainedLayoutEngine().execute(drawing)
        drawing.set_layout_engine(None)  # Or saving would draw it all twice.
        yield drawing


def image(figure: Figure, kind: Literal["png", "svg"]) -> bytes:
    file = io.BytesIO()
    options: dict[str, Any] = {"metadata": dict.fromkeys(("Date", "Creator"))} if kind == "svg" else {}
    with warnings.catch_warnings(record=True) as raised, drawn(figure) as drawing:
        warnings.simplefilter("always")
        drawing.savefig(file, format=kind, dpi=_DOTS_PER_INCH, **options)
    if any("missing from font" in str(each.message) for each in raised):
        notes.warn(
            "Some letters in the report's figures show as boxes, because no font here has them. "
            "Use other letters in the names of your alternatives, criteria and groups."
        )
    return file.getvalue()
