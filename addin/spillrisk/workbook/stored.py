"""What a workbook says of itself: its study, its format, and the results of its last run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.notes import Finding, RowCount
from spillrisk.registry import registry
from spillrisk.study.assumptions import Origin, setting_origins, table_origins
from spillrisk.study.inputs import Inputs, digest_of
from spillrisk.study.placeholders import Filler
from spillrisk.study.spec import Study
from spillrisk.tables.values import cells
from spillrisk.workbook import names
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.growth import places_of
from spillrisk.workbook.inputs.scenario import gather
from spillrisk.workbook.log import VERSION_TOPIC, findings_in, read_log, row_counts_in
from spillrisk.workbook.record import read_record, value_of


def study_of(book: Book) -> Study | None:
    """Return the workbook's study, or None if it is not a study workbook."""
    if not any(book.named(name) for name in (names.STUDY, names.ANSWER, names.HEADLINE)):
        return None
    name, version = value_of(book, names.STUDY), value_of(book, names.FORMAT)
    if not isinstance(name, str) or not isinstance(version, int | float | str) or not _is_version(version):
        raise InputError(
            "The About sheet no longer says which study and format this is. Restore that sheet, or copy "
            "your inputs into a new workbook."
        )
    if cells.to_integer(version) > names.FORMAT_VERSION:
        raise InputError(
            f"It has workbook format {cells.to_text(version)}, from a newer spillrisk; this one reads up to "
            f"format {names.FORMAT_VERSION}. Upgrade spillrisk."
        )
    return registry().studies.get(name, "The workbook's study (is its plugin installed?)")


def _is_version(cell: object) -> bool:
    return not cells.is_blank(cell) and cells.to_text(cell).isdecimal()


def current_inputs(book: Book, study: Study) -> Inputs | None:
    """Return the inputs, if they are still those of the last run."""
    try:
        with notes.collect():
            inputs = gather(book, study, Changes(), {})
    except InputError:
        return None
    stored = value_of(book, names.DIGEST)
    return inputs if stored == inputs.digest() or stored == _first_digest(book, study, inputs) else None


def results_are_current(book: Book, study: Study) -> bool:
    """Tell whether the inputs are still those of the last run."""
    return current_inputs(book, study) is not None


def _first_digest(book: Book, study: Study, inputs: Inputs) -> str:
    """The first release took in every declared column. Those are the columns up to the last on the sheet."""
    tables = {}
    for table in study.input_tables:
        if area := book.table(table.name):
            headers, declared = (
                book.read(area._replace(bottom=area.top))[0],
                [each.name for each in table.fields],
            )
            last = max((at for at, name in enumerate(declared) if name in headers), default=len(declared))
            tables[table.name] = inputs.tables[table.name][declared[: last + 1]]
    return digest_of({name: inputs[name] for name in inputs.settings if name not in inputs.absent}, tables)


def stored_results(book: Book, study: Study) -> dict[str, pd.DataFrame]:
    results, placed = {}, places_of(book, study).columns
    for result in study.all_results:
        if result.name in placed and (found := Block.find(book, result.name)):
            block = found.only([column.name for column in result.columns])
            rows = list(block.filled_rows(book).values())
            results[result.name] = pd.DataFrame(rows, columns=list(block.columns))
    return results


@dataclass(frozen=True)
class Stored:
    """All that a workbook holds of its last run."""

    study: Study
    answer: str
    """As the Summary has it: the headline, then a line for each further sentence."""
    results: dict[str, pd.DataFrame]
    findings: Sequence[Finding] = ()
    """Those that matter most come first. An accepted blocker has its reason."""
    remarks: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    row_counts: Sequence[RowCount] = ()
    versions: Mapping[str, str] = field(default_factory=dict)
    """Each distribution with its version, and the plugins that it gave."""
    digest: str = ""
    inputs: Inputs | None = None
    """None if they have changed since the run: the results are then stale."""
    is_complete: bool = True
    """False until a workbook of format 1 is run again: it has no labels, and its findings have no weights."""

    @property
    def sentences(self) -> list[str]:
        return [line.removeprefix("• ") for line in self.answer.splitlines() if line]

    @property
    def is_blocked(self) -> bool:
        return self.answer.startswith(notes.CANNOT_BE_JUDGED)

    def fill(self, template: str) -> str:
        """Fill the placeholders of a title or label, as the run did. The results must be current."""
        return Filler({**self._current().settings, **self.labels})(template)

    def setting_origins(self) -> dict[str, Origin]:
        """Say whose each setting is."""
        return setting_origins(self.study, self._current())

    def table_origins(self) -> dict[str, Origin]:
        return table_origins(self.study, self._current())

    def _current(self) -> Inputs:
        if self.inputs is None or not self.is_complete:
            raise InputError("The results do not match the inputs or this release. Run the study again.")
        return self.inputs


def read_stored(book: Book) -> Stored:
    study = study_of(book)
    if study is None:
        raise InputError("it is not a study workbook, so it has no results.")
    record, log = read_record(book), read_log(book)
    return Stored(
        study,
        "\n".join(str(value_of(book, name) or "") for name in (names.ANSWER, names.REASONS)),
        stored_results(book, study),
        findings_in(log) if log else _findings_on_summary(book),
        record.remarks,
        record.labels,
        row_counts_in(log),
        {version: plugins for topic, version, plugins in log if topic == VERSION_TOPIC},
        str(value_of(book, names.DIGEST) or ""),
        current_inputs(book, study),
        record.places is not None,
    )


def _findings_on_summary(book: Book) -> list[Finding]:
    """All that is left of them if the About sheet's table was deleted."""
    lines = str(value_of(book, names.WARNINGS) or "").splitlines()
    return [Finding("caution", line.removeprefix("Warning: ")) for line in lines]
