"""Build the add-in, and put it where Excel finds it."""

import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from lxml.builder import ElementMaker
from pyopenvba import ExcelFile

from spillrisk.errors import InputError
from spillrisk.excel import controls
from spillrisk.excel.machine import STORE_PYTHON, Machine
from spillrisk.excel.macros import vba
from spillrisk.excel.macros.xlwings_vba import xlwings_file
from spillrisk.registry import registry
from spillrisk.saving import replace_file
from spillrisk.workbook.names import TOUR
from spillrisk.xlsx.package import Element, Package

_CUSTOM_UI = "http://schemas.microsoft.com/office/2006/01/customui"
_RIBBON_RELATION = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
RIBBON_PART = "customUI/customUI.xml"
_PROPERTIES = b"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<coreProperties xmlns="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"
 xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>spillrisk</dc:title></coreProperties>"""


def build(machine: Machine) -> bytes:
    """Return an .xlam with the functions and studies of the installed plugins."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "new.xlam")
        with ExcelFile.create_new(path) as file:
            file.vba_project().delete_module("Module1")
            vba.add_modules(file, machine)
            file.save()
        package = Package(path.read_bytes(), path.name)
    package.write("docProps/core.xml", _PROPERTIES)
    package.write(RIBBON_PART, _ribbon())
    package.relate("", _RIBBON_RELATION, RIBBON_PART)
    return package.to_bytes()


def _ribbon() -> Element:
    make = ElementMaker(namespace=_CUSTOM_UI, nsmap={None: _CUSTOM_UI})

    def button(name: str, label: str, action: str, tip: str, **looks: str) -> Element:
        words = {"id": name, "tag": action, "label": label[:1024], "supertip": (tip or label)[:1024]}
        return make.button(words, onAction="Spillrisk.SpillriskRibbon", **looks)

    def studies() -> Iterator[Element]:
        templates = [(study.name, study.title, study.description) for study in registry().studies]
        templates.append((TOUR, "Tour of the formulas", "A working example of each worksheet function."))
        for number, (name, title, description) in enumerate(templates):
            yield button(f"spillrisk_new_{number}", title, f"new {name}", description)

    def large(control: controls.Control) -> Element:
        name = f"spillrisk_{control.action.replace(' ', '_')}"
        looks = {"imageMso": control.icon, "size": "large"}
        if control is controls.NEW:
            return make.menu(*studies(), id=name, label=control.label, supertip=control.tip, **looks)
        return button(name, control.label, control.action, control.tip, **looks)

    tab = make.tab(id="spillrisk_tab", label="spillrisk")
    for number, (label, group) in enumerate(controls.RIBBON.items()):
        tab.append(make.group(*map(large, group), id=f"spillrisk_group_{number}", label=label))
    return make.customUI(make.ribbon(make.tabs(tab)))


def installation(machine: Machine) -> dict[Path, bytes]:
    """Return the files that Excel needs on this machine."""
    key = "INTERPRETER_WIN" if machine.is_windows else "INTERPRETER_MAC"
    settings = f'"{key}","{machine.portable_interpreter}"' + ("\r\n" if machine.is_windows else "\n")
    if not settings.isascii():
        raise InputError(
            f"Excel cannot be relied on to read the path {machine.interpreter}. Install spillrisk in a "
            "folder whose name has no accents or other special letters. Your home folder's own name may."
        )
    needed = {machine.addin: build(machine), machine.settings: settings.encode("ascii")}
    if machine.is_mac:
        script = f"xlwings-{version('xlwings')}.applescript"
        needed[machine.scripts / script] = xlwings_file(script).read_bytes()
    return needed


def install(machine: Machine) -> list[Path]:
    """Write the add-in and its settings, and return their paths."""
    if not (machine.is_windows or machine.is_mac):
        raise InputError("Excel runs on Windows and macOS only. Here, 'spillrisk run' computes a workbook.")
    if machine.has_store_python:  # Windows would put its files in a private copy of AppData.
        raise InputError(STORE_PYTHON)
    if machine.is_mac and not machine.settings.parent.is_dir():
        raise InputError("Excel has not been started on this Mac yet. Start it once, quit it, and try again.")
    needed = installation(machine)
    for path, data in needed.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path.parent} could not be made: {error.strerror}.") from None
        replace_file(path, data)
    return list(needed)
