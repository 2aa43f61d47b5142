"""Which size model a study uses: the settings that choose it, and the model that they give."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing, located
from spillrisk.registry import registry
from spillrisk.study.inputs import Inputs
from spillrisk.study.sensitivity import Swing, swing_among
from spillrisk.study.settings import Setting
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.families import FAMILIES
from spillrisk_plugins.sizes.limits import METHODS
from spillrisk_plugins.sizes.observed_tail import FEWEST_FOR_TAIL, OBSERVED_WITH_TAIL, tail_start

BEST = "best"
AUTO = "auto"
FAMILY = Setting(
    "family",
    "Family to fit",
    "text",
    "lognormal",
    "best takes the family with the lowest AIC.",
    choices=lambda: [*registry().size_models.names(), BEST],
)
BOOTSTRAP = Setting(
    "bootstrap",
    "Limits of the size fit",
    "text",
    "calibrated",
    "percentile is Yi's method, which is too narrow for small samples.",
    choices=METHODS,
)
FAMILY_OR_TAIL = replace(
    FAMILY,
    label="Size model",
    default=AUTO,
    help=f"auto: the observed sizes with a fitted tail if there are {FEWEST_FOR_TAIL} or more, else a "
    "lognormal. best: the family with the lowest AIC.",
    choices=lambda: [AUTO, OBSERVED_WITH_TAIL, *registry().size_models.names(), BEST],
)
BEST_AMONG = Setting(
    "best_among",
    "Families to compare",
    "texts",
    None,
    "For best and for Size fits. Listed so that a new plugin cannot change the result. Blank for all.",
)
_CLOSE_AIC = 10


class ChosenModel(NamedTuple):
    model: sizes.Distribution
    fit: sizes.Fit | None
    """None for the observed sizes with a tail. `sizes.uncertainty` takes `fit or model`."""


def chosen_model(data: sizes.Sample | sizes.Classes, inputs: Inputs) -> ChosenModel:
    """Return the model that the setting `FAMILY_OR_TAIL` asks for."""
    family = inputs["family"]
    if isinstance(data, sizes.Sample):
        if family == OBSERVED_WITH_TAIL or (family == AUTO and tail_start(data.sizes) is not None):
            return ChosenModel(sizes.ObservedWithTail(data.sizes), None)
    elif family == OBSERVED_WITH_TAIL:
        raise InputError("a tail is fitted to single sizes, not to counts in classes. Choose a family.")
    among = families_for_best(inputs) if family == BEST else ()
    fit = chosen_fit(data, "lognormal" if family == AUTO else family, among)
    return ChosenModel(fit.model, fit)


def chosen_fit(data: sizes.Sample | sizes.Classes, family: str, among: Sequence[str] = ()) -> sizes.Fit:
    """Fit the family that the `FAMILY` setting names. `among` is from `families_for_best`."""
    return sizes.rank(data, among=among).fits[0] if family == BEST else sizes.fit(data, family)


def installed_families() -> dict[str, object]:
    """Return the value of `BEST_AMONG` for a new workbook, to join an `Example`'s settings."""
    return {BEST_AMONG.name: ", ".join(registry().size_models.names())}


def families_for_best(inputs: Inputs) -> list[str]:
    """Return the families that take part in `best`, and say where the installed plugins would change that."""
    families, listed = registry().size_models, inputs[BEST_AMONG.name]
    with located(inputs.where(BEST_AMONG.name)):
        taking_part = list(dict.fromkeys(families.get(name, "family").name for name in listed))
    if not taking_part:
        built_in = {family.name for family in FAMILIES}
        if added := [name for name in families.names() if name not in built_in]:
            notes.warn(
                f"The best size family is also chosen from those of plugins: {listing(added)}. The result "
                "may differ on a computer without them. To fix the choice, list the families in best_among.",
                rank=2,
            )
        return list(families.names())
    if others := [name for name in families.names() if name not in taking_part]:
        notes.note(f"These size families are not in best_among, so best leaves them out: {listing(others)}.")
    return taking_part


def ranked(data: sizes.Sample | sizes.Classes, among: Sequence[str]) -> sizes.Ranking:
    """Rank the families of `BEST_AMONG` for comparison only, so pass over those that cannot be fitted."""
    families = registry().size_models
    installed = dict.fromkeys(families.get(name, "family").name for name in among if name in families)
    with notes.collect():
        return sizes.rank(data, among=list(installed))


def model_swing(
    data: sizes.Sample,
    headline: Callable[[sizes.Distribution], float],
    observed: Array,
    among: Sequence[str] = (),
) -> Swing:
    """Try the observed sizes, and each family that fits nearly as well as the best."""
    fits = ranked(data, among).fits
    models: dict[str, sizes.Distribution] = {
        f"{fit.model.family.name} fit": fit.model for fit in fits if fit.aic <= fits[0].aic + _CLOSE_AIC
    }
    models["observed sizes"] = sizes.Observed(observed)
    return swing_among("Size model", {name: headline(model) for name, model in models.items()})
