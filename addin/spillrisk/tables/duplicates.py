"""Join the tables of several files, so that what two of them hold counts once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Mask
from spillrisk.errors import listing
from spillrisk.tables.values.cells import NO_VALUE


@dataclass
class Part:
    """What one file gave."""

    name: str
    frame: pd.DataFrame
    """Indexed by row number. A row of a mileage table gives several rows here."""
    source: str | None
    rows_read: int
    left_out: Counter[str]
    remarks: Sequence[notes.RowCount] = ()
    """What the source counted."""


def join(parts: Sequence[Part], table_name: str) -> pd.DataFrame:
    """Return the rows that count, and add the others to each part's `left_out`. The last copy is kept."""
    frame = pd.concat([part.frame for part in parts]) if len(parts) > 1 else parts[0].frame
    sizes = [len(part.frame) for part in parts]
    file = np.repeat(np.arange(len(parts)), sizes)
    source = np.repeat(np.array([part.source for part in parts], dtype=object), sizes)
    rows = frame.reset_index(drop=True)
    again = [
        any(part.frame.equals(later.frame) for later in parts[at + 1 :]) for at, part in enumerate(parts)
    ]
    reasons = {"the same table is given twice": np.repeat(again, sizes)}
    if table_name == "incidents" and {"id", "date"} <= set(rows):
        reasons["the same report is given again"] = _repeated_reports(rows, file, source)
    if table_name == "exposure" and "year" in rows:
        reasons["a later file gives the same year"] = _repeated_years(rows, file, source, parts)
    keep = np.full(len(rows), True)
    for reason, repeated in reasons.items():
        for at, part in enumerate(parts):
            gone = frame.index[repeated & keep & (file == at)]
            part.left_out[reason] += gone.nunique() if part.source else len(gone)
        keep &= ~repeated
    if len(parts) > 1:
        _warn_of_equal_rows(rows[keep], file[keep], parts)
    return frame if keep.all() else frame[keep]


def _repeated_reports(rows: pd.DataFrame, file: NDArray[np.intp], source: NDArray[np.object_]) -> Mask:
    repeated = np.full(len(rows), False)
    numbered = rows["id"].notna() & rows["id"].duplicated(keep=False)
    numbered &= ~rows["id"][numbered].str.upper().isin(NO_VALUE).reindex(rows.index, fill_value=False)
    if not numbered.any():
        return repeated
    # Liquid and gas reports reuse numbers, and so do the agency's forms of different years.
    alike = rows[numbered].assign(file=file[numbered], source=source[numbered])
    report = [name for name in ("id", "date", "system") if name in rows]
    same_form = alike["source"].notna() & alike.duplicated(["source", "id"], keep="last")
    in_later_file = alike["file"] < alike.groupby(report, dropna=False)["file"].transform("max")
    again = same_form | in_later_file | alike.duplicated(list(rows), keep="last")
    repeated[alike.index[again]] = True
    if "volume_m3" in rows:
        facts = alike[["id", "date"]].assign(volume=alike["volume_m3"].astype("float32"))
        if len(changed := alike.loc[again & ~facts.duplicated(keep=False), "id"]):
            notes.warn(
                f"{len(changed):,} reports are given twice with different dates or volumes "
                f"({listing(changed, 4)}). The one given last counts."
            )
    kept = alike[~again]
    if len(shared := kept.loc[kept.duplicated(report), "id"].unique()):
        notes.warn(
            f"Some rows share a report number and a date but differ otherwise ({listing(shared, 4)}). "
            "Each counts as an incident: merge those that are one."
        )
    return repeated


def _repeated_years(
    rows: pd.DataFrame, file: NDArray[np.intp], source: NDArray[np.object_], parts: Sequence[Part]
) -> Mask:
    """An agency's table covers the whole country, so two releases of it must not be added up."""
    repeated = np.full(len(rows), False)
    national = rows.assign(file=file, source=source)[pd.notna(source)]
    last = national.groupby(["year", "source"])["file"].transform("max")
    repeated[national.index[national["file"] < last]] = True
    if repeated.any():
        at = int(np.argmax(repeated))
        years = listing((f"{year:.0f}" for year in sorted(set(rows.loc[repeated, "year"]))), 4)
        notes.warn(
            f"{parts[file[at]].name} and {parts[last[at]].name} both give the mileage of {years}. "
            "The file given last counts."
        )
    return repeated


def _warn_of_equal_rows(rows: pd.DataFrame, file: NDArray[np.intp], parts: Sequence[Part]) -> None:
    hashes = pd.DataFrame({"row": pd.util.hash_pandas_object(rows, index=False), "file": file})
    twice = hashes.drop_duplicates().duplicated("row")
    if twice.any():
        names = listing(parts[at].name for at in hashes.drop_duplicates()["file"][twice].unique())
        notes.warn(
            f"{twice.sum():,} rows of {names} are the same as rows of an earlier file. "
            "All of them count: remove those that are copies."
        )
