"""Put a new workbook together."""

import io
from collections.abc import Mapping, Sequence

import pandas as pd
from openpyxl import Workbook

from spillrisk.study.calculation import starting_cells, starting_tables
from spillrisk.study.spec import Study
from spillrisk.tables.columns import InputTable
from spillrisk.workbook import names
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.inputs.tables import plan_replacement
from spillrisk.workbook.layout.audit import SHEET as AUDIT_SHEET
from spillrisk.workbook.layout.audit import add_audit
from spillrisk.workbook.layout.banners import add_banner
from spillrisk.workbook.layout.contents import Entry, add_contents
from spillrisk.workbook.layout.inputs import add_input_table, add_scenario, column_widths
from spillrisk.workbook.layout.results import add_about, add_findings, add_result, add_summary
from spillrisk.workbook.layout.styles import blank_workbook


def lay_out_study(study: Study, own_tables: frozenset[str], file_name: str) -> FileBook:
    """Return a study's workbook with its example in place, less what `own_tables` replace. It is not run."""
    return lay_out_inputs(
        study, starting_cells(study, own_tables), starting_tables(study, own_tables), file_name
    )


def lay_out_inputs(
    study: Study, cells: Mapping[str, object], rows: Mapping[str, pd.DataFrame], file_name: str
) -> FileBook:
    """Return a study's workbook with these settings, as they would be typed, and tables. It is not run."""
    book, findings, contents = blank_workbook(), study.free_title("Findings"), study.free_title("Contents")
    book.properties.title = study.title
    add_summary(book, study)
    add_scenario(book, study, cells)
    add_contents(book, contents, _contents(study, findings))
    add_findings(book, findings)
    for table in study.input_tables:
        add_input_table(book, table, rows[table.name])
    for result in study.all_results:
        add_result(book, result)
    if study.audit:
        add_audit(book, study.audit)
    add_about(book, study)
    return _filled(book, study.input_tables, rows, file_name)


def _contents(study: Study, findings: str) -> dict[str, Sequence[Entry]]:
    def entry(sheet: str, line: str) -> Entry:
        return Entry(f"sheet_{sheet.lower()}", sheet, line)

    return {
        "The answer": [
            entry("Summary", "The answer and its cautions, on one page."),
            Entry(names.FINDINGS, findings, "Every blocker, caution and note of the last run."),
        ],
        "Inputs": [
            entry("Scenario", "The settings."),
            *(Entry(table.name, table.title, table.help) for table in study.input_tables),
        ],
        "Results": [Entry(result.name, result.title, result.description) for result in study.all_results],
        "For a reviewer": [
            *(
                [entry(AUDIT_SHEET, "The answer worked out again in Excel's own formulas.")]
                if study.audit
                else []
            ),
            entry("About", "Versions, methods, and the rows that were left out."),
        ],
    }


def lay_out_table(table: InputTable, rows: pd.DataFrame, file_name: str) -> FileBook:
    """Return a workbook that holds one table."""
    book = blank_workbook()
    add_input_table(book, table, rows)
    return _filled(book, [table], {table.name: rows}, file_name)


def _filled(
    book: Workbook, tables: Sequence[InputTable], rows: Mapping[str, pd.DataFrame], file_name: str
) -> FileBook:
    saved = io.BytesIO()
    book.save(saved)
    file_book = FileBook(saved.getvalue(), file_name)
    for table in tables:
        add_banner(file_book.package, table, column_widths(book[table.title]))
    edits = Edits(file_book)
    for table in tables:
        plan_replacement(edits, table, rows[table.name])
    edits.apply()
    return file_book
