from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from spillrisk import InputError, hookimpl, notes
from spillrisk.hookspecs import SizeFamily
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_templates.common import fits

LOG_LOGISTIC = sizes.sample_of(stats.fisk(1.2).ppf((np.arange(500) + 0.5) / 500))


def chosen(data, family, best_among=()):
    with notes.collect() as noted:
        inputs = Inputs({}, {"family": family, "best_among": best_among}, {}, dict)
        return fits.chosen_model(data, inputs), noted


@pytest.mark.parametrize(("n", "kind"), [(49, sizes.SizeModel), (50, sizes.ObservedWithTail)])
def test_auto_takes_the_observed_sizes_from_fifty_up(n, kind):
    assert isinstance(chosen(sizes.sample_of(np.arange(1, n + 1)), "auto")[0].model, kind)


def test_counts_in_classes_get_no_tail():
    classes = sizes.classes_of([1, 10, 100], [50, 60, 40, 9])
    assert chosen(classes, "auto")[0].model.family.name == "lognormal"
    with pytest.raises(InputError, match="single sizes"):
        chosen(classes, "observed with tail")


def test_a_new_plugin_cannot_change_best_unannounced(plugins):
    saved = fits.BEST_AMONG.read(fits.installed_families()["best_among"])
    family = SizeFamily(
        "loglogistic",
        "",
        ("shape", "scale"),
        lambda z, shape: np.log(shape) + shape * z - 2 * np.logaddexp(0, shape * z),
        lambda z, shape: -np.logaddexp(0, shape * z),
    )
    plugins.register(SimpleNamespace(spillrisk_size_models=hookimpl(lambda: [family])), "more")
    kept, noted = chosen(LOG_LOGISTIC, "best", saved)
    assert kept.model.family.name == "lognormal"
    assert "leaves them out: loglogistic" in noted.warnings[0]
    changed, noted = chosen(LOG_LOGISTIC, "best")
    assert changed.model.family.name == "loglogistic"
    assert "plugins: loglogistic" in noted.cautions[0].text


def test_a_family_that_took_part_and_is_gone_is_an_error():
    with pytest.raises(InputError, match=r"best_among.*loglogistic"):
        chosen(LOG_LOGISTIC, "best", ("lognormal", "loglogistic"))


@pytest.mark.parametrize(
    ("end", "factor", "fails"), [(0, 0.999, True), (0, 1.001, False), (1, 0.999, False), (1, 1.001, True)]
)
def test_the_tail_check_fails_just_outside_the_records_exact_limits(end, factor, fails):
    share = stats.binomtest(10, 100).proportion_ci()[end] * factor
    model = sizes.parse_model(f"exponential(scale={-90.5 / np.log(share)})")
    tail = fits.failed_tail(sizes.sample_of(np.arange(1, 101)), model, 90.5, 0.95)
    assert tail == (pytest.approx((90.5, 0.1, share)) if fails else None)
