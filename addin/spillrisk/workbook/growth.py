"""A saved workbook lacks whatever its study has gained since. This tells that from what the user removed."""

from collections.abc import Sequence
from dataclasses import replace

from spillrisk import notes
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Result
from spillrisk.study.spec import Study
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Book
from spillrisk.workbook.record import Places, read_record, rows_written

UPGRADE = "To get a workbook that has everything, press Upgrade, or type: spillrisk upgrade BOOK -o NEW.xlsx"
_INSTALL_NEWER = "Install the version of spillrisk, or of the plugin, that the About sheet names."
_MOST_LISTED = 8


def all_places(study: Study) -> Places:
    """Return the places of a new workbook."""
    return Places(
        [setting.name for setting in study.settings],
        [table.name for table in study.input_tables],
        {result.name: _column_names(result) for result in study.all_results},
        study.headline,
        study.main_chart,
    )


def places_of(book: Book, study: Study) -> Places:
    """Return what the workbook was laid out with, and any setting that the user has named by hand."""
    places = read_record(book).places or _places_of_format_1(book, study)
    if places.headline not in {result.name for result in study.all_results}:
        raise InputError(
            f"Its Summary shows the result {places.headline}, which this version of the {study.name} study "
            f"does not have. {_INSTALL_NEWER}"
        )
    named = [each.name for each in study.settings if book.has_name(each.defined_name)]
    return replace(places, settings=list(dict.fromkeys([*places.settings, *named])))


def _places_of_format_1(book: Book, study: Study) -> Places:
    """That format kept no list, but Scenario names every setting and table, and new columns come last."""
    listed, written = _names_on_scenario(book, study), rows_written(book)
    columns = {}
    for result in study.all_results:
        declared = _column_names(result)
        if block := Block.find(book, result.name):
            last = max(
                (at for at, name in enumerate(declared) if name in block.columns), default=len(declared)
            )
            if block.columns.keys() & declared or result.name in written:
                columns[result.name] = declared[: last + 1]
        elif result.name in written:
            columns[result.name] = declared
    return Places(
        [setting.name for setting in study.settings if setting.name in listed],
        [table.name for table in study.input_tables if table.name in listed or book.table(table.name)],
        columns,
        study.legacy_headline or study.headline,
        study.legacy_main_chart or study.main_chart,
    )


def _names_on_scenario(book: Book, study: Study) -> list[object]:
    """Return the cells of Scenario's column of names."""
    for setting in study.settings:
        if cell := book.named(setting.defined_name):
            used = book.used(cell.sheet)
            for _, column, text in book.filled(
                cell._replace(left=cell.left + 1, right=max(used.right, cell.left + 1))
            ):
                if text == setting.name:
                    return [name for _, _, name in book.filled(used._replace(left=column, right=column))]
    return []


def _column_names(result: Result) -> list[str]:
    return [column.name for column in result.columns]


def no_place(what: str) -> InputError:
    return InputError(f"This workbook is too old to keep {what}. Nothing was changed. {UPGRADE}")


def block_unknown_inputs(places: Places, inputs: Inputs) -> None:
    """A colleague's newer version of the study may have made the workbook."""
    known = {*inputs.settings, *inputs.tables}
    if unknown := [name for name in (*places.settings, *places.tables) if name not in known]:
        notes.block(
            "unknown_inputs",
            f"The workbook has inputs that this version of the study does not read: {listing(unknown)}.",
            _INSTALL_NEWER,
        )


def note_growth(study: Study, places: Places, inputs: Inputs) -> None:
    """Say, in one note, what the workbook has no place for."""
    columns = [
        f"{result.name}.{name}"
        for result in study.all_results
        for name in _column_names(result)
        if name not in places.columns.get(result.name, [name])
    ]
    settings = [
        f"{each.name} = {'blank' if each.legacy_cell is None else each.legacy_cell}"
        for each in study.settings
        if each.name in inputs.absent
    ]
    lacking: dict[str, Sequence[str]] = {
        "Settings, which keep their old meaning": settings,
        "Tables, which count as empty": sorted(inputs.absent_tables),
        "Results, which are left out": [
            each.name for each in study.all_results if each.name not in places.columns
        ],
        "Columns, which are left out": columns,
    }
    if parts := [f"{kind}: {listing(items, _MOST_LISTED)}." for kind, items in lacking.items() if items]:
        notes.note(" ".join(["This workbook is older than some parts of its study.", *parts, UPGRADE]))
