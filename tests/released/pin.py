"""Describe what a release offers to programs and formulas.

To pin a release, install its commit and run `python tests/released/pin.py tests/released/COMMIT.json`.
A pin is never made again.
"""

import ast
import dataclasses
import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import click

PACKAGES = ("spillrisk", "spillrisk_plugins", "spillrisk_templates")
# Names that had moved, and that the first release kept in their old module by importing them.
KEPT_BY_IMPORT = {
    "spillrisk.tables.cells": ["CellError"],
    "spillrisk.workbook.inputs": ["Changes"],
    "spillrisk_plugins.risk.places": ["row_name"],
    "spillrisk_plugins.sizes.models": ["SAME_SIZE"],
}
PLAIN = (type(None), bool, int, float, str)


def parameters(function):
    """Return `name`, `name=default`, `*name` or `**name` for each, with `*` before the keyword-only ones."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(text.startswith("*") for text in found):
            found.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = repr(each.default) if isinstance(each.default, PLAIN) else "..."
        found.append(stars + each.name + ("" if each.default is each.empty else f"={default}"))
    return found


def signature(thing):
    """Return the parameters of one of our functions or classes, and None for anything else."""
    if not (inspect.isclass(thing) or inspect.isroutine(inspect.unwrap(thing))):
        return None
    try:
        return parameters(thing) if (thing.__module__ or "").startswith("spillrisk") else None
    except (ValueError, AttributeError):  # An exception takes what its built-in base takes.
        return None


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return [name for name in dict.fromkeys([*fields, *vars(kind)]) if not name.startswith("_")]


def defined_names(module):
    """The names that a module defines or forwards, but not those that it only imports for its own use."""
    names = list(getattr(module, "__all__", ()))
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names += [
                each.id for target in targets for each in ast.walk(target) if isinstance(each, ast.Name)
            ]
    if inspect.isfunction(forward := vars(module).get("__getattr__")):
        names += inspect.getclosurevars(forward).nonlocals.get("homes", ())
    names += KEPT_BY_IMPORT.get(module.__name__, ())
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def python_names():
    found = {}
    for package in map(import_module, PACKAGES):
        below = [each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
        for path in [package.__name__, *(path for path in below if "._" not in path)]:
            module, found[path] = import_module(path), None
            for name in defined_names(module):
                thing = getattr(module, name)
                found[f"{path}:{name}"] = signature(thing)
                if inspect.isclass(thing) and thing.__module__ == path:
                    for member in members(thing):
                        found[f"{path}:{name}.{member}"] = signature(getattr(thing, member, None))
    return found


def worksheet_functions():
    """Each function's arguments in the order that a formula gives them, and its example's columns."""
    import spillrisk
    from spillrisk.functions.signature import signature_of
    from spillrisk.registry import registry

    found = {}
    for function in registry().functions:
        found[f"{function.name} arguments"] = [each.name for each in signature_of(function).arguments]
        found[f"{function.name} columns"] = list(spillrisk.call(function.name, **function.example))
    return found


def commands(command=None, path="spillrisk"):
    command = command or import_module("spillrisk.cli.main").spillrisk
    found = {path: [word for parameter in command.params for word in parameter.opts]}
    for name, each in command.commands.items() if isinstance(command, click.Group) else ():
        found |= commands(each, f"{path} {name}")
    return found


def catalogues():
    """What each hook offers, and the settings and columns of each study."""
    from spillrisk.registry import registry

    found = {hook: catalogue.names() for hook, catalogue in registry().catalogues().items()}
    for study in registry().studies:
        found[f"{study.name} settings"] = [setting.name for setting in study.settings]
        for table in study.input_tables:
            found[f"{study.name} table {table.name}"] = [field.name for field in table.fields]
        for result in study.results:
            found[f"{study.name} result {result.name}"] = [column.name for column in result.columns]
    return found


PARTS = {"python": python_names, "functions": worksheet_functions, "commands": commands, "hooks": catalogues}

if __name__ == "__main__":
    parts = []
    for part, describe in PARTS.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in describe().items())
        parts.append(f'"{part}": {{\n{rows}\n}}')
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")
