"""The chapters on what went in: the assumptions with whose they are, and the data."""

from collections.abc import Iterator, Sequence

from spillrisk import units
from spillrisk.notes import RowCount
from spillrisk.report.chapters.exhibits import MOST_IN_CELL, fitted_to_page
from spillrisk.report.chapters.subject import Subject
from spillrisk.report.document import Block, Heading, Paragraph, Subheading, Table, shortened
from spillrisk.report.numbers import in_full
from spillrisk.study.inputs import ALTERNATIVES
from spillrisk.study.settings import Setting
from spillrisk.study.wording import counted
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.values import cells

WHOSE = {"user": "User", "example": "Example", "default": "Default"}
_SHORT_TABLE, _MOST_ROWS = 10, 30


def assumptions(subject: Subject, on_new_page: bool) -> Iterator[Block]:
    yield Heading("The line and the assumptions", on_new_page=on_new_page)
    yield Paragraph(subject.study.description)
    yield Paragraph(
        "Each input is marked with whose it is. “User” means that it was entered for this study. "
        "“Example” means that it is the same as in the example that comes with spillrisk. "
        "“Default” means that it is the same as spillrisk's default. "
        "Check that each example and default value suits this line."
    )
    yield from _settings(subject)
    origins, named = subject.stored.table_origins(), subject.outline.assumptions
    for table in subject.study.tables:
        rows = len(subject.inputs.tables[table.name])
        if rows and (rows <= _SHORT_TABLE if named is None else table.name in named):
            yield Heading(table.title, 2)
            yield Paragraph(table.help, "Lead-in")
            yield from _input_table(subject, table, WHOSE[origins[table.name]])


def _settings(subject: Subject) -> Iterator[Block]:
    origins = subject.stored.setting_origins()
    rows: list[list[str] | Subheading] = []
    blank = []
    section = ""
    for setting in subject.study.settings:
        section = setting.section or section
        if origins[setting.name] == "blank":
            blank.append(f"{setting.label} ({setting.name})")
            continue
        if section and Subheading(section) not in rows:
            rows.append(Subheading(section))
        value = shortened(in_full(subject.inputs[setting.name]), 2 * MOST_IN_CELL)
        rows.append([setting.label, setting.name, value, setting.unit, WHOSE[origins[setting.name]]])
    if rows:
        yield Table("Settings", ["Setting", "Name in the workbook", "Value", "Unit", "Whose"], rows)
    if blank:
        yield Paragraph(f"These settings are left blank: {'; '.join(blank)}.")


def _with_unit(value: object, setting: Setting) -> str:
    if not in_full(value):
        return "blank"
    unit = setting.unit if setting.unit != "year" or value == 1 else "years"
    return shortened(f"{in_full(value)} {unit}".strip(), 2 * MOST_IN_CELL)


def _input_table(subject: Subject, table: InputTable, whose: str) -> list[Table]:
    given = subject.inputs.tables[table.name]
    fields = [each for each in table.fields if given[each.name].notna().any()]
    rows = [
        [shortened(_input_cell(cell, field), MOST_IN_CELL) for cell, field in zip(row, fields, strict=True)]
        for row in given[[each.name for each in fields]].head(_MOST_ROWS).itertuples(index=False)
    ]
    part = f"; the first {len(rows)} of {len(given):,} rows" if len(rows) < len(given) else ""
    numeric = [at for at, each in enumerate(fields) if each.kind in ("number", "integer")]
    caption = f"{table.title} (whose: {whose.lower()}{part})"
    return fitted_to_page(Table(caption, [_heading(each) for each in fields], rows, numeric))


def _input_cell(cell: object, field: Field) -> str:
    is_whole = field.kind == "integer" and not cells.is_blank(cell)
    return cells.to_text(cell) if is_whole else in_full(cell)


def _heading(field: Field) -> str:
    words = units.without_ending(field.name).replace("_", " ")
    words = words.capitalize() if len(words) > 1 else words
    unit = field.measured_in
    return f"{words} ({unit})" if unit and units.find(words) != unit else words


def alternatives(subject: Subject) -> Iterator[Block]:
    """Say what each alternative changes."""
    given, declared = subject.inputs.tables[ALTERNATIVES.name], subject.inputs.declared
    if given.empty:
        return
    rows = [
        [
            shortened(name, MOST_IN_CELL),
            declared[setting].label,
            _with_unit(subject.inputs[setting], declared[setting]),
            _change(value, declared[setting]),
        ]
        for name, setting, value in given.head(_MOST_ROWS).itertuples(index=False)
    ]
    whose = WHOSE[subject.stored.table_origins()[ALTERNATIVES.name]].lower()
    part = f"; the first {len(rows)} of {len(given):,} rows" if len(rows) < len(given) else ""
    header = ["Alternative", "Setting", "In the base case", "In the alternative"]
    yield Table(f"What each alternative changes (whose: {whose}{part})", header, rows)


def _change(typed: object, setting: Setting) -> str:
    """A bare number is in the setting's unit."""
    text = in_full(typed)
    is_bare = not text or text.replace(".", "").isdecimal()
    return _with_unit(text, setting) if is_bare else shortened(text, MOST_IN_CELL)


def data(subject: Subject) -> Iterator[Block]:
    yield Heading("The data")
    origins, given = subject.stored.table_origins(), subject.inputs.tables
    filled = [each for each in subject.study.tables if len(given[each.name])]
    if not filled:
        yield Paragraph("The study rests on its settings alone: no input table has any rows.")
        return
    rows = [[each.title, f"{len(given[each.name]):,}", WHOSE[origins[each.name]]] for each in filled]
    yield Table("The input tables", ["Table", "Rows", "Whose"], rows, [1])
    if empty := [each.title for each in subject.study.tables if each not in filled]:
        yield Paragraph(f"These tables are empty: {'; '.join(empty)}.")
    yield from _row_counts(subject)


def _row_counts(subject: Subject) -> Iterator[Block]:
    counts = _by_input(subject.stored.row_counts)
    if not counts:
        yield Paragraph("The run records no rows as left out.")
        return
    # If some must go, what was left out stays, and then the largest.
    ranked = sorted(counts, key=lambda each: ("left out" not in each.outcome, -each.rows))
    kept = [each for each in counts if each in ranked[:_MOST_ROWS]]
    titles = {table.name: table.title for table in subject.study.input_tables}
    rows = [
        [
            shortened(titles.get(each.input, each.input), MOST_IN_CELL),
            f"{each.rows:,}",
            shortened(each.outcome, 2 * MOST_IN_CELL),
        ]
        for each in kept
    ]
    yield Table("What was read, and what was left out", ["File or table", "Rows", "Outcome"], rows, [1])
    if more := len(counts) - len(kept):
        yield Paragraph(f"The workbook's About sheet has {counted(more, 'more such count')}.")


def _by_input(counts: Sequence[RowCount]) -> list[RowCount]:
    """Bring each input's counts together, and say in one row that all of a file was used."""
    inputs = list(dict.fromkeys(each.input for each in counts))
    merged: list[RowCount] = []
    for count in sorted(counts, key=lambda each: inputs.index(each.input)):
        if merged and count.outcome == "used" and merged[-1] == count._replace(outcome="read"):
            merged[-1] = count._replace(outcome="read, and all used")
        else:
            merged.append(count)
    return merged
