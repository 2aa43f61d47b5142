"""How a study says what its report should hold. A study that says nothing gets all its results.

Texts may hold `{placeholders}`, as titles do.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Exhibit:
    """A result in the report. One with no rows is passed over."""

    result: str
    columns: tuple[str, ...] | None = None
    """Those of its table; by default all. With none, there is no table."""
    charts: tuple[int, ...] | None = None
    """By their place in `Result.charts`, from 0; by default all."""
    most_rows: int = 12
    """A longer table is cut short, and says so."""


@dataclass(frozen=True)
class Outline:
    results: tuple[Exhibit, ...]
    """In the order of reading. The map comes before them, and the alternatives and sensitivity after."""
    data: tuple[Exhibit, ...] = ()
    """Results that describe the record, for the chapter on the data."""
    alternatives: tuple[Exhibit, ...] = (Exhibit("comparison"),)
    headline: Exhibit | None = None
    """The table under the conclusion; by default that of the study's headline."""
    methods: tuple[str, ...] = ()
    """Paragraphs on how the answer is worked out. Each result's own `method` follows them."""
    limitations: tuple[str, ...] = ()
    """What the study leaves out or takes for granted, whatever the run found."""
    references: tuple[str, ...] = ()
