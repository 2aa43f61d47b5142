import dataclasses
import itertools
from types import SimpleNamespace

import pytest

import spillrisk
from plugin_manual import FARM, offering
from spillrisk import hookspecs, plugin, testing
from spillrisk.plugin import Function, block


@pytest.mark.parametrize("module", [spillrisk, plugin, testing])
def test_every_public_name_is_there(module):
    assert [name for name in module.__all__ if not hasattr(module, name)] == []


def test_a_plugin_can_import_whatever_a_hook_returns():
    classes = {name for name, value in vars(hookspecs).items() if dataclasses.is_dataclass(value)}
    assert {*classes, "Study"} <= set(plugin.__all__)


def test_a_misspelt_hook_fails_a_plugins_test():
    misspelt = SimpleNamespace(spillrisk_study=plugin.hookimpl(lambda: [FARM]))
    with pytest.raises(AssertionError, match="spillrisk_studies"), testing.installed(misspelt):
        pass


def test_an_argument_with_no_help_fails_a_plugins_test():
    def double(size: float) -> dict[str, float]:
        """Twice the size."""
        return {"size": 2 * size}

    with pytest.raises(AssertionError, match=r"lacks \['size'\]"):
        testing.check_function(Function("DOUBLE_SIZE", double, {"size": 1}))


def blocked(inputs):
    block("always", "It is never right.", "Give up.")
    return FARM.compute(inputs)


def drifting(inputs, runs=itertools.count(1)):  # noqa: B008
    return FARM.compute(inputs.changed(years=next(runs)))


@pytest.mark.parametrize(("compute", "message"), [(blocked, "never right"), (drifting, "from run to run")])
def test_a_bad_study_fails_a_plugins_test(tmp_path, compute, message):
    study = offering(dataclasses.replace(FARM, compute=compute))
    with testing.installed(study), pytest.raises(AssertionError, match=message):
        testing.check_study("farm", tmp_path)
