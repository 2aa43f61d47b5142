"""A report as one HTML file, which needs no network and no script."""

import html
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from spillrisk.report import page
from spillrisk.report.document import (
    TEXT_WIDTH_CM,
    Block,
    Document,
    Figure,
    Heading,
    Paragraph,
    Subheading,
    Table,
    printable,
)
from spillrisk.report.figures.images import image

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}@page {{ @bottom-left {{ content: "{footer}"; }} }}
</style>
</head>
<body>
<header><h1>{title}</h1><p>{subtitle}</p></header>
<nav aria-label="Contents"><ol>{contents}</ol></nav>
<main>
{body}
</main>
</body>
</html>
"""


def render(document: Document) -> bytes:
    chapters = [each.text for each in document.blocks if isinstance(each, Heading) and each.level == 1]
    return _PAGE.format(
        title=_text(document.title),
        subtitle=_text(document.subtitle),
        style=files(__package__).joinpath("web.css").read_text("utf-8"),
        footer="".join(f"\\{ord(letter):06x}" for letter in printable(document.footer)),
        contents="".join(
            f'<li><a href="#chapter-{number}">{_text(name)}</a></li>'
            for number, name in enumerate(chapters, 1)
        ),
        body="\n".join(_body(document.blocks)),
    ).encode()


def _text(text: str) -> str:
    return html.escape(printable(text))


def _body(blocks: Sequence[Block]) -> Iterator[str]:
    counts = Counter[str]()
    for are_bullets, run in groupby(
        blocks, lambda each: isinstance(each, Paragraph) and each.style == "Bullet"
    ):
        elements = "\n".join(_element(block, counts) for block in run)
        yield f"<ul>\n{elements}\n</ul>" if are_bullets else elements


def _element(block: Block, counts: Counter[str]) -> str:
    match block:
        case Heading(text, 1, on_new_page):
            counts["chapter"], counts["section"] = counts["chapter"] + 1, 0
            number, kind = counts["chapter"], ' class="new-page"' * on_new_page
            return f'<h2 id="chapter-{number}"{kind}><span>{number}</span> {_text(text)}</h2>'
        case Heading(text):
            counts["section"] += 1
            return f"<h3><span>{counts['chapter']}.{counts['section']}</span> {_text(text)}</h3>"
        case Paragraph(text, "Bullet"):
            return f"<li>{_text(text)}</li>"
        case Paragraph(text, style):
            return f'<p class="{style.lower()}">{_text(text)}</p>'
        case Table():
            counts["table"] += 1
            return _table(block, counts["table"])
        case Figure():
            counts["figure"] += 1
            source = f"data:image/svg+xml;base64,{b64encode(image(block, 'svg')).decode()}"
            shape = f"aspect-ratio: {TEXT_WIDTH_CM} / {block.height_cm:.3f}"
            return (
                f'<figure><img alt="{_text(block.description)}" style="{shape}" src="{source}">'
                f"<figcaption><b>Figure {counts['figure']}.</b> {_text(block.caption)}</figcaption></figure>"
            )


def _table(table: Table, number: int) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        kinds = (' class="number"' if at in table.numeric else "" for at in range(len(texts)))
        return "".join(f"<{tag}{kind}>{_text(text)}</{tag}>" for kind, text in zip(kinds, texts, strict=True))

    rows = [
        f'<tr class="subheading"><th colspan="{len(table.header)}">{_text(row.text)}</th></tr>'
        if isinstance(row, Subheading)
        else f"<tr>{cells('td', row)}</tr>"
        for row in table.rows
    ]
    widths = "".join(f'<col style="width: {each / TEXT_WIDTH_CM:.1%}">' for each in page.column_widths(table))
    return "\n".join(
        [
            f'<div class="table{" short" * page.is_short(table)}"><table>',
            f"<caption><b>Table {number}.</b> {_text(table.caption)}</caption>",
            f"<colgroup>{widths}</colgroup>",
            f"<thead><tr>{cells('th', table.header)}</tr></thead>",
            "<tbody>",
            *rows,
            "</tbody></table></div>",
        ]
    )
