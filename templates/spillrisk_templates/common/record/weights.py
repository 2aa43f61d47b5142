"""How much a flaw in the record weighs, from how much of the record it touches."""

import numpy as np

from spillrisk import notes
from spillrisk_plugins.rates.intervals import exact_limits

SLIGHT, MATERIAL, LARGE = 0.02, 0.1, 0.25
"""Shares of the record. A flaw is slight up to the first, and may block the answer above the others."""
MOVES_THE_ANSWER, SHOULD_BE_KNOWN = 2, 1
"""Ranks of a caution."""


def report(name: str, cause: str, cure: str, *, blocks: bool, slight: bool = False) -> None:
    if blocks:
        notes.block(name, cause, cure)
    elif slight:
        notes.note(f"{cause} {cure}")
    else:
        notes.warn(f"{cause} {cure}", MOVES_THE_ANSWER)


def report_share(share: float, name: str, cause: str, cure: str, most: float = MATERIAL) -> None:
    """Give a note for a slight share of the record, a blocker for more than `most`, and else a caution."""
    report(name, cause, cure, blocks=share > most, slight=share <= SLIGHT)


def is_material(counted: float, missed: float) -> bool:
    """Tell whether the missed incidents would raise a count by over a tenth, and past its upper 95% limit."""
    upper = exact_limits(np.array(counted), 0.025)[1]
    return bool(missed > MATERIAL * counted and counted + missed > upper)
