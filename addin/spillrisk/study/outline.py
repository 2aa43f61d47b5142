"""How a study says what its report should hold. A study that says nothing gets all its results.

Texts may hold `{placeholders}`, as titles do.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Exhibit:
    """A result in the report. One with no rows is passed over."""

    result: str
    columns: tuple[str, ...] | None = None
    """Those of its table. With `()` there is no table. By default all, unless a chart shows a long table."""
    charts: tuple[int, ...] | None = None
    """By their place in `Result.charts`, from 0; by default all."""
    where: Mapping[str, object] = field(default_factory=dict)
    """Only the rows that hold these values, by column."""
    most_rows: int = 12
    """A table that is more than two rows longer is cut to this, and says so."""
    for_each: str = ""
    """A column. `most_rows` then counts for each of its values, so that none of them is cut out."""
    title: str = ""
    text: str = ""
    """In place of the result's own title and description."""
    steps: bool = False
    """Its lines are counts of "x or more", as an F-N curve is, and are drawn as steps."""
    criteria: str = ""
    """The lines whose names start with this are criteria: black, and never stepped."""
    criterion_at: float | None = None
    """A criterion that is the same all along the chart, such as a ratio of 1."""


@dataclass(frozen=True)
class Outline:
    results: tuple[Exhibit, ...]
    """What matters most comes first: the last are left out if the report grows too long."""
    data: tuple[Exhibit, ...] = ()
    """Results that describe the record, for the chapter on the data."""
    alternatives: tuple[Exhibit, ...] = (Exhibit("comparison", most_rows=20),)
    headline: Exhibit | None = None
    """The table under the conclusion; by default that of the study's headline."""
    assumptions: tuple[str, ...] | None = None
    """The input tables that are printed; by default all the short ones."""
    map_caption: str = "Map of the study"
    close_up: str = ""
    """The name of a layer of the map. A large map is followed by a close-up of it."""
    methods: tuple[str, ...] = ()
    """Paragraphs on how the answer is worked out. Each result's own `method` follows them."""
    limitations: tuple[str, ...] = ()
    """What the study leaves out or takes for granted, whatever the run found."""
    references: tuple[str, ...] = ()
