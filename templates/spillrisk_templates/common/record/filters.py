"""The filters that a study declares: what they ask for, and which incidents pass."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing, not_a_choice
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.record import weights
from spillrisk_templates.common.record.mileage import OF_THE_PIPE, Wanted, keep_rows
from spillrisk_templates.common.record.unclassified import BLOCKER, Matters, check_filters, larger_spills

_OF_THE_EVENT = ("facility", "item", "cause", "mode", "line_kind")
"""Filters that pick out a kind of event, to which all the pipe is exposed."""
_FILTERS = (*OF_THE_PIPE, *_OF_THE_EVENT)


def apply_filters(
    inputs: Inputs, incidents: pd.DataFrame, wanted: Wanted, matters: Matters = larger_spills
) -> pd.DataFrame:
    for name, (column, _) in wanted.items():
        require_column(inputs, name, incidents, column)
    check_filters(incidents, wanted, matters)
    for name, (column, values) in wanted.items():
        incidents = keep_rows("incidents", incidents, incidents[column].notna(), f"no {column} given")
        incidents = keep_rows("incidents", incidents, incidents[column].isin(values), f"the {name} filter")
    return incidents


def kept_shares(incidents: pd.DataFrame, wanted: Wanted) -> dict[str, float]:
    """Return the share that each filter keeps, of the incidents that give its column."""
    return {
        name: float(incidents[column].dropna().isin(values).mean())
        for name, (column, values) in wanted.items()
    }


def require_column(inputs: Inputs, setting: str, incidents: pd.DataFrame, column: str) -> None:
    """A filter on an empty column would pass no incident, which reads as a clean record."""
    if len(incidents) and incidents[column].isna().all():
        raise inputs.fault(
            setting,
            f"none of the {len(incidents):,} incidents gives its {column}. Fill in that column on "
            "Incidents, or clear this setting.",
        )


def keep_known(incidents: pd.DataFrame, column: str) -> pd.DataFrame:
    known = incidents[column].notna()
    if not known.all():
        weights.report_share(
            (~known).sum() / len(known),
            BLOCKER,
            f"{(~known).sum():,} of {len(known):,} incidents give no {column}, so they are left out. The "
            "counts are too low if any of them belong.",
            f"Fill in {column} on Incidents.",
            weights.MATERIAL if weights.is_material(known.sum(), (~known).sum()) else weights.LARGE,
        )
    return keep_rows("incidents", incidents, known, f"no {column} given")


def wanted_by(inputs: Inputs, incidents: pd.DataFrame, exposure: pd.DataFrame | None) -> Wanted:
    tables = [
        table[["state", "operator", "operator_id"]] for table in (incidents, exposure) if table is not None
    ]
    wanted: dict[str, tuple[str, set[object]]] = {}
    for name in _FILTERS:
        value = inputs.settings.get(name)
        if value is None or value == ():
            continue
        if name == "operator":
            wanted[name] = find_operators(inputs, "operator", pd.concat(tables))
        elif name == "state":
            require_column(inputs, name, incidents, name)
            present = sorted(pd.concat(tables)["state"].dropna().unique())
            for state in value:
                if state.upper() not in map(str.upper, present):
                    raise not_a_choice(inputs.where(name), state, present)
            wanted[name] = name, {state for state in present if state.upper() in map(str.upper, value)}
        else:
            wanted[name] = name, set(value) if isinstance(value, tuple) else {value}
    return wanted


def find_operators(inputs: Inputs, setting: str, rows: pd.DataFrame) -> tuple[str, set[object]]:
    """Return the column to match, and its values. Names change, so use numbers where every row has one."""
    known = rows[["operator", "operator_id"]].dropna(how="all").drop_duplicates()
    column = "operator_id" if known["operator_id"].notna().all() else "operator"
    found: set[object] = set()
    for part in filter(None, map(str.strip, inputs[setting].split(";"))):
        fits = known["operator_id"] == part
        if not fits.any():
            fits = known["operator"].str.contains(part, case=False, regex=False)
        if not fits.any():
            raise inputs.fault(setting, f"no operator's name holds {part!r}. Copy one from the tables.")
        matched = known[fits].drop_duplicates(column)
        if len(matched) > 1:
            notes.warn(
                f"{part!r} matches {len(matched)} operators, which all count: "
                f"{listing(matched['operator'], 5)}.",
                weights.SHOULD_BE_KNOWN,
            )
        found |= set(matched[column])
    return column, found


def in_words(inputs: Inputs) -> str:
    words = []
    for name in _FILTERS:
        value = inputs.settings.get(name)
        if isinstance(value, bool):
            words.append("onshore" if value else "offshore")
        elif value:
            words.append(
                f"{name.replace('_', ' ')} {value if isinstance(value, str) else ' or '.join(value)}"
            )
    return "; ".join(words)
