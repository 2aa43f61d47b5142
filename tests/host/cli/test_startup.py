import subprocess
import sys

from spillrisk.actions import files
from spillrisk.workbook.changes import Changes


def python(*lines):
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(lines)], capture_output=True, text=True, check=True
    )
    return done.stdout.splitlines()[-1]


def test_a_workbook_can_be_opened_before_pandas_has_loaded():
    assert python("import sys, spillrisk.workbook.files", "print('pandas' in sys.modules)") == "False"


def test_a_run_loads_only_its_own_study(tmp_path):
    files.new("liquid", tmp_path / "line.xlsx", Changes())
    unused = {"spillrisk_templates.gas", "spillrisk_plugins.sizes", "numpy.f2py.crackfortran", "openpyxl"}
    loaded = python(
        "import sys, spillrisk.cli.main as cli",
        f"assert not cli.spillrisk(['run', {str(tmp_path / 'line.xlsx')!r}], standalone_mode=False)",
        f"print(sorted({unused!r} & set(sys.modules)))",
    )
    assert loaded == "[]"


def test_a_plugin_can_still_use_the_deferred_parts_of_numpy():
    value = python(
        "from spillrisk.cli.startup import defer_numpy_extras",
        "defer_numpy_extras()",
        "import numpy, scipy.special",
        "from numpy.polynomial.legendre import legval",
        "numpy.testing.assert_equal(numpy.polynomial.Polynomial([1, 2])(3), 7)",
        "print(legval(3, [0, 0, 1]))",
    )
    assert float(value) == (3 * 3**2 - 1) / 2
