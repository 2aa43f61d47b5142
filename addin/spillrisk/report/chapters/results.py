"""The chapters of results, alternatives and sensitivity, within the room that the others leave."""

from dataclasses import replace

from spillrisk.report import page
from spillrisk.report.chapters import basis
from spillrisk.report.chapters.exhibits import section
from spillrisk.report.chapters.subject import Subject, is_tornado
from spillrisk.report.document import Block, Heading, Paragraph
from spillrisk.study.inputs import ALTERNATIVES
from spillrisk.study.outline import Exhibit

_SWING_COLUMNS = ("input", "low_input", "high_input", "low", "base", "high")
_METHOD_CM = 1.0
"""What each result adds to the chapter on methods."""
_ALWAYS_SHOWN = 2


def result_chapters(subject: Subject, room: float) -> tuple[list[Block], list[str]]:
    """Return the blocks, and the results that they show. The first blocks end the chapter on the data."""
    maps = _maps(subject)
    if subject.stored.is_blocked:
        return maps, []
    outline = subject.outline
    has_cases = len(subject.inputs.tables[ALTERNATIVES.name])
    changes = list(basis.alternatives(subject))
    compared = [section(subject, each) for each in (outline.alternatives if has_cases else ())]
    varied = [section(subject, each) for each in _tornadoes(subject)]
    room -= page.height_of([*maps, *changes, *_joined(compared), *_joined(varied)])

    # The results take their room before the record's tables, which come first in the report.
    sections = []
    for number, exhibit in enumerate((*outline.results, *outline.data)):
        blocks = section(subject, exhibit)
        needed = page.height_of(blocks) + _METHOD_CM if blocks else 0
        fits = needed <= room or number < _ALWAYS_SHOWN
        sections.append(blocks if fits else [])
        room -= needed if fits else 0
    results, data = _joined(sections[: len(outline.results)]), _joined(sections[len(outline.results) :])

    last = [*changes, *_joined(compared)] if has_cases else [Paragraph("No alternatives were compared.")]
    last += _joined(varied)
    sources = [getattr(block, "source", "") for block in (*data, *results, *last)]
    shown = [name for name in dict.fromkeys([subject.headline.result, *sources]) if name]
    results = [*maps, *results, *_not_shown(subject, shown)] or [Paragraph("The conclusion has them all.")]
    return [*data, Heading("Results"), *results, Heading("Alternatives and sensitivity"), *last], shown


def _joined(sections: list[list[Block]]) -> list[Block]:
    return [block for blocks in sections for block in blocks]


def _tornadoes(subject: Subject) -> list[Exhibit]:
    exhibits = []
    for result in filter(is_tornado, subject.study.all_results):
        is_usual = {column.name for column in result.columns}.issuperset(_SWING_COLUMNS)
        exhibit = Exhibit(result.name)
        exhibits.append(replace(exhibit, columns=_SWING_COLUMNS) if is_usual else exhibit)
    return exhibits


def _maps(subject: Subject) -> list[Block]:
    if subject.study.map_layers is None:
        return []
    from spillrisk.report.figures.maps import map_figures
    from spillrisk.report.stored_map import stored_map

    figures = map_figures(stored_map(subject.stored), subject.outline, subject.stored.is_blocked)
    return [Heading("Map", 2), *figures] if figures else []


def _not_shown(subject: Subject, shown: list[str]) -> list[Block]:
    results = subject.stored.results
    titles = [
        each.title
        for each in subject.study.all_results
        if each.name not in shown and len(results.get(each.name, ()))
    ]
    if not titles:
        return []
    return [
        Heading("Further results", 2),
        Paragraph(f"The workbook also has these sheets of results: {'; '.join(titles)}."),
    ]
