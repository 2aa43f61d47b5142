"""The map of a workbook's stored results."""

from dataclasses import replace

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.registry import registry
from spillrisk.study.maps import Map, MapLayer
from spillrisk.workbook.stored import Stored

_NOT_JUDGED = "cannot be judged"
_GREY = "#9e9e9e"


def stored_map(stored: Stored) -> Map:
    """Return the study's layers that hold anything. Under a blocker, none of them gives a verdict."""
    if stored.study.map_layers is None:
        raise InputError(f"the {stored.study.name} study has no map.")
    if stored.inputs is None:
        raise InputError("its inputs have changed since its results were made. Run it again first.")
    if not stored.is_complete or _is_of_another_version(stored):
        raise InputError(
            "its results were made by another version of spillrisk or a plugin. Run it again first."
        )
    with notes.collect():  # The run has reported these.
        whole = stored.study.map_layers(stored.inputs, stored.results)
    layers = [layer for layer in whole.layers if len(layer.shapes)]
    return replace(whole, layers=list(map(_without_verdict, layers)) if stored.is_blocked else layers)


def _is_of_another_version(stored: Stored) -> bool:
    """A study may work its map out again, and other code could draw another answer than the sheets hold."""
    now = {text.rpartition(" ")[0]: text for text in registry().versions.values() if text}
    return any(now.get(text.rpartition(" ")[0], text) != text for text in stored.versions)


def _without_verdict(layer: MapLayer) -> MapLayer:
    if "verdict" not in layer.attributes:
        return layer
    return replace(
        layer,
        title=f"{layer.name.replace('_', ' ').capitalize()} ({_NOT_JUDGED})",
        attributes=layer.attributes.assign(verdict=_NOT_JUDGED),
        style=replace(layer.style, colour=_GREY),
    )
