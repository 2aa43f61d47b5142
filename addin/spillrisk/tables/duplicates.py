"""Join the tables of several files, so that what two of them hold counts once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Mask
from spillrisk.errors import listing
from spillrisk.registry import registry
from spillrisk.tables.splits import COUNTED_TWICE, join_splits, list_years
from spillrisk.tables.values.cells import NO_VALUE

_COMPANY_WORDS = r"\b(?:CO|COMPANY|CORP|CORPORATION|INC|LTD|LIMITED|LLC|L\W?P|THE)\b|\W"
_MANY_COPIES = 0.1
"""Beyond this share of a table, rows that may be copies move a rate by more than it can bear."""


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
    if table_name == "exposure" and "year" in rows and len(parts) > 1:
        reasons["a later file gives the same year"] = _repeated_years(rows, file, source, parts)
    keep = np.full(len(rows), True)
    for reason, repeated in reasons.items():
        for at, part in enumerate(parts):
            gone = frame.index[repeated & keep & (file == at)]
            part.left_out[reason] += gone.nunique() if part.source else len(gone)
        keep &= ~repeated
    kept = frame if keep.all() else frame[keep]
    if len(parts) == 1:
        return kept
    _check_equal_rows(rows[keep], file[keep], parts, table_name)
    if table_name == "exposure" and {"year", "length_km"} <= set(rows):
        return join_splits(kept, source[keep], {part.source: part.name for part in parts})
    return kept


def _repeated_reports(rows: pd.DataFrame, file: NDArray[np.intp], source: NDArray[np.object_]) -> Mask:
    repeated = np.full(len(rows), False)
    numbered = rows["id"].notna() & rows["id"].duplicated(keep=False)
    numbered &= ~rows["id"][numbered].str.upper().isin(NO_VALUE).reindex(rows.index, fill_value=False)
    if not numbered.any():
        return repeated
    # Liquid and gas reports reuse numbers, and so do the agency's forms of different years.
    alike = rows[numbered].assign(file=file[numbered], source=source[numbered])
    report = [name for name in ("id", "date", "system") if name in rows]
    alike["whose"] = _operators(alike, report)
    in_later_file = alike["file"] < alike.groupby([*report, "whose"], dropna=False)["file"].transform("max")
    again = _revised(alike) | in_later_file | alike.duplicated(list(rows), keep="last")
    repeated[alike.index[again]] = True
    if "volume_m3" in rows:
        facts = alike[["id", "date"]].assign(volume=alike["volume_m3"].astype("float32"))
        if len(changed := alike.loc[again & ~facts.duplicated(keep=False), "id"]):
            notes.warn(
                f"{len(changed):,} reports are given twice with different dates or volumes "
                f"({listing(changed, 4)}). The one given last counts.",
                1,
            )
    kept = alike[~again]
    if len(shared := kept.loc[kept.duplicated([*report, "whose"]), "id"].unique()):
        notes.warn(
            f"Some rows share a report number and a date but differ otherwise ({listing(shared, 4)}). "
            "Each counts as an incident: merge those that are one.",
            1,
        )
    if len(reused := kept.loc[kept["source"].notna() & kept.duplicated(["source", "id"]), "id"].unique()):
        notes.note(f"Different accidents share a report number ({listing(reused, 4)}). Each of them counts.")
    return repeated


def _operators(alike: pd.DataFrame, report: list[str]) -> "pd.Series[str]":
    """Return what tells two operators' reports apart, where a report's rows name more than one."""
    whose = pd.Series("", index=alike.index)
    for name in ("operator", "operator_id"):
        if name in alike:
            # "Example Co" and "EXAMPLE COMPANY" are one operator.
            plain = alike[name].str.upper().str.replace(_COMPANY_WORDS, "", regex=True)
            named = plain.groupby([alike[key] for key in report], dropna=False)
            several = named.transform("nunique")
            # A number that all the rows give outranks their names.
            decides = (several > 1) | (named.transform("count") == named.transform("size"))
            whose = plain.fillna("").where(decides, whose)
    return whose


def _revised(alike: pd.DataFrame) -> "pd.Series[bool]":
    """Mark the earlier versions of an agency's report: they agree in two of operator, state and date."""
    revised = pd.Series(False, index=alike.index)
    facts = alike.reindex(columns=["source", "id", "file", "operator_id", "operator", "state", "date"])
    facts["operator"] = facts["operator_id"].astype(object).fillna(facts["operator"])
    facts = facts[facts["source"].notna()]
    for pair in combinations(("operator", "state", "date"), 2):
        last = facts.groupby(["source", "id", *pair], dropna=False)["file"].transform("max")
        revised[facts.index[facts["file"] < last]] = True
    # Within one file, another date is another accident.
    with_revisions = [each.name for each in registry().sources if each.has_revisions]
    versions = facts["source"].isin(with_revisions) & facts.duplicated(
        ["source", "id", "operator", "date"], keep="last"
    )
    revised[facts.index[versions]] = True
    return revised


def _repeated_years(
    rows: pd.DataFrame, file: NDArray[np.intp], source: NDArray[np.object_], parts: Sequence[Part]
) -> Mask:
    """An agency's table covers the whole country, so two releases of it must not be added up."""
    repeated = np.full(len(rows), False)
    national = rows.assign(file=file, source=source)[pd.notna(source)]
    table = [name for name in ("year", "source", "system") if name in national]
    last = national.groupby(table, dropna=False)["file"].transform("max")
    repeated[national.index[national["file"] < last]] = True
    if repeated.any():
        at = int(np.argmax(repeated))
        years = list_years(rows.loc[repeated, "year"])
        notes.warn(
            f"{parts[file[at]].name} and {parts[last[at]].name} both give the mileage of {years}. "
            "The file given last counts.",
            2,
        )
    return repeated


def _check_equal_rows(
    rows: pd.DataFrame, file: NDArray[np.intp], parts: Sequence[Part], table_name: str
) -> None:
    hashes = pd.DataFrame({"row": pd.util.hash_pandas_object(rows, index=False), "file": file})
    distinct = hashes.drop_duplicates()
    twice = distinct[distinct.duplicated("row")]
    if twice.empty:
        return
    names = listing(parts[at].name for at in twice["file"].unique())
    cause = f"{len(twice):,} rows of {names} are the same as rows of an earlier file, and all of them count."
    cure = "Remove those that are copies from one of the files, and import again."
    if table_name == "exposure" and "length_km" in rows:
        name, sizes = COUNTED_TWICE, rows["length_km"]
    else:
        name, sizes = f"repeated_{table_name}", pd.Series(1, index=rows.index)
    if sizes[twice.index].sum() > _MANY_COPIES * sizes.sum():
        notes.block(name, cause, cure)
    else:
        notes.warn(f"{cause} {cure}", 2)
