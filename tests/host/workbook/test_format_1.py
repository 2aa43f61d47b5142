"""The workbooks that the first release saved open whole, and give the values that they hold.

format_1/STUDY.toml, if there is one, lists what is meant to differ:

    more_rows = ["sensitivity"]       results that have gained rows; every stored row must still be there
    [reworded]                        stored text = today's text
    [corrected]                       "result.column" = why the stored values were wrong
"""

import re
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from spillrisk import notes
from spillrisk.actions import files
from spillrisk.workbook.changes import Changes

FORMAT_1 = Path(__file__).parent / "format_1"
SAVED = sorted(path.stem for path in FORMAT_1.glob("*.xlsx"))
DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?)")


def stored(path):
    with notes.collect() as noted:
        results = files.show(path).results
    assert not any("have changed" in warning for warning in noted.warnings)
    return results


def same(old, new):
    if pd.isna(old) or pd.isna(new):
        return pd.isna(old) and pd.isna(new)
    if isinstance(old, str) and isinstance(new, str):  # A model's text has every digit of its parameters.
        old, new = DECIMAL.split(old), DECIMAL.split(new)
        return old[::2] == new[::2] and all(map(same, map(float, old[1::2]), map(float, new[1::2])))
    return new == (pytest.approx(old, rel=1e-6, abs=1e-300) if isinstance(old, float) else old)


def differences(name, before, after, allowed):
    # Where a change is truly 0, what is left of the subtraction differs between systems.
    before, after = (each.round({"low_change": 14, "high_change": 14}) for each in (before, after))
    columns = [column for column in before if f"{name}.{column}" not in allowed.get("corrected", {})]
    reworded = allowed.get("reworded", {})
    old_rows = [[reworded.get(cell, cell) for cell in row] for row in before[columns].to_numpy(object)]
    new_rows = after[columns].to_numpy(object).tolist()
    if name in allowed.get("more_rows", ()):
        return [
            f"{name}: {old} is gone"
            for old in old_rows
            if not any(all(map(same, old, new)) for new in new_rows)
        ]
    if len(old_rows) != len(new_rows):
        return [f"{name} had {len(old_rows)} rows, and has {len(new_rows)}"]
    return [
        f"{name}.{column}, row {number}: {old!r} is now {new!r}"
        for number, rows in enumerate(zip(old_rows, new_rows, strict=True), 1)
        for column, old, new in zip(columns, *rows, strict=True)
        if not same(old, new)
    ]


@pytest.mark.parametrize("study", SAVED)
def test_a_run_gives_every_stored_value_again(study, tmp_path):
    path = Path(shutil.copy(FORMAT_1 / f"{study}.xlsx", tmp_path))
    listed = FORMAT_1 / f"{study}.toml"
    allowed = tomllib.loads(listed.read_text("utf-8")) if listed.exists() else {}
    before = stored(path)
    report = files.run_file(path, Changes())
    assert not [warning for warning in report.notes.warnings if "not shown" in warning]
    after = stored(path)
    assert before
    assert list(after) == list(before)
    found = [line for name in before for line in differences(name, before[name], after[name], allowed)]
    assert not found, "\n".join(found[:30])


@pytest.mark.parametrize("new", [[1.00001, "a"], [1.0, "b"], [None, "a"], [1.0, None]])
def test_one_changed_cell_is_noticed(new):
    before, after = (pd.DataFrame([row], columns=["x", "y"]) for row in ([1.0, "a"], new))
    assert differences("result", before, after, {})
    assert differences("result", before, after, {"more_rows": ["result"]})
