"""Run every benchmark and write docs/benchmarks.md. Name some modules to run and print only those."""

import os
import pkgutil
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.timing import START, process

HERE = Path(__file__).parent
INTRODUCTION = """# Benchmarks

`python tasks.py benchmarks` writes this page, on Linux or macOS. Each task is timed beside its peer in the
same run. Times are medians. A command's time includes starting Python, with compiled bytecode as in an
installed package, and its memory is the process's peak.

Machine: {cores} cores, {processor}, {system}. Python {python}, {libraries}.
"Python's start" is the import of pandas and scipy.special, which every command needs.
It took {start_up:.2f} s.

| Task | spillrisk | Peer | Target | Met |
|---|---|---|---|---|
"""


def processor():
    facts = Path("/proc/cpuinfo")
    lines = facts.read_text().splitlines() if facts.exists() else []
    return next((line.split(":")[1].strip() for line in lines if "model name" in line), platform.machine())


def main(chosen):
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    names = [
        each.name for each in pkgutil.iter_modules([str(HERE)]) if each.name not in ("__main__", "timing")
    ]
    lines, all_met = [], True
    for name in chosen or names:
        for row in import_module(f"benchmarks.{name}").measurements():
            lines.append(
                f"| {row.task} | {row.ours} | {row.peer} | {row.target} | {'yes' if row.met else 'NO'} |"
            )
            all_met &= row.met
            print(lines[-1], flush=True)
    if not chosen:
        introduction = INTRODUCTION.format(
            start_up=process(*START, repeats=5)[0],
            cores=os.cpu_count(),
            processor=processor(),
            system=platform.system(),
            python=platform.python_version(),
            libraries=", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas")),
        )
        (HERE.parent / "docs" / "benchmarks.md").write_text(introduction + "\n".join(lines) + "\n", "utf-8")
    return 0 if all_met else 1


sys.exit(main(sys.argv[1:]))
