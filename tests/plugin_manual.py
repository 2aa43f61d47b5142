"""The examples of docs/plugins.md, as modules. Other tests use its study too, which has a closed form."""

import re
import shlex
from pathlib import Path
from types import ModuleType, SimpleNamespace

from spillrisk import hookimpl

PAGE = (Path(__file__).resolve().parents[1] / "docs" / "plugins.md").read_text("utf-8")


def source(heading):
    return re.search(rf"# {heading}\n.*?```python\n(.*?)```", PAGE, re.DOTALL)[1]


def module(heading):
    made = ModuleType(heading)
    exec(source(heading), vars(made))
    return made


def command(heading):
    """Return the words of the first spillrisk command under a heading."""
    return shlex.split(re.search(rf"# {heading}\n.*?\n    spillrisk ([^\n]*)", PAGE, re.DOTALL)[1])


def offering(study, sources=()):
    return SimpleNamespace(
        spillrisk_studies=hookimpl(lambda: [study]), spillrisk_sources=hookimpl(lambda: sources)
    )


(FARM,) = module("A study").spillrisk_studies()
"""10 tanks, each with 0.002 leaks a year, for 20 years."""
