"""Events along a line. Each has a frequency per km-year and an effect; the risk is the sum over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from spillrisk.arrays import Array, numbers
from spillrisk.errors import InputError, located
from spillrisk.hookspecs import Effect, Event, EventModel, HarmModel, Pipe

FIRE = "Rupture fire"
DEATH, CASUALTY = range(2)
"""The places of the two chances in what an Effect returns."""
_SHARES_OF_REACH = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class LineEvent:
    """One event on a whole line. Stretches that are alike share one Effect, so it is worked out once."""

    name: str
    frequency: Array
    """Per km-year. A row for each stretch: the estimate, then any lower and upper limits."""
    effects: Sequence[Effect]
    """One for each stretch."""

    @cached_property
    def reach_m(self) -> Array:
        return np.array([effect.reach_m for effect in self.effects])

    @cached_property
    def stretches_by_effect(self) -> list[tuple[Effect, list[int]]]:
        found: dict[int, tuple[Effect, list[int]]] = {}
        for stretch, effect in enumerate(self.effects):
            found.setdefault(id(effect), (effect, []))[1].append(stretch)
        return list(found.values())

    def reach_of(self, kind: int, indoors: bool) -> Array:
        """Return, by stretch, a distance beyond which one kind of harm is nil."""
        reach = np.empty(len(self.effects))
        for effect, stretches in self.stretches_by_effect:
            distances = _SHARES_OF_REACH * effect.reach_m
            harmful = np.flatnonzero(effect.harm(distances[1:-1], indoors)[kind])
            reach[stretches] = distances[harmful.max(initial=-1) + 2]
        return reach

    def scaled(self, radius_factor: float) -> "LineEvent":
        """Return the event with every distance of its effect multiplied by a factor."""
        effects = list(self.effects)
        for effect, stretches in self.stretches_by_effect:
            scaled = scaled_effect(effect, radius_factor)
            for stretch in stretches:
                effects[stretch] = scaled
        return replace(self, effects=effects)


def scaled_effect(effect: Effect, radius_factor: float) -> Effect:
    return Effect(
        lambda distance, indoors: effect.harm(distance / radius_factor, indoors),
        effect.reach_m * radius_factor,
    )


def fire_effect(model: HarmModel, pressure: float, diameter: float) -> Effect:
    return Effect(
        lambda distance, indoors: model.harm(distance, pressure, diameter, indoors),
        model.reach_m(pressure, diameter),
    )


def fire_event(
    model: HarmModel, pressure: Array, diameter: Array, fires: Array, name: str = FIRE
) -> LineEvent:
    """Return an ignited rupture. The arrays have a row for each stretch; `fires` is per km-year."""
    effect_of = cache(lambda mpa, mm: fire_effect(model, mpa, mm))
    return LineEvent(name, fires, list(map(effect_of, pressure, diameter)))


def model_events(
    model: EventModel,
    fluid: str,
    pressure: Array,
    diameter: Array,
    rate: Array,
    ignition: Array,
    factor: Array,
) -> list[LineEvent]:
    """Return a plugin's events. The arrays have a row for each stretch.

    `rate` and `ignition` have the columns estimate, lower and upper. `factor` multiplies the events that
    have a frequency of their own; `rate` is taken to hold it already.
    """
    events_of = cache(lambda pipe: _checked_events(model, pipe))
    pipes = zip(pressure.tolist(), diameter.tolist(), ignition[:, 0].tolist(), strict=True)
    by_stretch = [events_of(Pipe(fluid, *pipe)) for pipe in pipes]
    any_of_name = {name: event for events in by_stretch for name, event in events.items()}
    found = []
    for name, example in any_of_name.items():
        absent = Event(name, 0, example.effect)
        along = [events.get(name, absent) for events in by_stretch]
        own = np.array([[each.frequency, *(each.limits or [each.frequency] * 2)] for each in along], float)
        per_rupture = np.array([[each.per_rupture] for each in along])
        frequency = np.where(per_rupture, product_limits(rate, own), own * factor[:, None])
        found.append(LineEvent(name, frequency, [each.effect for each in along]))
    return found


def _checked_events(model: EventModel, pipe: Pipe) -> dict[str, Event]:
    events: dict[str, Event] = {}
    for event in model.events(pipe):
        with located(f"The event model {model.name!r} has a fault to report to its author. {event.name!r}"):
            if event.name in events:
                raise InputError("two events have this name.")
            lower, upper = event.limits or (event.frequency, event.frequency)
            numbers([event.frequency, lower, upper], "its frequency", at_least=0)
            if not lower <= event.frequency <= upper:
                raise InputError("its frequency must lie between its limits.")
            reach = numbers(event.effect.reach_m, "reach_m", above=0)[0]
            for indoors in (False, True):
                for chances in event.effect.harm(_SHARES_OF_REACH * reach, indoors):
                    numbers(chances, "a chance of harm", at_least=0, at_most=1)
        events[event.name] = replace(event, effect=_cut_off(event.effect))
    return events


def _cut_off(effect: Effect) -> Effect:
    """Hold a plugin's effect to its reach. Otherwise the risk would depend on how sections are grouped."""

    def harm(distance: Array, indoors: bool) -> tuple[Array, Array]:
        death, casualty = effect.harm(distance, indoors)
        within = distance <= effect.reach_m
        return np.where(within, death, 0.0), np.where(within, np.maximum(death, casualty), 0.0)

    return Effect(harm, effect.reach_m)


def product_limits(rate: Array, ignition: Array) -> Array:
    """Multiply two independent estimates. The last axis, in and out, is estimate, lower, upper.

    On a log scale the distances to the limits add in quadrature (the method of variance estimates recovery).
    A factor whose limits are NaN is taken as known. With a rate of 0 the upper limits are multiplied.

    >>> product_limits(np.array([1, 0.5, 2]), np.array([0.5, np.nan, np.nan]))
    array([0.5 , 0.25, 1.  ])
    """
    rate, ignition = (np.where(np.isnan(each), each[..., :1], each) for each in (rate, ignition))
    estimate = rate[..., :1] * ignition[..., :1]
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.hypot(np.log(rate / rate[..., :1]), np.log(ignition / ignition[..., :1]))
        return np.where(estimate > 0, estimate * np.exp(spread * [0, -1, 1]), rate * ignition)
