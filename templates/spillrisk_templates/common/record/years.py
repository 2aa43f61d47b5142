"""The first and last year of a record, as a pair of settings chooses them."""

from collections.abc import Container

from spillrisk.errors import listing
from spillrisk.study.inputs import Inputs

Pair = tuple[str, str]
USUAL: Pair = ("first_year", "last_year")


def chosen(inputs: Inputs, available: tuple[int, int], pair: Pair = USUAL) -> tuple[int, int]:
    """Return the years that were typed. A blank stands for that end of those `available`."""
    given_first, given_last = inputs[pair[0]], inputs[pair[1]]
    first = given_first or min(available[0], given_last or available[0])
    last = given_last or max(available[1], first)
    if first > last:
        raise inputs.fault(pair[0], f"{first} is after {pair[1]}, {last}. Change one of them.")
    return first, last


def refuse_missing(
    inputs: Inputs, present: Container[int], first: int, last: int, what: str, pair: Pair = USUAL
) -> None:
    """A year with no exposure can have no rate."""
    if missing := [year for year in range(first, last + 1) if year not in present]:
        raise inputs.fault(
            pair[1] if missing[0] > first else pair[0],
            f"the Exposure table has no {what} in {listing(missing, 8)}. "
            f"Add it, or change {pair[0]} and {pair[1]}.",
        )
