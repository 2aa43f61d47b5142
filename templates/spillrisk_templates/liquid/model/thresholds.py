"""The sizes to forecast, and whether the record can speak for them."""

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common import record
from spillrisk_templates.common.record import reporting_rule, weights
from spillrisk_templates.liquid.model.history import ENOUGH_FOR_KEY, Counted, History
from spillrisk_templates.liquid.model.sizes import Size

_MOST_THRESHOLDS = 12


def thresholds_of(inputs: Inputs, history: History) -> list[Size]:
    """Return the sizes to forecast, smallest first, with the key threshold among them."""
    sizes = [Size(value, inputs["unit"]) for value in inputs["thresholds"]] or history.usual_sizes(
        inputs["unit"]
    )
    typed = {"thresholds": sizes}
    if inputs["key_threshold"] is not None:
        typed["key_threshold"] = [Size(inputs["key_threshold"], inputs["unit"])]
    if inputs["own_count"] is not None:
        typed["own_threshold"] = [Size(inputs["own_threshold"], inputs["unit"])]
    if isinstance(history, Counted):
        for setting, given in typed.items():
            try:
                list(map(history.observed, given))
            except InputError as error:
                raise inputs.fault(setting, str(error)) from None
    distinct = {size.label: size for given in typed.values() for size in given}
    if len(distinct) > _MOST_THRESHOLDS:
        raise inputs.fault(
            "thresholds", f"{len(distinct)} sizes are more than the limit of {_MOST_THRESHOLDS}. List fewer."
        )
    return sorted(distinct.values(), key=lambda size: size.value)


def key_of(inputs: Inputs, history: History, sizes: list[Size]) -> Size:
    """Return the size that the Summary and the sensitivity table are about."""
    if inputs["key_threshold"] is not None:
        return Size(inputs["key_threshold"], inputs["unit"])
    if inputs["own_count"] is not None:
        return Size(inputs["own_threshold"], inputs["unit"])
    return next((size for size in sizes[::-1] if history.observed(size)[0] >= ENOUGH_FOR_KEY), sizes[0])


def warn_of_undercounts(
    inputs: Inputs, chosen: record.Record, sizes: list[Size], key: Size | None = None
) -> None:
    """Warn where the record cannot hold every spill of the sizes asked for."""
    incidents = chosen.incidents
    if (unknown := incidents["size_m3"].isna().sum()) and sizes[-1].value:
        if unknown == len(incidents):
            raise inputs.fault(
                "thresholds",
                "no counted incident gives a volume. Fill in volume_m3 on Incidents, or set thresholds to 0.",
            )
        share = unknown / len(incidents)
        weights.report(
            "unknown_volumes",
            f"{unknown:,} of {len(incidents):,} incidents give no volume. They count as spills of any size, "
            "but toward no larger size, so those counts may be too low.",
            "Fill in volume_m3 on Incidents where you can.",
            blocks=share > weights.LARGE and bool((key or sizes[-1]).value),
            slight=share <= weights.SLIGHT,
        )
    if not inputs["pre_2002_rule"]:
        reporting_rule.warn_of_missed(chosen.first_year, sizes[0].m3, "set pre_2002_rule")
    elif reporting_rule.misses(sizes[0].m3):
        notes.warn(
            "Under the pre-2002 rule a spill of less than 50 bbl counts only if it did harm, burned or cost "
            "over $50,000. The forecast for sizes under 7.95 m3 is of such spills alone.",
            weights.SHOULD_BE_KNOWN,
        )
