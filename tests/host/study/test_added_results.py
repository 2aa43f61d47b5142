"""The comparison and the tornado that the host makes for a study that has none."""

import math
from dataclasses import replace

import pytest

from plugin_manual import FARM
from spillrisk import plugin as sr
from spillrisk.testing import compute_study


def with_settings(*settings, **changes):
    return replace(FARM, settings=(*FARM.settings, *settings), **changes)


def test_only_settings_that_move_the_result_are_in_the_tornado():
    def compute(inputs):
        return FARM.compute(
            inputs.changed(years=inputs["years"] * inputs["share"] * inputs["first_year"] / 2000)
        )

    study = with_settings(
        sr.Setting("share", "Share", "number", 0.9, "In use.", maximum=1),
        sr.Setting("first_year", "First year", "integer", 2000, "A calendar year."),
        sr.Setting("unused", "Unused", "number", 3, "Moves nothing."),
        compute=compute,
    )
    table = compute_study(study).results["sensitivity"]
    assert table["input"].tolist()[2:] == ["Share"]
    assert table.iloc[2][["high_input", "high"]].tolist() == ["1", pytest.approx(1 - math.exp(-0.4))]


def test_a_value_that_the_study_refuses_does_not_stop_the_run():
    def compute(inputs):
        if inputs["years"] > 20:
            raise inputs.fault("years", "too long.")
        return FARM.compute(inputs)

    done = compute_study(replace(FARM, compute=compute))
    assert done.results["sensitivity"]["input"].tolist() == ["Leaks per tank-year"]
    assert [(each.weight, "leaves out years" in each.text) for each in done.findings] == [("note", True)]


def test_a_finding_of_the_tornados_runs_is_not_the_base_cases():
    assert compute_study(FARM, {"years": 49}).findings == []


def test_a_refused_alternative_is_never_shown_as_no_change():
    def compute(inputs):
        if inputs["leak_rate"] < 0.0015:
            raise sr.AlternativeRefused("no lining is known.")
        return FARM.compute(inputs)

    done = compute_study(replace(FARM, compute=compute))
    assert done.results["comparison"]["probability"].isna().tolist() == [False, True]
    assert "'Lined tanks' is refused" in done.findings[0].text
    assert "Lined tanks" not in " ".join(done.answer)


def test_an_alternative_does_not_repeat_a_caution_with_other_figures():
    def compute(inputs):
        sr.warn(f"A rate of {inputs['leak_rate']} is a guess.")
        return FARM.compute(inputs)

    assert [(each.weight, each.text) for each in compute_study(replace(FARM, compute=compute)).findings] == [
        ("caution", "A rate of 0.002 is a guess."),
        ("note", "Alternative 'Lined tanks': A rate of 0.001 is a guess."),
    ]


def test_a_comparison_that_ignores_the_alternatives_gets_a_caution():
    own = sr.Result("comparison", "Comparison", "Never filled.", (sr.CASE,), "None.")
    (finding,) = compute_study(replace(FARM, results=(*FARM.results, own))).findings
    assert "not compared: Lined tanks" in finding.text
