"""The defined names by which a run finds its cells, wherever the user has moved them."""

FORMAT_VERSION = 2
"""Format 2 records what it was laid out with. A release that reads only format 1 must refuse it, since it
would ignore the settings that it does not know."""

TOUR = "formulas"
"""In place of a study's name: the tour of the worksheet functions."""

PREFIX = "spillrisk_"
STUDY = f"{PREFIX}study"
FORMAT = f"{PREFIX}format"
DIGEST = f"{PREFIX}digest"
ROWS = f"{PREFIX}rows"
"""The cell of the `Record`."""
ANSWER = f"{PREFIX}answer"
REASONS = f"{PREFIX}reasons"
WARNINGS = f"{PREFIX}warnings"
HEADLINE = f"{PREFIX}headline"
LOG = f"{PREFIX}log"
FINDINGS = f"{PREFIX}findings"
CONTENTS = f"{PREFIX}contents"
MAIN_CHART = f"{PREFIX}main_chart"
KEPT_PRINT_AREA = f"{PREFIX}print_area"
"""A hidden sheet's print area. It belongs to that sheet."""

PLACEHOLDER_SERIES = "none"
"""The series that a chart is laid out with, until its first run."""


def note_of(block: str) -> str:
    """Name the cell that says how to read a block."""
    return f"{PREFIX}note_{block.removeprefix(PREFIX)}"


def labels_of(block: str) -> str:
    """Name the row of headings that people read, above a block's hidden row of column names."""
    return f"{PREFIX}labels_{block.removeprefix(PREFIX)}"


def top_of(part: str) -> str:
    """Name the first cell of a sheet, so that a link finds it whatever the sheet is called."""
    return f"{PREFIX}top_{part.removeprefix(PREFIX)}"


def line_of(part: str) -> str:
    """Name the cell of Contents that says what a sheet holds."""
    return f"{PREFIX}line_{part.removeprefix(PREFIX)}"


def status_of(part: str) -> str:
    """Name the cell of Contents that says how many rows a sheet has."""
    return f"{PREFIX}status_{part.removeprefix(PREFIX)}"


def chart_of(result: str, position: int) -> str:
    return f"{PREFIX}chart_{result}_{position + 1}"
