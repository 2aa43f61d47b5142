import csv
import io
import json
import os
import select
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from editing import values
from spillrisk.registry import registry
from spillrisk.workbook.layout import tour


def test_from_the_agencys_files_to_a_forecast(cli, agency_data):
    phmsa = agency_data / "phmsa"
    words = ["--exposure", phmsa / "mileage_hazardous_liquid.csv"]
    for years in ("jan2002_dec2009", "jan2010_present"):
        words += ["--incidents", phmsa / f"accident_hazardous_liquid_{years}.txt"]
    for each in (
        "first_year=2004",
        "last_year=2018",
        "length=2340 km",
        "years=30",
        "thresholds=1,10,100,1000,10000",
    ):
        words += ["--set", each]
    assert "4,537,887 km-years" in cli("new", "liquid", "line.xlsx", *words, "--set", "unit=m3").stdout
    forecast = json.loads(cli("show", "line.xlsx", "--json").stdout)["forecast"]
    assert [row["count"] for row in forecast] == [2068, 984, 333, 45, 0]
    limits = [forecast[3][column] for column in ("probability", "lower", "upper")]
    assert limits == pytest.approx([0.5015, 0.3982, 0.6060], abs=5e-5)
    cli("run", "line.xlsx", "--set", "unit=bbl", "--set", "thresholds=5,50,1000")
    forecast = json.loads(cli("show", "line.xlsx", "--json").stdout)["forecast"]
    assert [row["count"] for row in forecast] == [2293, 1068, 245]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("new toy toy.xlsx", "toy.xlsx exists already"),
        ("new toi b.xlsx", "Did you mean 'toy'"),
        ("new toy b.csv", "b.csv"),
        ("new toy nowhere/b.xlsx", "folder does not exist"),
        ("run absent.xlsx", "absent.xlsx"),
        ("run toy.xlsx --set factr=2", "Did you mean 'factor'"),
        ("run toy.xlsx --set factor", "--set NAME=VALUE"),
        ("run toy.xlsx --set factor=-1", "--set factor: it must be at least 0"),
        ("run toy.xlsx --set factor=1 --set factor=2", "factor is given twice"),
        ("run toy.xlsx --set length=3furlong", "furlong"),
        ("run toy.xlsx --table spills=absent.csv", "absent.csv"),
        ("run toy.xlsx --incidents a.csv", "'incidents' is not known"),
        ("run toy.xlsx -o b.xlsm", "must end in .xlsx"),
        ("call SR_RATE count=1", "exposure is blank or missing"),
        ("call SR_RATE count=1,,2 exposure=3", "count: '1,,2' has a blank"),
        ("call SR_RATE count=1 exposure=1,000", "thousands separators"),
        ("functions SR_RAT", "Did you mean 'SR_RATE'"),
    ],
)
def test_a_mistake_gets_one_plain_message(cli, toy, words, named):
    before = toy.read_bytes()
    done = cli(*words.split())
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert named in done.stderr
    assert [path.read_bytes() for path in toy.parent.iterdir()] == [before]


def test_one_failure_does_not_stop_the_other_workbooks(cli, toy):
    Path("bad.xlsx").write_text("not a workbook")
    shutil.copy(toy, "last.xlsx")
    done = cli("run", toy, "bad.xlsx", "last.xlsx", "--set", "factor=10")
    assert done.exit_code == 2
    assert "bad.xlsx" in done.stderr
    assert values(toy, "Total", "A5:A5") == values("last.xlsx", "Total", "A5:A5") == [[115]]


def test_output_leaves_the_workbook_and_never_overwrites_unasked(cli, toy):
    before = toy.read_bytes()
    assert cli("run", toy, "-o", "b.xlsx", "--set", "factor=10").exit_code == 0
    assert (toy.read_bytes(), values("b.xlsx", "Total", "A5:A5")) == (before, [[115]])
    assert cli("run", toy, "-o", "b.xlsx").exit_code == 2
    assert cli("run", toy, "-o", "b.xlsx", "--overwrite").exit_code == 0
    assert json.loads(cli("show", "b.xlsx", "--json").stdout)["total"] == [{"total": 23}]


def test_call_takes_lists_columns_and_model_text(cli):
    Path("a.csv").write_text("Spills,Other\n3,x\n6,y\n")
    done = cli("call", "sr_rate", "count=@a.csv:Spills", "exposure=2,4", "pick=rate", "--json")
    assert json.loads(done.stdout) == [{"rate": 1.5}, {"rate": 1.5}]
    assert cli("call", "SR_EXCEED", "model=lognormal(mu=0, sigma=2)", "size=1").stdout.split() == [
        "probability",
        "0.5",
    ]


def test_text_from_a_file_stays_text_in_what_import_writes(cli):
    texts = ["=1+1", "@x", "-2+3", "bell\x07", "Société, SA"]
    lines = [f'2019-10-0{at},"{text}",{at}\n' for at, text in enumerate(texts, 1)]
    Path("own.csv").write_text("date,operator,volume_m3\n" + "".join(lines), encoding="utf-8")
    printed = cli("import", "own.csv")
    assert "5 read" in printed.stderr
    rows = list(csv.DictReader(io.StringIO(printed.stdout)))
    assert [row["operator"] for row in rows] == ["'=1+1", "'@x", "'-2+3", "bell\x07", "Société, SA"]
    assert (rows[0]["date"], rows[0]["volume_m3"], rows[0]["fatalities"]) == ("2019-10-01", "1", "")
    for output in ("clean.csv", "clean.xlsx"):
        cli("import", "own.csv", "-o", output)
        assert cli("import", output).stdout == printed.stdout
    cell = openpyxl.load_workbook("clean.xlsx").active["D2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_demo_writes_each_report_and_keeps_what_the_user_changed(cli, install_farm, monkeypatch):
    install_farm()
    monkeypatch.setattr(registry().studies, "names", lambda: ["farm"])
    monkeypatch.setattr(tour, "lay_out_tour", Path("plain.xlsx").read_bytes)  # The real one is slow.
    openpyxl.Workbook().save("plain.xlsx")
    assert cli("demo").exit_code == 0
    assert "The chance of a leak is 33%." in Path("demo/farm.html").read_text("utf-8")
    Path("demo/farm.docx").write_text("edited")
    cli("run", "demo/farm.xlsx", "--set", "years=10")
    done = cli("demo")
    assert ("is 18.1%" in done.stdout, "farm.docx: kept" in done.stdout) == (True, True)
    assert Path("demo/farm.docx").read_text() == "edited"


@pytest.mark.skipif(os.name == "nt", reason="closes a descriptor after a fork")
def test_a_closed_standard_output_is_no_fault():
    words = [sys.executable, "-m", "spillrisk", "call", "SR_RATE", "count=1", "exposure=1"]
    done = subprocess.run(words, stderr=subprocess.PIPE, preexec_fn=lambda: os.close(1), check=False)
    assert (done.returncode, done.stderr) == (0, b"")


def test_listings(cli):
    assert "SR_FORECAST " in cli("functions").stdout
    assert "SR_RATE(count, exposure, [method], [level], [pick])" in cli("functions", "sr_rate").stdout
    assert "rate methods: exact, wald" in cli("plugins").stdout


def test_help_does_not_load_the_heavy_libraries_nor_do_the_plugins():
    script = "import sys, spillrisk.cli.main; assert 'pandas' not in sys.modules\n"
    script += "from spillrisk.registry import registry; registry().load_waiting()\n"
    script += "assert not registry().problems, registry().problems\n"
    script += "print(*{'scipy.stats', 'scipy.optimize', 'openpyxl', 'xlwings', 'pyproj'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.split() == []
    )


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_on_a_terminal():
    screen, terminal = os.openpty()
    script = (
        "import sys; from spillrisk import progress; from spillrisk.cli.terminal import working\n"
        "with working('Start'): progress.report('Reading [b]', 0.5); sys.stdin.read()"
    )
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stderr=terminal, env=environment
    ):
        os.close(terminal)
        shown = b""
        while b"%" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert b"Reading [b] (50%)" in shown


def test_unit_is_not_taken_for_the_setting_of_that_name(cli, toy):
    assert "give --set unit=" in cli("run", toy, "--unit", "bbl").stderr
