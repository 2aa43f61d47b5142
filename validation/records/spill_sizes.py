"""The size models, fitted to the early years of the US record and tried on the later ones."""

from pathlib import Path

from spillrisk import notes, read_incidents
from spillrisk_plugins import rates, sizes
from validation.rows import table

TITLE = "Spill sizes"
FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "phmsa"
SPLITS = ((2004, 2011, 2018), (2010, 2014, 2018))
"""The first and last year that are fitted, and the last that is tested."""
SIZES_M3 = (100, 1000, 10_000)

_METHOD = """\
Each model is fitted to PHMSA's liquid spills of the earlier years. It then predicts how many of the later
spills are over each size, given their number. A star marks a prediction outside the exact 95% confidence
interval of the count that happened.
"""
_READING = """\
The lognormal errs both ways: it gives too few large spills for the whole record, and too many very large ones
for line pipe. So `crossing` uses the observed sizes with a fitted tail, where there are 50 spills or more.
That model follows its record, and errs where the record changes: spills over 100 m³ were a larger share of
the reports in the early years.
"""


def section():
    with notes.collect():
        spills = read_incidents(sorted(FOLDER.glob("accident_hazardous_liquid_jan*.txt")))
    spills = spills[spills["volume_m3"] > 0]
    rows = []
    for scope, chosen in (("All", spills), ("Line pipe", spills[spills["facility"] == "line"])):
        year = chosen["date"].dt.year
        for first, last, end in SPLITS:
            early, late = (
                chosen["volume_m3"][year.between(*ends)] for ends in ((first, last), (last + 1, end))
            )
            models = sizes.ObservedWithTail(early), sizes.fit(sizes.sample_of(early), "lognormal").model
            for size in SIZES_M3:
                happened = int((late > size).sum())
                predicted = [_marked(model.sf(size).item(), happened, len(late)) for model in models]
                rows.append(
                    [scope, f"{first}-{last}", f"{last + 1}-{end}", f"{size:,}", f"{happened}", *predicted]
                )
    headers = ["Spills", "Fitted", "Tested", "Over (m³)", "Happened", "Observed with tail", "Lognormal"]
    return f"{_METHOD}\n{table(headers, rows)}\n\n{_READING}"


def _marked(share, happened, count):
    found = rates.proportion(happened, count)
    return f"{share * count:.1f}" + ("" if found.lower[0] <= share <= found.upper[0] else " \\*")
