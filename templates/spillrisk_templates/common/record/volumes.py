"""Whether the volumes of a record can be those of a liquid."""

import pandas as pd

from spillrisk import notes, units
from spillrisk.study.wording import counted
from spillrisk_templates.common.record.weights import MOVES_THE_ANSWER

# The largest accidental spill in PHMSA's liquid reports of 2004 to 2018 is under 8,000 m3.
_UNLIKELY_M3, _UNLIKELY_OF_ANY_M3 = 10_000, 100_000


def check_volumes(incidents: pd.DataFrame) -> None:
    """A log with one volume column for all substances makes a small gas leak read as a huge spill."""
    commodity, sizes = incidents["commodity"], incidents["volume_m3"].to_numpy()
    may_be_gas = (
        incidents["system"].isna() & commodity.fillna("other").isin(["other", "natural gas"])
    ).to_numpy()
    if doubtful := int((may_be_gas & units.at_least(sizes, _UNLIKELY_M3)).sum()):
        notes.block(
            "implausible_volumes",
            f"The record has {counted(doubtful, 'release')} of {_UNLIKELY_M3:,} m3 or more that may be gas: "
            "that is very large for a liquid, and the substance is not given or not known.",
            "Fill in commodity on Incidents, say what its words mean on the Words sheet, or check the unit.",
        )
    elif huge := int(units.at_least(sizes, _UNLIKELY_OF_ANY_M3).sum()):
        notes.warn(
            f"The record has {counted(huge, 'spill')} of {_UNLIKELY_OF_ANY_M3:,} m3 or more. That "
            "is very large for a pipeline. Check the unit of the volumes.",
            MOVES_THE_ANSWER,
        )
