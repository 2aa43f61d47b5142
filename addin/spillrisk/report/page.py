"""How much of the page things take: the widths of a table's columns, and a guess at heights."""

import math
from collections.abc import Iterable, Sequence

from spillrisk.report.document import TEXT_WIDTH_CM, Block, Figure, Heading, Paragraph, Subheading, Table

PAGE_CM = 25.2
_PADDING_CM = 0.4
_BOLD = 1.12
_CELL_LETTER_CM, _CELL_LINE_CM, _ROW_GAP_CM = 0.158, 0.38, 0.12
_LETTER_CM, _LINE_CM, _GAP_CM = 0.165, 0.48, 0.2
_HEADING_CM, _CAPTION_CM = 1.2, 1.2
_LONGEST_WORD = 24
"""A longer one is broken across lines."""


def least_width(header: str, texts: Iterable[str]) -> float:
    """Return the width in which no word is broken, and no cell takes more than a few lines."""
    return max([_BOLD * _letters(header), *map(_letters, texts)]) * _CELL_LETTER_CM + _PADDING_CM


def _letters(text: str) -> float:
    return min(max(len(text) / 3, *map(len, text.split()), 3), _LONGEST_WORD)


def column_widths(table: Table) -> list[float]:
    """Give each column its least width, and share the rest evenly among those that would still wrap."""
    rows = [row for row in table.rows if not isinstance(row, Subheading)]
    columns = [(header, [row[at] for row in rows]) for at, header in enumerate(table.header)]
    least = [least_width(*column) for column in columns]
    whole = [
        min(max([len(header) / 2, *map(len, texts)]) * _CELL_LETTER_CM + _PADDING_CM, TEXT_WIDTH_CM)
        for header, texts in columns
    ]
    wanted = [max(each - width, 0) for each, width in zip(whole, least, strict=True)]
    widths = least.copy()
    for done, at in enumerate(sorted(range(len(widths)), key=lambda at: wanted[at])):
        widths[at] += min(wanted[at], max(TEXT_WIDTH_CM - sum(widths), 0) / (len(widths) - done))
    return [width * TEXT_WIDTH_CM / sum(widths) for width in widths]


def height_of(blocks: Iterable[Block]) -> float:
    return sum(map(_height, blocks))


def _height(block: Block) -> float:
    match block:
        case Heading():
            return _HEADING_CM
        case Paragraph(text):
            return math.ceil(len(text) * _LETTER_CM / TEXT_WIDTH_CM) * _LINE_CM + _GAP_CM
        case Figure():
            return block.height_cm + _CAPTION_CM
        case Table():
            widths = column_widths(block)
            return _CAPTION_CM + sum(_row_height(row, widths) for row in (block.header, *block.rows))


def _row_height(row: Sequence[str] | Subheading, widths: Sequence[float]) -> float:
    if isinstance(row, Subheading):
        return _CELL_LINE_CM + _ROW_GAP_CM
    lines = max(
        math.ceil(len(text) * _CELL_LETTER_CM / width) for text, width in zip(row, widths, strict=True)
    )
    return max(lines, 1) * _CELL_LINE_CM + _ROW_GAP_CM


def is_short(table: Table) -> bool:
    """Tell whether a table is kept on one page."""
    return _height(table) <= PAGE_CM / 3
