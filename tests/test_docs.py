import re
from pathlib import Path

import pytest
from validation import function_reference

from spillrisk.registry import registry

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def test_the_function_reference_is_current():
    assert function_reference.PAGE.read_text("utf-8") == function_reference.page(), (
        "run: python tasks.py docs"
    )


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists()
        assert not anchor or anchor in anchors(linked)


@pytest.mark.parametrize("name", registry().studies.names())
def test_each_studys_page_names_its_settings_tables_and_results(name):
    study, page = registry().studies.get(name, "study"), (ROOT / "docs" / f"{name}.md").read_text("utf-8")
    names = [each.name for each in (*study.settings, *study.tables, *study.results)]
    assert [each for each in names if f"`{each}`" not in page] == []
