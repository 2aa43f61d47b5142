"""Checks of the arguments that many estimators share."""

from collections.abc import Collection

from spillrisk.arrays import Array, Numbers, numbers
from spillrisk.errors import not_a_choice

# Far beyond any record. Much further, the special functions lose their digits and sums stop being exact.
_MOST_EVENTS = 1e12


def event_counts(values: Numbers, name: str, at_least: int = 0) -> Array:
    return numbers(values, name, at_least=at_least, at_most=_MOST_EVENTS, whole=True)


def chosen_method(method: str, methods: Collection[str], name: str = "method") -> str:
    """Return the one of `methods` that is meant, in whatever case it was typed."""
    if (chosen := method.strip().lower()) not in methods:
        raise not_a_choice(name, method, methods)
    return chosen
