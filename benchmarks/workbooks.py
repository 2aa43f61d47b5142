"""`spillrisk run`, as a multiple of Python's start with pandas in the same run."""

import compileall
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reading import AGENCY_FILE, own_log
from benchmarks.timing import Measurement, in_turn, process
from spillrisk import notes, read_incidents
from spillrisk.actions import files
from spillrisk.cli.tables import as_csv
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes

ROWS = 6940
_MOST_MB = 300
_PEER = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[1] + '.copy.xlsx')"
_SETTINGS = {
    "first_year": 2004,
    "last_year": 2018,
    "length": "2340 km",
    "years": 30,
    "thresholds": "1,10,100,1000,10000",
}
_ANNUAL_REPORTS = sorted(AGENCY_FILE.with_name("annual").glob("*.xlsx"))


def _against_start(task: str, path: Path, most: float) -> tuple[Measurement, float]:
    timed = in_turn(("-m", "spillrisk", "run", path), repeats=7)
    return timed.against_start(task, most, _MOST_MB), timed.seconds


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


def _liquid(folder: Path, incidents: pd.DataFrame, mileage: list[Path], copies: int) -> Path:
    table = pd.concat(incidents.assign(id=incidents["id"] + f"-{copy}") for copy in range(copies))
    source, path = folder / f"incidents{copies}.csv", folder / f"liquid{copies}_{len(mileage)}.xlsx"
    source.write_bytes(as_csv(table).encode())
    files.new("liquid", path, Changes(_SETTINGS, {"incidents": [source], "exposure": mileage}))
    return path


def measurements() -> Iterator[Measurement]:
    # An installed package has its bytecode, as pandas does. A checkout may not.
    for source in ("addin", "plugins", "templates"):
        compileall.compile_dir(Path(__file__).resolve().parents[1] / source, quiet=1)
    with tempfile.TemporaryDirectory() as scratch, notes.collect():
        folder = Path(scratch)
        incidents, mileage, whose = _record(folder)
        task = f"`run` on a liquid workbook of {whose} {len(incidents):,} incidents"
        measured, seconds = _against_start(task, _liquid(folder, incidents, [mileage], 1), 4)
        yield measured
        path = _liquid(folder, incidents, [mileage], 10)
        longer, megabytes = process("-m", "spillrisk", "run", path)
        peer_seconds, peer_megabytes = process("-c", _PEER, path, repeats=1)
        yield Measurement(
            "The same with ten times the rows",
            f"{longer:.2f} s ({longer / seconds:.1f} times the row above), {megabytes:.0f} MB",
            f"openpyxl load and save: {peer_seconds:.2f} s, {peer_megabytes:.0f} MB",
            "12 times",
            longer <= 12 * seconds,
        )
        if _ANNUAL_REPORTS:
            task = f"`run` on PHMSA's incidents with all {len(_ANNUAL_REPORTS)} annual reports"
            yield _against_start(task, _liquid(folder, incidents, _ANNUAL_REPORTS, 1), 5)[0]
        for name in registry().studies.names():
            files.new(name, folder / f"{name}.xlsx", Changes())
            yield _against_start(f"`run` on the {name} example", folder / f"{name}.xlsx", 2.5)[0]
