from importlib.metadata import EntryPoint
from types import SimpleNamespace

import pytest

import spillrisk
from spillrisk import hookimpl
from spillrisk.functions.signature import signature_of
from spillrisk.hookspecs import Function, RateMethod
from spillrisk.registry import Registry, registry


def plugin(hook, *items):
    return SimpleNamespace(**{hook: hookimpl(lambda: list(items))})


def double(x: float) -> dict:
    return {"twice": 2 * x}


def reserved(type: float) -> dict:
    return {"type": type}


@pytest.mark.parametrize(
    ("faulty", "problem"),
    [
        (plugin("spillrisk_function"), "Did you mean 'spillrisk_functions'"),
        (SimpleNamespace(spillrisk_functions=list), "not marked"),
        (SimpleNamespace(spillrisk_functions=hookimpl(lambda: 1 / 0)), "ZeroDivisionError"),
        (plugin("spillrisk_functions", double), "where a Function belongs"),
        (plugin("spillrisk_rate_methods", RateMethod("Exact", "", max)), "taken by the plugin 'rates'"),
        (plugin("spillrisk_functions", Function("LOG10", double)), "cell address"),
        (plugin("spillrisk_functions", Function("RATE", double)), "as in MY_RATE"),
        (plugin("spillrisk_functions", Function("Auto_Open", double)), "has a use for the name"),
        (plugin("spillrisk_functions", Function("MY_TYPE", reserved)), "reserved word"),
        (plugin("spillrisk_functions", Function("UNTYPED", lambda x: x)), "annotated"),
    ],
)
def test_a_faulty_plugin_is_named_and_the_others_work(plugins, faulty, problem):
    plugins.register(faulty, "faulty")
    (reported,) = plugins.problems
    assert "'faulty'" in reported
    assert problem in reported
    assert spillrisk.call("SR_RATE", count=4, exposure=2)["rate"][0] == 2


def test_a_plugin_that_cannot_be_imported(plugins):
    plugins.load(EntryPoint("gone", "no_such_module", "spillrisk"))
    assert "'gone': it did not load (ModuleNotFoundError" in plugins.problems[0]


def test_a_new_function_takes_ranges_with_no_more_code(plugins):
    plugins.register(plugin("spillrisk_functions", Function("DOUBLED", double)), "mine")
    assert spillrisk.call("doubled", x=[1, 4])["twice"].tolist() == [2, 8]


@pytest.mark.parametrize("function", list(registry().functions), ids=lambda function: function.name)
def test_every_function_explains_itself(function):
    signature = signature_of(function)
    assert len(signature.summary) <= 255  # Excel cuts it there.
    assert all(argument.help for argument in signature.arguments)
    assert {argument.name for argument in signature.arguments if argument.required} <= set(function.example)


def test_a_look_up_loads_no_more_than_it_needs():
    entries = [EntryPoint("rates", "spillrisk_plugins.rates", ""), EntryPoint("gone", "no_such_module", "")]
    lazy = Registry(entries)
    assert "SR_RATE" in lazy.functions
    assert not lazy.problems
    assert "SR_FIT" not in lazy.functions
    assert "'gone'" in lazy.problems[0]


def test_only_a_look_up_of_studies_waits_for_the_built_in_ones():
    lazy = Registry([EntryPoint("gone", "spillrisk_templates.no_such_study", "")])
    assert (lazy.sources.names(), "SR_RATE" in lazy.functions, lazy.problems) == ([], False, [])
    assert lazy.studies.names() == []
    assert "'gone'" in lazy.problems[0]


def test_the_order_of_a_list_does_not_depend_on_earlier_look_ups():
    names = ["crossing", "liquid", "puncture"]
    lazy = Registry([EntryPoint(name, f"spillrisk_templates.{name}", "") for name in names])
    assert lazy.studies.get("puncture", "study").name == "puncture"
    assert list(lazy.versions) == names
    assert lazy.studies.names() == names
