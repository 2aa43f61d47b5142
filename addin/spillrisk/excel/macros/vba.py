"""The VBA project of the add-in and of a self-contained workbook."""

import re
from importlib.resources import files

from pyopenvba import ExcelFile, VBAModuleKind

from spillrisk.excel import controls
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros.xlwings_vba import xlwings_class
from spillrisk.functions.signature import Argument, signature_of
from spillrisk.hookspecs import Function
from spillrisk.registry import registry

_CLASS = "SpillriskXlwings"
_LONGEST_HELP = 255
_PIECES_IN_A_LINE = 24

# Excel refuses MacroOptions for a hidden workbook, and Excel for Mac lacks its ArgumentDescriptions.
_HELP = """\
' Help for the function wizard.
Option Explicit
Option Private Module

#If Mac Then
#Else
Sub Auto_Open()
    Dim wasAddin As Boolean, wasSaved As Boolean
    On Error Resume Next
    wasAddin = ThisWorkbook.IsAddin
    wasSaved = ThisWorkbook.Saved
    Application.ScreenUpdating = False
    If wasAddin Then ThisWorkbook.IsAddin = False
{calls}
    If wasAddin Then ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = wasSaved
    Application.ScreenUpdating = True
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, helps() As String)
    Application.MacroOptions Macro:="'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & functionName, _
        Description:=summary, Category:="spillrisk", ArgumentDescriptions:=helps
End Sub

{procedures}
#End If
"""


def modules(machine: Machine) -> dict[str, str]:
    """Return each module's code by its name."""
    functions = list(registry().functions)
    by_hand = (files("spillrisk.excel.macros") / "Spillrisk.bas").read_text(encoding="ascii")
    sources = {
        "Spillrisk": by_hand + _button_code(),
        "SpillriskFunctions": "Option Explicit\n\n" + "\n".join(map(_wrapper, functions)),
        "SpillriskHelp": _HELP.format(
            calls="\n".join(f"    Describe{function.name}" for function in functions),
            procedures="\n".join(map(_describing, functions)),
        ),
        _CLASS: xlwings_class(literal(machine.portable_interpreter)),
    }
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def add_modules(file: ExcelFile, machine: Machine) -> None:
    for name, source in modules(machine).items():
        kind = VBAModuleKind.other if name == _CLASS else VBAModuleKind.standard
        file.vba_project().add_module(name, source, kind=kind)


def literal(text: str) -> str:
    """Return a VBA expression for the text, in ASCII, so that it reads the same in any code page.

    >>> print(literal('say "m³"'))
    "say ""m" & ChrW(179) & \"\"\"\"
    """
    pieces = []
    for plain, other in re.findall(r"([ -~]+)|(.)", text, flags=re.DOTALL):
        if plain:
            pieces.append('"' + plain.replace('"', '""') + '"')
        units = other.encode("utf-16-be", "surrogatepass")
        pieces += [f"ChrW({int.from_bytes(units[at : at + 2])})" for at in range(0, len(units), 2)]
    lines = [
        " & ".join(pieces[at : at + _PIECES_IN_A_LINE]) for at in range(0, len(pieces), _PIECES_IN_A_LINE)
    ]
    return " & _\n        ".join(lines) or '""'


def _button_code() -> str:
    """Return a macro for each button on a sheet, and the kinds of file that each Save As dialog offers."""
    macros = [
        f'\nSub {control.macro}()\n    Press "{control.action}"\nEnd Sub\n'
        for control in controls.ALL
        if control.macro
    ]
    kinds = [
        f'    If verb = "{control.action}" Then FileKinds = {literal(_file_filter(control))}\n'
        for control in controls.ALL
        if control.saves
    ]
    header = "\nPrivate Function FileKinds(ByVal verb As String) As String\n"
    return "".join([*macros, header, *kinds, "End Function\n"])


def _file_filter(control: controls.Control) -> str:
    return ",".join(f"{name} (*{suffix}),*{suffix}" for name, suffix in control.saves)


def _wrapper(function: Function) -> str:
    arguments = signature_of(function).arguments
    declared = ", ".join(each.name if each.required else f"Optional {each.name}" for each in arguments)
    passed = ", ".join(each.name for each in arguments)
    call = f'{function.name} = SpillriskFormula("{function.name}", Array({passed}))'
    return f"Function {function.name}({declared})\n    {call}\nEnd Function\n"


def _describing(function: Function) -> str:
    signature = signature_of(function)
    lines = [f"Dim helps(1 To {len(signature.arguments)}) As String"]
    lines += [f"helps({at}) = {_short(_help_of(each))}" for at, each in enumerate(signature.arguments, 1)]
    lines.append(f'Describe "{function.name}", {_short(signature.summary)}, helps')
    return f"Private Sub Describe{function.name}()\n    " + "\n    ".join(lines) + "\nEnd Sub\n"


def _help_of(argument: Argument) -> str:
    if argument.required:
        return argument.help
    default = argument.written_default
    return f"Optional{'' if default is None else f', {default} if left out'}. {argument.help}"


def _short(text: str) -> str:
    return literal(text if len(text) <= _LONGEST_HELP else text[: _LONGEST_HELP - 3] + "...")
