"""Write a workbook's report."""

from importlib import import_module
from pathlib import Path

from spillrisk import notes, progress, saving
from spillrisk.actions.files import read_workbook
from spillrisk.errors import InputError, located

_RENDERERS = {".docx": "word", ".html": "web"}
ENDINGS = tuple(_RENDERERS)


def write_report(book: str | Path, output: str | Path, overwrite: bool = False) -> None:
    """Write the report of a workbook whose results are current. The ending of `output` chooses the format."""
    book, output = Path(book), Path(output)
    if (renderer := _RENDERERS.get(output.suffix.lower())) is None:
        raise InputError(f"{output}: a report's name must end in .docx, for Word, or in .html.")
    with saving.locked(output):
        if not overwrite:
            saving.refuse_existing(output)
        stored = read_workbook(book)
        from spillrisk.report.chapters import compose  # Late: a large workbook is read while pandas loads.

        with located(str(book)):
            document = compose(stored, book.name)
        progress.report("Drawing the figures")
        data = import_module(f"spillrisk.report.renderers.{renderer}").render(document)
        progress.report(f"Saving {output.name}")
        saving.replace_file(output, data, sources=[book])
    for finding in stored.findings:
        if finding.weight == "blocker":
            notes.record(finding)
