"""Lay out a new workbook with the inputs of an old one. The old one is only read."""

from dataclasses import dataclass, replace
from pathlib import Path

from spillrisk import notes, progress, saving
from spillrisk.actions import files
from spillrisk.actions.leftovers import left_behind
from spillrisk.errors import InputError, located
from spillrisk.study.findings import accepted_blockers, accepted_table
from spillrisk.study.inputs import ACCEPTED
from spillrisk.study.spec import Study
from spillrisk.tables.typed import read_frame
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.growth import places_of
from spillrisk.workbook.inputs.scenario import gather, typed_settings
from spillrisk.workbook.layout.study import lay_out_inputs
from spillrisk.workbook.log import IMPORT_TOPIC, read_log
from spillrisk.workbook.outputs.findings import plan_log
from spillrisk.workbook.record import read_record
from spillrisk.workbook.run import Report, run_study
from spillrisk.workbook.stored import study_of

_NEVER_CARRIED = (
    "An upgrade does not copy formats, or changes to the study's own charts, labels and help texts."
)


@dataclass(frozen=True)
class Upgraded:
    report: Report
    left_behind: list[str]
    """Whatever of the user's is only in the old workbook."""

    def lines(self, original: str) -> list[str]:
        """Say what was not carried over."""
        start = [f"These are not carried over, and stay in {original}:"] if self.left_behind else []
        return [*start, *(f"  {line}" for line in self.left_behind), _NEVER_CARRIED]


def upgrade(path: Path, output: Path, changes: Changes | None = None, overwrite: bool = False) -> Upgraded:
    """Save a workbook that has all of today's settings, tables and results, and run it with the changes."""
    files.check_suffix(output)
    changes = changes or Changes()
    with saving.locked(output):
        if saving.exists(output) and saving.exists(path) and output.samefile(path):
            raise InputError(f"-o {output}: an upgrade never changes the original. Choose another name.")
        if not overwrite:
            saving.refuse_existing(output)
        saving.refuse_open(output)
        old = files.open_workbook(path)
        with located(str(path)):
            study = study_of(old)
            if study is None:
                raise InputError("it is not a study workbook, so there is nothing to upgrade.")
            changes.check(study)
            left = left_behind(old, study)
            progress.report(f"Laying out {output.name}")
            with notes.collect() as noted:  # The new workbook's run raises the findings again.
                book = _with_inputs_of(old, study, changes, output.name)
            left += [f"Rows of {count}." for count in noted.row_counts if count.is_left_out]
            report = run_study(book, changes)
        files.save_new(book, output, [path, *changes.paths])
    return Upgraded(report, left)


def _with_inputs_of(old: FileBook, study: Study, changes: Changes, file_name: str) -> FileBook:
    files.recalculate_formulas(old)
    # The changes may fix a cell that cannot be read.
    placed = places_of(old, study).settings
    fixed = {name: typed for name, typed in changes.settings.items() if name in placed}
    inputs = gather(old, study, Changes(fixed, options=changes.options), {})
    tables = dict(inputs.tables)
    if ACCEPTED.name in inputs.absent_tables:
        reasons = accepted_table(accepted_blockers(study, inputs))
        tables[ACCEPTED.name] = read_frame(reasons, ACCEPTED.fields, ACCEPTED.name)
    book = lay_out_inputs(study, typed_settings(old, study) | fixed, tables, file_name)
    edits, before = Edits(book), read_record(old)
    record = replace(read_record(book), given=before.given, imported=before.imported)
    plan_log(edits, record, [row for row in read_log(old) if row[0] == IMPORT_TOPIC])
    edits.write_text(names.ROWS, record.as_text())
    edits.apply()
    return book
