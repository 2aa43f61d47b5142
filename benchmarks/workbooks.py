"""`spillrisk run`, beside loading and saving the same workbook with openpyxl, which computes nothing."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reading import AGENCY_FILE, own_log
from benchmarks.timing import Measurement, process
from spillrisk import notes, read_incidents
from spillrisk.cli.tables import as_csv
from spillrisk.registry import registry
from spillrisk.workbook import files
from spillrisk.workbook.changes import Changes

ROWS = 6940
_PEER = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[1] + '.copy.xlsx')"
_SETTINGS = {
    "first_year": 2004,
    "last_year": 2018,
    "length": "2340 km",
    "years": 30,
    "thresholds": "1,10,100,1000,10000",
}
_EXAMPLE_SECONDS = {"offshore": 3}


def _timed(path: Path, repeats: int = 5) -> tuple[float, float, str]:
    seconds, megabytes = process("-m", "spillrisk", "run", path, repeats=repeats)
    peer_seconds, peer_megabytes = process("-c", _PEER, path, repeats=1)
    return seconds, megabytes, f"openpyxl load and save: {peer_seconds:.2f} s, {peer_megabytes:.0f} MB"


def _record(folder: Path) -> tuple[pd.DataFrame, Path, str]:
    """Return the incidents, a mileage file, and what they are."""
    if AGENCY_FILE.exists():
        earlier = AGENCY_FILE.with_name("accident_hazardous_liquid_jan2002_dec2009.txt")
        return (
            read_incidents([earlier, AGENCY_FILE]),
            AGENCY_FILE.with_name("mileage_hazardous_liquid.csv"),
            "PHMSA's",
        )
    own_log(ROWS).to_csv(folder / "log.csv", index=False)
    pd.DataFrame({"year": np.arange(2004, 2019), "length_km": 300_000}).to_csv(
        folder / "miles.csv", index=False
    )
    return read_incidents(folder / "log.csv"), folder / "miles.csv", "invented"


def _liquid(folder: Path, incidents: pd.DataFrame, mileage: Path, copies: int) -> Path:
    table = pd.concat(incidents.assign(id=incidents["id"] + f"-{copy}") for copy in range(copies))
    source, path = folder / f"incidents{copies}.csv", folder / f"liquid{copies}.xlsx"
    source.write_bytes(as_csv(table).encode())
    files.new("liquid", path, Changes(_SETTINGS, {"incidents": [source], "exposure": [mileage]}))
    return path


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as scratch, notes.collect():
        folder = Path(scratch)
        incidents, mileage, whose = _record(folder)
        seconds, megabytes, peer = _timed(_liquid(folder, incidents, mileage, 1))
        yield Measurement(
            f"`run` on a liquid workbook of {whose} {len(incidents):,} incidents",
            f"{seconds:.2f} s, {megabytes:.0f} MB",
            peer,
            "2 s, 300 MB",
            seconds <= 2 and megabytes <= 300,
        )
        longer, megabytes, peer = _timed(_liquid(folder, incidents, mileage, 10), 3)
        yield Measurement(
            "The same with ten times the rows",
            f"{longer:.2f} s ({longer / seconds:.1f} times), {megabytes:.0f} MB",
            peer,
            "12 times",
            longer <= 12 * seconds,
        )
        for name in registry().studies.names():
            files.new(name, folder / f"{name}.xlsx", Changes())
            seconds, megabytes, peer = _timed(folder / f"{name}.xlsx", 3)
            most = _EXAMPLE_SECONDS.get(name, 5)
            ours = f"{seconds:.2f} s, {megabytes:.0f} MB"
            yield Measurement(f"`run` on the {name} example", ours, peer, f"{most} s", seconds <= most)
