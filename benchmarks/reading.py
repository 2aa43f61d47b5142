"""Importing incident files, beside pandas.read_csv of the same files."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import spillrisk
from benchmarks.timing import Measurement, in_turn, seconds
from spillrisk.registry import registry

AGENCY_FILE = (
    Path(__file__).resolve().parents[2] / "shared/data/phmsa/accident_hazardous_liquid_jan2010_present.txt"
)
MANY = 200_000
_AGENCY_COLUMNS = 588
_LAST_COLUMN_READ = 223
_PEER = "import sys, pandas; pandas.read_csv(sys.argv[1], sep=sys.argv[2])"


def own_log(rows: int) -> pd.DataFrame:
    """Invent a company's log, with its own headers and units."""
    random = np.random.default_rng(7)
    days = pd.Series(pd.Timestamp(2002, 1, 1) + pd.to_timedelta(random.integers(0, 7000, rows), "D"))
    return pd.DataFrame(
        {
            "Report number": np.arange(rows) + 1_000_000,
            "Incident date": days.dt.strftime("%m/%d/%Y"),
            "State": random.choice(["TX", "OK", "LA", "KS"], rows),
            "Company": np.char.add("Example Pipe Line ", random.integers(0, 400, rows).astype(str)),
            "Product": random.choice(["Crude", "Diesel", "Propane"], rows),
            "Volume (bbl)": random.lognormal(1, 2.5, rows).round(2),
            "Cause": random.choice(["Corrosion", "Equipment", "Operator error"], rows),
            "Onshore": random.choice(["yes", "no"], rows),
            "Diameter (in)": random.choice([8, 12.75, 24], rows),
            "Pressure (psi)": random.integers(50, 1400, rows),
            "Install year": random.integers(1930, 2002, rows),
            "Cost USD": random.integers(0, 1_000_000, rows),
        }
    )


def write_agency_layout(path: Path, rows: int) -> None:
    """Write invented reports as wide as the agency's of 2010 on, with the columns spread alike."""
    log = own_log(rows)
    source = registry().sources.get("phmsa-liquid-2010", "source")
    varying = {
        "REPORT_NUMBER": log["Report number"],
        "LOCAL_DATETIME": log["Incident date"] + " " + (log["Pressure (psi)"] % 24).astype(str) + ":30",
        "UNINTENTIONAL_RELEASE_BBLS": log["Volume (bbl)"],
        "NAME": log["Company"],
        "ACCIDENT_PSIG": log["Pressure (psi)"],
        "PRPTY": log["Cost USD"],
    }
    fixed = {"COMMODITY_RELEASED_TYPE": "CRUDE OIL", "CAUSE": "CORROSION FAILURE", "ON_OFF_SHORE": "ONSHORE"}
    read = dict.fromkeys([*varying, *(names.split("|")[0] for names in source.columns)])
    places = dict(zip(np.linspace(0, _LAST_COLUMN_READ, len(read), dtype=int).tolist(), read, strict=True))
    headers = [places.get(at, f"OTHER_{at}") for at in range(_AGENCY_COLUMNS)]
    cells = [
        "%s" if header in varying else fixed.get(header, "" if header in read or at % 4 else "OTHER")
        for at, header in enumerate(headers)
    ]
    line = "\t".join(cells) + "\n"
    with path.open("w", encoding="cp1252") as file:
        file.write("\t".join(headers) + "\n")
        file.writelines(line % row for row in zip(*varying.values(), strict=True))


def _one_download(folder: Path) -> Measurement:
    path, kind = AGENCY_FILE, "PHMSA's liquid file of 2010 on"
    if not path.exists():
        path, kind = folder / "invented.txt", "3,910 invented reports in PHMSA's layout of 2010 on"
        write_agency_layout(path, 3910)
    with warnings.catch_warnings(action="ignore"):
        ours = seconds(lambda: spillrisk.read_incidents(path), 9)
        peer = seconds(lambda: pd.read_csv(path, sep="\t", encoding="cp1252"), 9)
    return Measurement(
        f"Read {kind}",
        f"{ours:.3f} s",
        f"pandas.read_csv: {peer:.3f} s",
        "no slower than the peer",
        ours <= peer,
    )


def _import(task: str, path: Path, delimiter: str, most_times: float, kind: str = "csv") -> Measurement:
    command = ("-m", "spillrisk", "import", path, "--overwrite", "-o", path.with_name(f"out.{kind}"))
    timed = in_turn(command, ("-W", "ignore", "-c", _PEER, path, delimiter), repeats=3)
    return Measurement(
        f"`spillrisk import` of {MANY:,} incidents, {task} ({path.stat().st_size / 1e6:.0f} MB), to .{kind}",
        timed.ours,
        f"pandas.read_csv alone: {timed.peer_seconds:.1f} s, {timed.peer_megabytes:,.0f} MB",
        f"{most_times:g} times, 1,000 MB",
        timed.times <= most_times and timed.megabytes <= 1000,
    )


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield _one_download(folder)
        own_log(MANY).to_csv(folder / "log.csv", index=False)
        yield _import("a log of 12 columns", folder / "log.csv", ",", 5)
        yield _import("a log of 12 columns", folder / "log.csv", ",", 10, "xlsx")
        write_agency_layout(folder / "wide.txt", MANY)
        yield _import(f"PHMSA's {_AGENCY_COLUMNS} columns", folder / "wide.txt", "\t", 1)
