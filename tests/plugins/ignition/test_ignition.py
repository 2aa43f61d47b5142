import numpy as np
import pytest
import statsmodels.api as sm
from scipy import special, stats

import spillrisk
from spillrisk import InputError, hookimpl, notes
from spillrisk.hookspecs import IgnitionModel
from spillrisk_plugins.ignition import ignition_check, ignition_fit, ignition_probability
from spillrisk_templates.common.published import published

LAM = published("gas_ruptures_2002_2014")
RECORD = [LAM[name].tolist() for name in ("pressure_mpa", "diameter_mm", "ignited")]
PD2 = (LAM["pressure_mpa"] * LAM["diameter_mm"] ** 2).to_numpy()
LIT = (LAM["ignited"] == "Y").to_numpy(dtype=float)


def warnings_of(function, *arguments):
    with notes.collect() as noted:
        function(*arguments)
    return " ".join(noted.warnings)


@pytest.mark.parametrize(
    ("form", "predictor"), [("log-logistic", np.log), ("logistic", lambda pd2: pd2 / 1e6)]
)
def test_the_built_in_model_and_a_refit_agree_with_statsmodels(form, predictor):
    reference = sm.GLM(LIT, sm.add_constant(predictor(PD2)), sm.families.Binomial()).fit(tol=1e-12)
    expected = reference.get_prediction(sm.add_constant(predictor(PD2))).summary_frame()
    fit = ignition_fit(*RECORD, form)
    assert fit.wald == pytest.approx(reference.tvalues, rel=1e-6)
    assert fit.p_value == pytest.approx(reference.pvalues, rel=1e-4)
    for model in (form, fit.model):
        with notes.collect():
            found = ignition_probability(*RECORD[:2], model)
        assert found.probability == pytest.approx(expected["mean"].to_numpy(), rel=1e-6)
        assert found.lower == pytest.approx(expected["mean_ci_lower"].to_numpy(), rel=1e-5)
        assert found.upper == pytest.approx(expected["mean_ci_upper"].to_numpy(), rel=1e-5)


def test_the_corrected_values_of_the_paper():
    assert ignition_probability(6, 609.6).probability == pytest.approx(0.537, abs=5e-4)
    assert ignition_probability(6, 609.6, "log-logistic(a=-15.36, b=1.06)").probability == pytest.approx(
        0.534, abs=5e-4
    )


def test_a_fit_with_location_class_skips_blanks_and_can_be_used():
    arguments = dict(zip(("pressure_mpa", "diameter_mm", "ignited"), RECORD, strict=True))
    with notes.collect() as noted:
        fit = spillrisk.call("SR_IGNITION_FIT", **arguments, location_class=[*LAM["location_class"], None])
    assert noted.warnings == ["1 of 188 ruptures have no location_class and are left out."]
    assert fit["estimate"].tolist() == pytest.approx([-16.17, 1.11, 0.65], abs=0.006)
    text = fit["model"][0]
    assert len(text) <= 255
    logit = fit["estimate"] @ np.array([1, np.log(6 * 600**2), np.log(3)])
    assert ignition_probability(6, 600, text, location_class=3).probability == pytest.approx(
        special.expit(logit)
    )
    with pytest.raises(InputError, match="Give location_class"):
        ignition_probability(6, 600, text)


@pytest.mark.parametrize(
    ("pressures", "ignited", "classes", "message"),
    [
        ([1, 2, 3, 4], "NNNN", None, "ignited: none of the 4"),
        ([1, 2, 3, 4], "YYYY", None, "ignited: all of the 4"),
        ([1, 2, 3, 4], "NNYY", None, "separated"),
        ([1, 2, 2, 4], "YYNN", None, "separated"),
        ([2, 2, 2, 2], "NYNY", None, "same pd²"),
        ([1, 2, 3, 4], "NYNY", [1, 1, 1, 1], "location_class does not vary"),
        ([1, 2, 3, 4, 2, 3], "NYNYYY", [1, 1, 1, 1, 3, 3], "separated"),
        ([1, 2, 3], "NYNY", None, "same number of values"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(pressures, ignited, classes, message):
    with notes.collect(), pytest.raises(InputError, match=message):
        ignition_fit(pressures, 500, list(ignited), location_class=classes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("log-logistc", "Did you mean 'log-logistic'"),
        ("probit(a=1, b=2)", "form"),
        ("logistic(a=1)", "lacks b"),
        ("logistic(a=1, b=2, se_a=1)", "lacks se_b, r_ab"),
        ("logistic(a=1, b=2, z=1)", "parameter"),
        ("logistic(a=1, b=2, se_a=1, se_b=1, r_ab=3)", "correlations"),
    ],
)
def test_bad_model_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        ignition_probability(6, 600, text)


@pytest.mark.parametrize(
    ("year", "a", "b", "most"), [(1996, 0.0725, 0.0151, 0.8), (2004, 0.0584, 0.016, 0.83)]
)
def test_actons_lines_are_in_bar_and_metres_and_have_no_limits(year, a, b, most):
    found = ignition_probability([7, 10], [500, 1200], f"acton-{year}")
    assert found.probability == pytest.approx([a + b * 70 * 0.25, most])
    assert np.isnan([found.lower, found.upper, found.upper_one_sided]).all()


@pytest.mark.parametrize(
    ("pressure", "diameter", "words"),
    [
        (870, 600, "write '870 psi'"),
        (60, 600, "write '60 bar'"),
        (6000, 600, "write '6000 kPa'"),
        (6, 24, "write '24 in'"),
        (6, 0.61, "write '0.61 m'"),
        (16, 600, "pressure of 16 MPa is outside the range"),
        (6, 1067, "diameter of 1067 mm is outside the range"),
    ],
)
def test_odd_pipes_get_a_warning(pressure, diameter, words):
    assert words in warnings_of(ignition_probability, pressure, diameter)


def test_usual_pipes_and_lams_record_get_no_warning():
    assert not warnings_of(ignition_probability, [0.3, 14.6], [914.4, 200])
    assert "diameter" not in warnings_of(ignition_probability, 6, 60.3)
    assert not warnings_of(ignition_fit, *RECORD)


def test_a_refit_warns_outside_its_own_range():
    with notes.collect():
        model = ignition_fit([2, 2, 2, 8, 8, 8], 500, list("NNYNYY")).model
    assert "(2 to 8 MPa)" in warnings_of(ignition_probability, 9, 500, model)


@pytest.mark.parametrize(("same_data", "freedom"), [(True, 8), (False, 10)])
def test_the_check_has_lams_statistic(same_data, freedom):
    check = ignition_check(*RECORD, same_data=same_data)
    assert check.hosmer_lemeshow == pytest.approx(3.84, abs=0.02)
    assert check.p_value == pytest.approx(stats.chi2.sf(check.hosmer_lemeshow, freedom))


def test_the_check_rejects_a_wrong_model_and_refuses_too_few_groups():
    assert ignition_check(*RECORD, "log-logistic(a=-13, b=1.06)").p_value < 1e-6
    with pytest.raises(InputError, match="too few different"):
        ignition_check(6, 600, list("NY" * 10))


def test_a_plugins_model_is_chosen_by_name(plugins):
    class Plugin:
        @hookimpl
        def spillrisk_ignition_models(self):
            return [IgnitionModel("tenth", "", lambda pressure, diameter: pressure / 10)]

    plugins.register(Plugin(), "mine")
    assert ignition_probability(4, 600, "tenth").probability == pytest.approx(0.4)


@pytest.mark.parametrize(("probability", "cautions"), [(0.099, 1), (0.101, 0)])
def test_a_prediction_under_ten_percent_gets_a_caution(probability, cautions):
    pd2 = np.exp((np.log(probability / (1 - probability)) + 15.36133) / 1.061117)
    with notes.collect() as noted:
        ignition_probability(6, np.sqrt(pd2 / 6))
    assert ["under 10%" in finding.text for finding in noted.cautions] == [True] * cautions
