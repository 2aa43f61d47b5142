from dataclasses import replace

import pytest
from click.testing import CliRunner

from plugin_manual import FARM, offering
from spillrisk.cli.main import spillrisk as command
from spillrisk.registry import registry


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(command, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def install_farm(plugins):
    """Return a function that installs a changed version of the manual's study, in place of the last."""

    def install(sources=(), **changes):
        registry.cache_clear()
        registry().register(offering(study := replace(FARM, **changes), sources), "farm")
        assert not registry().problems
        return study

    return install


@pytest.fixture
def farm(install_farm, cli, tmp_path):
    """A new workbook of the manual's study, in the current folder."""
    install_farm()
    assert cli("new", "farm", "farm.xlsx").exit_code == 0
    return tmp_path / "farm.xlsx"
