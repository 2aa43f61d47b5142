"""The planner's judgement: a factor for each cause, and overrides of the applicable counts."""

import math
from typing import NamedTuple

import numpy as np

from spillrisk import notes, units
from spillrisk.arrays import numbers
from spillrisk.errors import InputError, listing, located, not_a_choice
from spillrisk.study.inputs import Inputs
from spillrisk.tables.values import cells
from spillrisk_templates.offshore.model.record import Period


class Factor(NamedTuple):
    cause: str
    factor: float
    reason: str


class Override(NamedTuple):
    applicable: int
    reason: str


def key_of(cause: str) -> str:
    """Causes match whatever their case and spacing."""
    return " ".join(cause.casefold().split())


def read_factors(inputs: Inputs, facilities: list[str]) -> dict[str, dict[str, Factor]]:
    """Return each facility's factors by the cause's key. A row that names the facility beats a blank one."""
    table = inputs.tables["causes"].fillna({"facility": "", "reason": ""})
    keys = table["cause"].map(key_of)
    if (twice := table.assign(cause=keys).duplicated(["cause", "facility"])).any():
        where = inputs.where_in("causes", twice.idxmax(), "cause")
        raise InputError(f"{where}: {table.loc[twice, 'cause'].iloc[0]!r} has two rows. Delete one.")
    changed = _changes(inputs, dict(zip(keys, table["cause"], strict=True)))
    factors: dict[str, dict[str, Factor]] = {facility: {} for facility in facilities}
    for cause, factor, named, reason in table.sort_values("facility").itertuples(index=False):
        for facility in facilities:
            if named in ("", facility):
                factors[facility][key_of(cause)] = changed.get(key_of(cause), Factor(cause, factor, reason))
    _match_the_record(inputs, factors)
    return factors


def _changes(inputs: Inputs, known: dict[str, str]) -> dict[str, Factor]:
    changed = {}
    with located(inputs.where("cause_factors")):
        for part in filter(str.strip, (inputs["cause_factors"] or "").split(";")):
            cause, _, value = part.rpartition("=")
            if not cause.strip():
                raise InputError(f"write {part.strip()!r} as cause=factor, with ; between causes.")
            if key_of(cause) not in known:
                raise not_a_choice("cause", cause.strip(), known.values())
            factor = numbers(cells.to_number(value.strip()), "a factor", at_least=0, at_most=1000)[0]
            changed[key_of(cause)] = Factor(known[key_of(cause)], float(factor), "Set by cause_factors.")
    return changed


def _match_the_record(inputs: Inputs, factors: dict[str, dict[str, Factor]]) -> None:
    recorded = inputs.tables["incidents"][["facility", "cause"]].drop_duplicates().to_numpy()
    missing = {
        key_of(cause): repr(cause)
        for facility, cause in recorded
        if facility in factors and key_of(cause) not in factors[facility]
    }
    if missing:
        raise InputError(
            f"The Causes table has no row for: {listing(sorted(missing.values()), 100)}. Give each a row "
            "and a factor (0 does not apply, 1 the same), on the Causes sheet or with --table causes=FILE."
        )
    seen = {key_of(cause) for _, cause in recorded}
    idle = {f.cause for of in factors.values() for key, f in of.items() if key not in seen and f.factor > 0}
    if idle:
        notes.warn(
            f"No recorded spill has these causes, so their factors add nothing: {listing(sorted(idle), 8)}. "
            "Enter a cause that is new to the region as a local hazard.",
            rank=1,
        )


def read_overrides(inputs: Inputs, used: Period, thresholds: list[float]) -> dict[float, Override]:
    """Return a facility's overrides by threshold."""
    table, unit = inputs.tables["overrides"], inputs["unit"]
    table = table[table["facility"] == used.facility]
    if not inputs["use_overrides"]:
        notes.leave_out("overrides", len(table), f"{used.facility}, use_overrides is no")
        return {}
    overrides: dict[float, Override] = {}
    for row, _, barrels, applicable, reason in table.itertuples():
        size, where = units.convert(barrels, "bbl", unit), inputs.where_in("overrides", row, "threshold_bbl")
        threshold = next((each for each in thresholds if math.isclose(each, size, rel_tol=1e-6)), None)
        if threshold is None:
            notes.warn(
                f"{where}: this override is not used, since {size:g} {unit} is not among the thresholds.",
                rank=2,
            )
            continue
        if threshold in overrides:
            raise InputError(f"{where}: this count is overridden twice. Delete one of the rows.")
        if applicable > (recorded := np.count_nonzero(used.reaching(threshold))):
            raise InputError(
                f"{inputs.where_in('overrides', row, 'applicable')}: {applicable:.0f} is more than all the "
                f"{recorded} {used.facility} spills of at least {size:g} {unit} in {used.years}. "
                "Lower it, delete the row, or use more years."
            )
        overrides[threshold] = Override(int(applicable), reason)
    return overrides
