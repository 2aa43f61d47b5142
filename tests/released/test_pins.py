"""Whatever a release offered goes on working. The pins are made by pin.py."""

import dataclasses
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from released import pin
from spillrisk._moved import MOVED

RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")}


def member(owner, name):
    if dataclasses.is_dataclass(owner) and name in owner.__dataclass_fields__:
        return getattr(owner, name, None)  # A field with no default is not an attribute of the class.
    return getattr(owner, name)


def find(path):
    module, _, names = path.partition(":")
    return reduce(member, names.split(".") if names else (), import_module(module))


def by_position(parameters):
    starred = [place for place, text in enumerate(parameters) if text.startswith("*")]
    return parameters[: starred[0]] if starred else parameters


def takes_the_same_calls(old, new):
    """Names keep their positions and defaults, and anything new is optional."""
    old_defaults, new_defaults = (dict(text.partition("=")[::2] for text in each) for each in (old, new))
    old_order, new_order = ([text.partition("=")[0] for text in by_position(each)] for each in (old, new))
    kept = all(
        name == "*" or (name in new_defaults and default in ("", new_defaults[name]))
        for name, default in old_defaults.items()
    )
    optional = all(
        default or name in old_defaults or name.startswith("*") for name, default in new_defaults.items()
    )
    return kept and optional and new_order[: len(old_order)] == old_order


def broken_names(pinned):
    for path, old in pinned.items():
        try:
            new = pin.signature(find(path))
        except (ImportError, AttributeError) as error:
            yield f"{path} is gone: {error}"
        else:
            if old is not None and (new is None or not takes_the_same_calls(old, new)):
                yield f"{path} took {old}, and now takes {new}"


@pytest.mark.parametrize(
    ("new", "same"),
    [
        ("a b=1 * c=2", True),
        ("a b=1 d=0 * c=2 e=None", True),
        ("a=0 b=1 c=2", True),
        ("b=1 a=0 * c=2", False),
        ("a d=0 b=1 * c=2", False),
        ("a b=3 * c=2", False),
        ("a b * c=2", False),
        ("a * b=1 c=2", False),
        ("a b=1", False),
        ("a b=1 * c=2 d", False),
    ],
)
def test_what_counts_as_the_same_signature(new, same):
    assert takes_the_same_calls(["a", "b=1", "*", "c=2"], new.split()) == same


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_imports_and_takes_the_same_calls(release):
    assert list(broken_names(RELEASES[release]["python"])) == []


@pytest.mark.parametrize("release", RELEASES)
def test_formulas_keep_the_places_of_their_arguments_and_columns(release):
    now = pin.worksheet_functions()
    pinned = RELEASES[release]["functions"]
    assert {name: now[name][: len(old)] for name, old in pinned.items()} == pinned


@pytest.mark.parametrize("part", ["commands", "hooks"])
@pytest.mark.parametrize("release", RELEASES)
def test_nothing_that_was_offered_by_name_is_lost(release, part):
    now = pin.PARTS[part]()
    pinned = RELEASES[release][part]
    assert [(key, name) for key, names in pinned.items() for name in names if name not in now[key]] == []


def test_only_released_paths_are_forwarded():
    assert set(MOVED) <= {path for release in RELEASES.values() for path in release["python"]}


def test_a_name_that_never_was_is_still_an_error():
    modules = {path.partition(":")[0] for path in MOVED}
    assert [name for name in modules if hasattr(import_module(name), "no_such_name")] == []
