"""Plan what a run writes: the result sheets, the Summary, Contents and the About sheet."""

from collections.abc import Sequence
from dataclasses import replace

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.registry import registry
from spillrisk.study.alternatives import COMPARISON
from spillrisk.study.inputs import ALTERNATIVES, Inputs
from spillrisk.study.placeholders import Filler, has_placeholder
from spillrisk.study.results import Outcome, Result
from spillrisk.study.spec import Study
from spillrisk.study.wording import counted
from spillrisk.workbook import names, sizes
from spillrisk.workbook.audit_cells import plan_audit
from spillrisk.workbook.blocks import Block, plan_block, plan_labels
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.growth import UPGRADE, places_of
from spillrisk.workbook.log import VERSION_TOPIC, LogRow, run_log
from spillrisk.workbook.outputs.drawings import drawing_of
from spillrisk.workbook.outputs.findings import plan_findings, plan_log
from spillrisk.workbook.record import Record, read_record

_BOLD_LETTERS = 0.93


class Outputs:
    def __init__(
        self, edits: Edits, study: Study, inputs: Inputs, outcome: Outcome, record: Record | None = None
    ) -> None:
        self._edits, self._study, self._inputs, self._outcome = edits, study, inputs, outcome
        self._fill = Filler({**inputs.settings, **outcome.labels})
        self._record = record or read_record(edits.book)
        self._places = places_of(edits.book, study)
        self._headline = study.result(self._places.headline)
        self._page_width = sum(sizes.page_widths(self._placed(self._headline).columns))

    def plan_results(self) -> None:
        edits, width, answer = self._edits, self._page_width, self._outcome.answer
        for result in self._study.all_results:
            if result.name in self._places.columns:
                self._plan_result(self._placed(result))
        self._plan_table(names.HEADLINE, self._placed(self._headline), width, "the Summary's table")
        edits.write_text(names.ANSWER, "".join(answer[:1]), width * _BOLD_LETTERS)
        edits.write_text(names.REASONS, "\n".join(f"• {each}" for each in answer[1:]), width)
        edits.write_text(names.DIGEST, self._inputs.digest())
        if self._study.audit:
            plan_audit(edits, self._study.audit, self._outcome.audit)
        for table in self._study.input_tables:
            rows = len(self._inputs.tables[table.name])
            edits.write_text(names.status_of(table.name), counted(rows, "row") if rows else "Empty")
        cases = self._inputs.tables[ALTERNATIVES.name]["alternative"].unique()
        if len(cases) and COMPARISON in self._outcome.results and COMPARISON not in self._places.columns:
            notes.warn(
                f"This workbook has no sheet to compare the alternatives {listing(cases)}. {UPGRADE}", 2
            )

    def plan_notes(self, noted: notes.Notes, imports: Sequence[LogRow]) -> None:
        edits, record = self._edits, self._record
        plan_findings(edits, record, noted.findings, self._page_width)
        plan_log(edits, record, [*self._provenance(), *imports, *run_log(noted)])
        edits.write_text(names.status_of(names.FINDINGS), counted(len(noted.findings), "finding"))
        record.labels = {
            name: self._fill.format_field(label, "") for name, label in self._outcome.labels.items()
        }
        record.remarks = dict(self._outcome.remarks)
        edits.write_text(names.ROWS, record.as_text())

    def _placed(self, result: Result) -> Result:
        """Return a result with only the columns that the workbook was laid out with."""
        placed = self._places.columns.get(result.name, ())
        return replace(result, columns=tuple(each for each in result.columns if each.name in placed))

    def _plan_table(self, name: str, result: Result, width: float, what: str) -> Block | None:
        table = self._outcome.results[result.name][[column.name for column in result.columns]]
        block = plan_block(self._edits, name, table, self._record.rows.get(name), what)
        self._record.rows[name] = len(table)
        note = f"{self._fill(result.description)} {self._outcome.remarks.get(result.name, '')}"
        self._edits.write_text(names.note_of(name), note.strip(), width)
        if block and result.columns:
            height = max(sizes.height_of(self._fill(each.label), each.width - 1) for each in result.columns)
            labels = {
                each.name: self._fill(each.label) for each in result.columns if has_placeholder(each.label)
            }
            plan_labels(self._edits, block, labels, height)
        return block

    def _plan_result(self, result: Result) -> None:
        book, width = self._edits.book, sum(sizes.sheet_widths(result))
        rows_before = self._record.rows.get(result.name)
        block = self._plan_table(result.name, result, width, f"the {result.title} table")
        self._plan_contents(result, block, rows_before)
        places = [
            (each, block.area.sheet, names.chart_of(result.name, at))
            for at, each in enumerate(result.charts)
            if block
        ]
        if result.name == self._places.main_chart and (summary := book.named(names.ANSWER)):
            places.append((result.charts[0], summary.sheet, names.MAIN_CHART))
            block = block or Block(result.name, summary, {})  # With no columns to show, the chart is hidden.
        if block is None:
            return
        table, declared = self._outcome.results[result.name], self._study.result(result.name)
        for chart, sheet, name in places:
            self._edits.later(book.draw, drawing_of(chart, declared, table, block, self._fill, sheet, name))

    def _plan_contents(self, result: Result, block: Block | None, rows_before: int | None) -> None:
        """A sheet is hidden or shown only as it empties or fills, so that the user's own choice stands."""
        edits, book, rows = self._edits, self._edits.book, len(self._outcome.results[result.name])
        if not book.named(names.status_of(result.name)):
            return  # With no Contents, nothing would tell of a hidden sheet.
        remark = self._outcome.remarks.get(result.name, "")
        status = counted(rows, "row") if rows else f"Hidden. {remark or 'It is empty.'}"
        status = status if block else "The sheet was deleted."
        description = self._fill(result.description)
        edits.write_text(names.line_of(result.name), description)
        edits.write_text(names.status_of(result.name), status)
        if line := book.named(names.status_of(result.name)):
            height = max(map(sizes.height_of, (description, status), sizes.CONTENTS_WIDTHS[1:]))
            edits.later(book.set_height, line.sheet, line.top, height)
        if block and (rows_before is None or bool(rows) != bool(rows_before)):
            used = book.used(block.area.sheet)
            holds_more = used.bottom > block.area.bottom or used.right > len(sizes.sheet_widths(result))
            edits.later(book.show_sheet, block.area.sheet, bool(rows) or holds_more)

    def _provenance(self) -> list[LogRow]:
        plugins: dict[str, list[str]] = {}
        for plugin, version in registry().versions.items():
            plugins.setdefault(version, []).append(plugin)
        seed = self._inputs.settings.get("seed")
        shown = [result for result in self._study.all_results if result.name in self._places.columns]
        return [
            *((VERSION_TOPIC, version, f"Plugins: {', '.join(each)}") for version, each in plugins.items()),
            ("Random seed", "seed", "Nothing in this study is random." if seed is None else str(seed)),
            *(("Method", result.title, self._fill(result.method)) for result in shown),
        ]
