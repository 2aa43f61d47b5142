"""Set up a local virtual environment and run a task: python tasks.py demo|test|lint|docs|benchmarks

Needs only Python 3.11 or later. Further arguments go to `spillrisk demo` or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")

# Each task's optional dependencies, and its commands.
TASKS: dict[str, tuple[str, list[list[str]]]] = {
    "demo": ("", [["spillrisk", "demo"]]),
    "test": ("test", [["pytest", "-q", "-n", "auto", "--dist", "loadfile"]]),
    "lint": ("test,lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]),
    "docs": ("test", [["python", "-m", "validation.function_reference"], ["python", "-m", "validation"]]),
    "benchmarks": ("test,bench", [["python", "-m", "benchmarks"]]),
}


def run(program: str, *arguments: str) -> None:
    status = subprocess.run([str(SCRIPTS / program), *arguments], cwd=ROOT, check=False).returncode
    if status:
        sys.exit(status)


def set_up(extras: str) -> None:
    """Install the project, unless this pyproject.toml was installed with these extras already."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{extra}" for extra in {"base", *filter(None, extras.split(","))}]
    if all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a minute or two.", flush=True)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    # The newest release of these may have no wheel for an older Mac, and users have no compiler.
    wheels = ("--prefer-binary", "--only-binary", "pyproj,pyogrio,formualizer")
    project = f".[{extras}]" if extras else "."
    try:
        run("python", "-m", "pip", "install", "--quiet", *wheels, "--editable", project)
    except SystemExit:
        sys.exit("The install failed. If a library is missing, see 'Supported computers' in setup_excel.md.")
    for stamp in stamps:
        stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("spillrisk needs Python 3.11 or later: https://www.python.org/downloads/")
    if not arguments or arguments[0] not in TASKS:
        sys.exit(__doc__)
    extras, commands = TASKS[arguments[0]]
    set_up(extras)
    for command in commands:
        run(*command, *arguments[1:])


if __name__ == "__main__":
    main(sys.argv[1:])
