"""A study in a package of its own, found by its entry point, which imports only `spillrisk.plugin`."""

import math
import sys

import pytest

import plugin_manual
import spillrisk
from editing import charts
from spillrisk.registry import registry

FIRST = plugin_manual.source("A study")
SECOND = FIRST.replace(
    "SETTINGS = (", 'SETTINGS = (sr.Setting("ageing", "Ageing", "number", 1.5, "Multiplies.", legacy=1),'
).replace("* tanks *", '* inputs["ageing"] * tanks *')


@pytest.fixture
def release(plugins, tmp_path, monkeypatch):
    about = tmp_path / "site" / "tank_farm-1.0.dist-info"
    about.mkdir(parents=True)
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: tank-farm\nVersion: 1.0\n")
    (about / "entry_points.txt").write_text("[spillrisk]\nfarm = tank_farm\n")
    monkeypatch.setattr(sys, "path", [str(about.parent), *sys.path])

    def install(text):
        (about.parent / "tank_farm.py").write_text(text)
        sys.modules.pop("tank_farm", None)
        registry.cache_clear()

    yield install
    sys.modules.pop("tank_farm", None)


def chance(expected_leaks):
    return pytest.approx(1 - math.exp(-expected_leaks))


def test_it_gets_alternatives_and_a_tornado_and_survives_a_new_setting(release, cli):
    release(FIRST)
    assert "'Lined tanks': 18.1%, against 33%" in cli("new", "farm", "old.xlsx").stdout
    stored = spillrisk.read_workbook("old.xlsx")
    assert "tank-farm 1.0" in stored.versions
    assert stored.results["comparison"].to_numpy().tolist() == [
        ["Base case", chance(0.4)],
        ["Lined tanks", chance(0.2)],
    ]
    swings = stored.results["sensitivity"].set_index("input")
    assert swings.loc["Period", ["low", "base", "high"]].tolist() == [chance(0.32), chance(0.4), chance(0.48)]
    assert [len(chart.findall(".//{*}barChart/{*}ser")) for chart in charts("old.xlsx")].count(2) == 1

    release(SECOND)
    assert spillrisk.read_workbook("old.xlsx").inputs is not None
    assert spillrisk.run("old.xlsx")["forecast"]["probability"][0] == chance(0.4)
    cli("upgrade", "old.xlsx", "-o", "upgraded.xlsx")
    assert spillrisk.run("upgraded.xlsx")["forecast"]["probability"][0] == chance(0.4)
    assert spillrisk.run("upgraded.xlsx", settings={"ageing": 2})["forecast"]["probability"][0] == chance(0.8)
    cli("new", "farm", "new.xlsx")
    assert spillrisk.run("new.xlsx")["forecast"]["probability"][0] == chance(0.6)
