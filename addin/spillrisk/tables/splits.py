"""Join two splits of the same pipe, such as by decade and by diameter, so that each length counts once."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import listing
from spillrisk.registry import registry

GROUP = ("year", "system", "operator_id", "commodity", "state", "row")
"""Both splits give the length of each such group. Within one source, `row` keeps its reports apart."""
ATTRIBUTES = ("onshore", "diameter_mm", "install_decade", "location_class")
COUNTED_TWICE = "exposure_counted_twice"
_TOTALS_DIFFER, _PART_IS_SHORT = 0.01, 0.1
_SLIVER_KM = 1e-6


def list_years(years: Iterable[float]) -> str:
    return listing((f"{year:.0f}" for year in sorted(set(years))), 4)


def join_splits(
    rows: pd.DataFrame, source: NDArray[np.object_], files: Mapping[str | None, str]
) -> pd.DataFrame:
    """Return the exposure with each length once, where sources describe the same pipe in the same year.

    `source` names each row's source, and `files` a file of each source.
    """
    pipes: dict[tuple[str, object], list[pd.DataFrame]] = {}
    systems = rows["system"].fillna("").to_numpy() if "system" in rows else np.full(len(rows), "")
    for each in registry().sources:
        own = (source == each.name) & bool(each.same_pipe)
        for system in pd.unique(systems[own]):
            pipes.setdefault((each.same_pipe, system), []).append(rows[own & (systems == system)])
    _warn_of_overlap(rows, source, files)
    if all(len(splits) == 1 for splits in pipes.values()):
        return rows
    in_a_pipe = [each.name for each in registry().sources if each.same_pipe]
    pieces = [rows[~pd.Series(source).isin(in_a_pipe).to_numpy()]]
    for splits in pipes.values():
        pieces += _each_length_once(splits)
    return pd.concat(pieces)[list(rows)].sort_values("year", kind="stable")


def _each_length_once(splits: Sequence[pd.DataFrame]) -> list[pd.DataFrame]:
    joined: list[pd.DataFrame] = []
    for split in splits:
        for at, earlier in enumerate(joined.copy()):
            shared, again = earlier["year"].isin(split["year"]), split["year"].isin(earlier["year"])
            if shared.any():
                _report_totals(earlier[shared], split[again])
                joined[at] = pd.concat([earlier[~shared], pair_splits(earlier[shared], split[again])])
                split = split[~again]
        joined.append(split)
    return joined


def _report_totals(first: pd.DataFrame, second: pd.DataFrame) -> None:
    used, other = (rows.groupby("year")["length_km"].sum() for rows in (first, second))
    notes.note(f"Several parts describe the same pipe in {list_years(used.index)}. Each length counts once.")
    missing = (other - used) / used
    if missing.abs().max() > _TOTALS_DIFFER:
        is_short = missing.max() > _PART_IS_SHORT
        at = int(np.argmax(missing if is_short else missing.abs()))
        cause = (
            f"Two parts should describe the same pipe in {used.index[at]:.0f}, but one has "
            f"{used.iloc[at]:,.0f} km and the other {other.iloc[at]:,.0f} km. The first figure is used."
        )
        cure = "Check that both files are whole, and import them again."
        if is_short:
            notes.block("exposure_parts_disagree", cause, cure)
        else:
            notes.warn(f"{cause} {cure}", 2)


def _warn_of_overlap(
    rows: pd.DataFrame, source: NDArray[np.object_], files: Mapping[str | None, str]
) -> None:
    """Two national tables of one system hold the same pipe, but nothing says how their rows match."""
    pipe_of = {each.name: each.same_pipe or each.name for each in registry().sources}
    keys = [name for name in ("year", "system") if name in rows]
    tables = rows[keys].assign(source=source).dropna(subset="source").drop_duplicates()
    tables = tables.assign(pipe=tables["source"].map(pipe_of)).drop_duplicates([*keys, "pipe"])
    if len(twice := tables[tables.duplicated(keys, keep=False)]):
        notes.warn(
            f"{listing(map(files.get, twice['source'].unique()), 3)} each give the mileage of "
            f"{list_years(twice['year'])}. The table keeps the rows of each, so do not add them up. "
            "A study uses one set for each year.",
            1,
            recurs=True,
        )


def pair_splits(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Return the first split's rows, cut so that they also carry the attributes that only the second has.

    Sums by an attribute of either split are those of that split. Where the second has less pipe in a group,
    the rest is blank; where it has more, it is scaled down. Which decade meets which diameter is arbitrary,
    and `separate_splits` marks the rows where that is so. The rows keep the first split's index.
    """
    own = [name for name in ATTRIBUTES if name in first and first[name].notna().any()]
    added = [name for name in ATTRIBUTES if name in second and name not in own and second[name].notna().any()]
    keys = [name for name in GROUP if name in first]
    # A split that is not by state cannot be laid along one that is.
    is_coarser = any(second[name].isna().all() != first[name].isna().all() for name in keys)
    if not added or is_coarser or first.empty:
        return first
    first, second = _summed(first, keys + own), _summed(second, keys + added)
    both = pd.concat([first[keys], second[keys]], ignore_index=True)
    groups = np.asarray(both.groupby(keys, dropna=False, sort=False).ngroup(), np.intp)
    in_first, in_second = groups[: len(first)], groups[len(first) :]
    left, right, km = _overlaps(
        in_first, first["length_km"].to_numpy(), in_second, second["length_km"].to_numpy()
    )
    paired = first.iloc[left].assign(length_km=km.round(9))
    for name in added:
        paired[name] = second[name].array.take(right, allow_fill=True)
    kinds = pd.DataFrame({"left": left, "right": right}).groupby(in_first[left]).transform("nunique")
    arbitrary = (kinds.to_numpy() > 1).all(axis=1)
    paired["separate_splits"] = pd.array(np.where(arbitrary, True, np.array(None)), dtype="boolean")
    return paired


def _summed(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Merge the rows that differ in nothing that is kept, such as interstate and intrastate pipe."""
    groups = rows.groupby(list(by), dropna=False, sort=False).ngroup().to_numpy()
    _, firsts = np.unique(groups, return_index=True)
    return rows.iloc[firsts].assign(length_km=np.bincount(groups, rows["length_km"].to_numpy()))


def _overlaps(
    group_a: NDArray[np.intp], km_a: Array, group_b: NDArray[np.intp], km_b: Array
) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """Lay each split's lengths end to end along one line, group after group, and cut at the ends of both.

    Return for each piece its row in the first, its row in the second or -1, and its length.
    """
    count = max(group_a.max(), group_b.max()) + 1
    total_a, total_b = np.bincount(group_a, km_a, count), np.bincount(group_b, km_b, count)
    scale = np.divide(total_a, total_b, out=np.ones(count), where=total_b > total_a)
    rest = np.maximum(total_a - total_b, 0)
    rows_b = np.concatenate([np.arange(len(km_b)), np.full(count, -1)])
    order_a = np.argsort(group_a, kind="stable")
    order_b = np.argsort(np.concatenate([group_b, np.arange(count)]), kind="stable")
    ends_a = km_a[order_a].cumsum()
    ends_b = np.concatenate([km_b * scale[group_b], rest])[order_b].cumsum()
    ends = np.sort(np.concatenate([[0], ends_a, ends_b]))
    km, middles = np.diff(ends), (ends[:-1] + ends[1:]) / 2
    km, middles = km[km > _SLIVER_KM], middles[km > _SLIVER_KM]
    return order_a[np.searchsorted(ends_a, middles)], rows_b[order_b[np.searchsorted(ends_b, middles)]], km
