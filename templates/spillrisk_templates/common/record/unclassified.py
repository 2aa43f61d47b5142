"""Incidents that a filter leaves out only because it cannot tell whether they belong."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from spillrisk.arrays import Mask
from spillrisk.errors import listing
from spillrisk.tables import words
from spillrisk_templates.common.record import weights
from spillrisk_templates.common.record.mileage import Wanted

Matters = Callable[[pd.DataFrame], Mask]
"""Picks the incidents that a study's answer rests on, such as the large spills or the ruptures."""

BLOCKER = "unclassified_incidents"
_ENOUGH_TO_RANK = 40


def larger_spills(incidents: pd.DataFrame) -> Mask:
    """All but the smaller three quarters of a long record. Short reports of small spills leave much blank."""
    sizes = incidents["volume_m3"]
    least = sizes.quantile(0.75) if sizes.count() >= _ENOUGH_TO_RANK else -np.inf
    return np.asarray(~(sizes < least))


def check_filters(incidents: pd.DataFrame, wanted: Wanted, matters: Matters) -> None:
    """Weigh each filter's blanks and unknown words, among the incidents that no other filter rules out."""
    passes, unclear, possible = {}, {}, {}
    for column, values in wanted.values():
        passes[column] = incidents[column].isin(values).to_numpy(dtype=bool)
        unclear[column] = _unclear_words(incidents, column, values).mask(passes[column])
        possible[column] = passes[column] | (incidents[column].isna() | unclear[column].notna()).to_numpy()
    candidates = np.all(list(possible.values()), axis=0)
    for column in passes:
        if (candidates & ~passes[column]).any():
            examined = np.all(
                [np.ones_like(candidates), *(possible[each] for each in passes if each != column)], axis=0
            )
            rows = pd.DataFrame(
                {
                    "kept": passes[column],
                    "blank": incidents[column].isna().to_numpy(),
                    "word": unclear[column].to_numpy(),
                }
            )[examined]
            _weigh(column, rows, matters(incidents[examined]))


def _unclear_words(incidents: pd.DataFrame, column: str, values: set[object]) -> "pd.Series[str]":
    """Return the word of each row that is unknown, or too vague for this filter."""
    unknown: pd.Series[str] = words.unknown(incidents, column)
    for family in ("corrosion", "excavation") if column == "cause" else ():
        if any(str(cause).endswith(family) for cause in values):
            unknown = unknown.mask(incidents[column] == f"unspecified {family}", f"unspecified {family}")
    return unknown


def _weigh(column: str, rows: pd.DataFrame, important: Mask) -> None:
    kept, unclear, blank = _tally(rows[important])
    blocks = unclear + blank > weights.LARGE * important.sum() or weights.is_material(
        kept, _missed(rows[important])
    )
    effect = (
        "The counts are too low if any of them belong."
        if unclear + blank
        else "The Summary's answer rests on none of them, but other counts may be too low."
    )
    found = rows["word"].value_counts()
    kept, unclear, blank = _tally(rows)
    reasons = [f"no {column}"] if blank else []
    reasons += [f"a word that it cannot place ({listing(map(repr, found.index), 3)})"] if unclear else []
    cure = f"Fill in {column} on Incidents, or clear the filter."
    if unclear and found.index[0].startswith("unspecified "):
        cure = f"To count them, add {found.index[0]} to cause."
    elif unclear:
        cure = (
            f'Say what each word means on the Words sheet, or with --map "{column}:{found.index[0]}=VALUE".'
        )
    weights.report(
        BLOCKER,
        f"The {column} filter leaves out {unclear + blank:,} of {len(rows):,} incidents only because they "
        f"give {', or '.join(reasons)}. {effect}",
        cure,
        blocks=blocks,
        slight=_missed(rows) <= weights.SLIGHT * kept and unclear + blank <= weights.SLIGHT * len(rows),
    )


def _tally(rows: pd.DataFrame) -> tuple[int, int, int]:
    return int(rows["kept"].sum()), int(rows["word"].count()), int(rows["blank"].sum())


def _missed(rows: pd.DataFrame) -> float:
    """Blanks may belong as often as the other rows do. An unknown word may mean just what is asked for."""
    kept, unclear, blank = _tally(rows)
    return unclear + blank * kept / max(len(rows) - unclear - blank, 1)
