"""The installed xlwings' VBA, cut down to what we call, and closed to the workbooks that it serves.

As xlwings ships it, the active workbook can choose what runs: by a settings sheet, by a settings file or
a module in its folder, by a sheet of Python code, by its own file name, which goes into a shell command,
and by a formula that calls RunPython. The edits below close the first four. The last is closed by making
the code a class, which no formula or button can name.
"""

import re
from importlib.util import find_spec
from pathlib import Path

_PROCEDURE = re.compile(
    r"^(?:Public |Private )?(Sub|Function) (\w+)\(.*?^End \1\n", flags=re.MULTILINE | re.DOTALL
)
_CALLED = ("RunPython", "XLPy", "CleanUp")
_NO_PATHS = 'PYTHONPATH = "false"\n\n    '

# Each edit is a pattern, its replacement, and how often it must match.
_EDITS = (
    (r'^Attribute VB_Name = "xlwings"\n', "", 1),
    (r" 'Adjust when using outside of Excel", "", 1),
    (r'"myaddin"', '"spillrisk"', 1),
    # A class has no public constants or declarations.
    (r"^Public Const", "Private Const", 2),
    (r"^( +)Declare ", r"\1Private Declare ", 5),
    (r"^Private Sub CleanUp", "Sub CleanUp", 1),
    # Settings come from the user's own file alone.
    (r"    ' If source is provided, .*?(?=    Dim configValue)", "", 1),
    (r"    ' Sheet\n.*?(?=    ' User Config)", "", 1),
    # No code from sheets, and no workbook's name or folder in a command or on Python's path.
    (r"' Check for embedded Python code.*?(?=' Call Python platform-dependent)", _NO_PATHS, 1),
    (r"' TODO: Doesn't automatically check.*?(?=' Escaping backslashes and quotes)", _NO_PATHS, 1),
    (r"ActiveWorkbook\.Name", '"none"', 2),
    # On Windows, xlwings is imported through our guard alone.
    (r"import xlwings\.utils;xlwings\.utils\.prepare_sys_path\(.*?\); ?", "", 2),
    (r"import xlwings; xlwings\.serve", "from spillrisk.excel.xlwings_guard import serve; serve", 1),
    # -P keeps the current folder, which may be the workbook's, off the path.
    (r" -B -c ", " -B -P -c ", 2),
    (r'"\|" \+ PythonInterpreter', '''"|'" + Replace(PythonInterpreter, "'", "'\\\\''") + "' -P"''', 1),
    (r"Could not find Interpreter!", "Python was not found. Run 'spillrisk excel install' in a terminal.", 1),
    (r"xlwings runpython install", "spillrisk excel install", 1),
)


def xlwings_file(name: str) -> Path:
    """Return one of the installed xlwings' files, without the side effects of importing it."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'xlwings'", name="xlwings")
    return Path(spec.origin).with_name(name)


def xlwings_class(interpreter: str) -> str:
    """Return the class's code. `interpreter` is a VBA expression: the Python to use if settings name none."""
    source = xlwings_file("xlwings_custom_addin.bas").read_text(encoding="utf-8")
    default = (r'GetConfig\("INTERPRETER", "pythonw?"\)', 'GetConfig("INTERPRETER", BuiltWith())', 3)
    for pattern, replacement, expected in (*_EDITS, default):
        source, found = re.subn(pattern, replacement, source, flags=re.MULTILINE | re.DOTALL)
        if found != expected:
            raise RuntimeError(f"This xlwings is not the version that spillrisk needs: see {pattern!r}.")
    source += f"\nPrivate Function BuiltWith() As String\n    BuiltWith = {interpreter}\nEnd Function\n"
    procedures = {match[2]: match[0] for match in _PROCEDURE.finditer(source)}
    used = _reached(procedures)
    declarations = source[: source.index(procedures["RunPython"])]
    return declarations + "\n".join(code for name, code in procedures.items() if name in used)


def _reached(procedures: dict[str, str]) -> list[str]:
    reached = list(_CALLED)
    for name in reached:
        code = re.sub(r"\"[^\"\n]*\"|'.*", "", procedures[name])
        words = set(re.findall(r"\w+", code.lower()))
        reached.extend([other for other in procedures if other.lower() in words and other not in reached])
    return reached
