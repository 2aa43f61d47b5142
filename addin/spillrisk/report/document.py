"""A report as a list of blocks, in no file format. Every text in it is plain: a renderer escapes it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

TEXT_WIDTH_CM = 17.0
"""Between the margins. It fits on A4 and on US Letter."""

# Control characters, what XML forbids, and the marks that reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    on_new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["Body", "Lead-in", "Answer", "Blocker", "Caution", "Bullet", "Reference"] = "Body"
    """A lead-in stays on the page of what follows it."""


@dataclass(frozen=True)
class Subheading:
    """A row that starts a group of a table's rows."""

    text: str


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str] | Subheading]
    numeric: Sequence[int] = ()
    """The columns that are set to the right, from 0."""
    source: str = ""
    """The result that it shows, if any."""


@dataclass(frozen=True)
class Figure:
    caption: str
    description: str
    """For a reader who cannot see it."""
    height_cm: float
    draw: Callable[["Drawing"], None]
    """Draws it on an empty matplotlib figure."""
    source: str = ""


Block = Heading | Paragraph | Table | Figure


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    footer: str
    blocks: Sequence[Block]
