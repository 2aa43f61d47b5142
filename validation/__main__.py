"""Write docs/validation.md, and fail if a difference is unexplained or a default interval is too narrow."""

import sys
from pathlib import Path

from validation.rows import LEAST_COVERAGE, modules_of, table

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"
REAL_FILES = PAGE.parents[2] / "shared" / "data"
RECORDS, PAPERS = "## Records and other programs", "## The papers"
INTRODUCTION = f"""# Validation

`python tasks.py docs` recomputes and writes this page. It has three parts:

1. [Records and other programs](#records-and-other-programs): how the methods did on real data.
2. [The papers](#the-papers): our values beside the published ones.
3. [Coverage](#coverage): how often the confidence intervals hold the true value.

A published value agrees if ours is within the paper's rounding, or within the noise of a simulation.
Every other row gives the reason for the difference. The tests check each row.

Coverage is how often a 95% interval holds the true value; where a row spans several cases it is the lowest.
An interval that a study shows by default must reach {LEAST_COVERAGE:.0%}. Coverage is measured where the
model is true, so it says nothing of a wrong family of sizes, or of a line that is unlike those in the record.
"""


def figure(value):
    return f"{value:,.0f}" if abs(value) >= 100_000 else f"{value:.5g}"


def records():
    """The agencies' files are not in the repository. Without them, that part of the page stays as it is."""
    if not REAL_FILES.is_dir():
        print(f"{REAL_FILES} is absent, so the part on real records is not computed again.")
        page = PAGE.read_text("utf-8")
        return [page[page.index(RECORDS) : page.index(PAPERS)]]
    sections = [RECORDS]
    for record in modules_of("records"):
        print(f"Computing {record.__name__}", flush=True)
        sections += [f"### {record.TITLE}", record.section()]
    return sections


def main():
    sections, faults = [INTRODUCTION, *records(), PAPERS], []
    for paper in modules_of("papers"):
        rows = list(paper.comparisons())
        faults += [row for row in rows if row.agrees == bool(row.reason)]
        cells = [
            [r.place, r.quantity, figure(r.published), figure(r.ours), r.reason or "Agrees."] for r in rows
        ]
        agreeing = sum(row.agrees for row in rows)
        sections += [
            f"### {paper.__name__.split('.')[-1].replace('_', ' and ').title().replace('And', 'and')}",
            f"{paper.TITLE.rstrip('.')}. Of {len(rows)} values, {agreeing} agree.",
            table(["Place", "Quantity", "Published", "Ours", "Verdict"], cells),
        ]
    sections.append("## Coverage")
    for area in modules_of("coverage"):
        print(f"Simulating {area.__name__}", flush=True)
        rows = list(area.coverages())
        faults += [row for row in rows if row.default and row.coverage < LEAST_COVERAGE]
        cells = [
            [
                row.interval,
                row.case,
                f"{row.coverage:.1%}",
                f"{row.repeats:,}" if row.repeats else "exact sum",
                "yes" if row.default else "",
            ]
            for row in rows
        ]
        sections += [
            f"### {area.__name__.split('.')[-1].title()}",
            area.METHOD,
            table(["Interval", "Case", "Coverage", "Repeats", "Default"], cells),
        ]
    PAGE.write_text("\n\n".join(section.strip() for section in sections) + "\n", "utf-8")
    for fault in faults:
        print(f"Fails: {fault}")
    return 1 if faults else 0


sys.exit(main())
