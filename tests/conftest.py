import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

import toy_study
from spillrisk.actions import files
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes

settings.register_profile("quick", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("quick")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def agency_data():
    """The folder that holds phmsa/ and other/: real records, which are not part of the project."""
    if not (SHARED / "data" / "phmsa").is_dir():
        pytest.skip("the agency's files are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture
def plugins():
    """A registry that a test may add throwaway plugins to."""
    registry.cache_clear()
    yield registry()
    registry.cache_clear()


@pytest.fixture
def toy(plugins, tmp_path):
    """A new workbook of the toy study. Its settings are in Scenario!B4:B6, and results start in row 5."""
    plugins.register(toy_study, "toy")
    files.new("toy", tmp_path / "toy.xlsx", Changes())
    return tmp_path / "toy.xlsx"


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Return a function that opens a file in LibreOffice, saves it as `kind`, and returns the new path."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = tmp_path_factory.mktemp("profile").as_uri()

    def convert(*paths, kind="xlsx"):
        folder = tmp_path_factory.mktemp("converted")
        command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", kind]
        subprocess.run([*command, "--outdir", folder, *paths], check=True, capture_output=True, timeout=300)
        saved = [folder / f"{path.stem}.{kind.split(':')[0]}" for path in paths]
        assert all(path.exists() for path in saved)
        return saved[0] if len(saved) == 1 else saved

    return convert
