"""Read a function's arguments and help text from its own signature and docstring."""

import inspect
import re
import types
import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spillrisk import units
from spillrisk.functions.names import check_function_name, check_vba_name
from spillrisk.hookspecs import Function

REQUIRED = inspect.Parameter.empty
RANGE_KINDS = ("numbers", "numbers or blanks", "dates", "flags")
_PLAIN_KINDS: dict[object, str] = {
    float: "number",
    int: "integer",
    str: "text",
    bool: "flag",
    pd.DataFrame: "table",
}


@dataclass(frozen=True)
class Argument:
    name: str
    kind: str
    """number, integer, text or flag for one value; one of RANGE_KINDS for a range; or table."""
    default: object
    help: str

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def unit(self) -> str | None:
        return units.of_name(self.name)

    @property
    def written_default(self) -> str | None:
        """As it would be typed in a formula."""
        if self.required or self.default is None:
            return None
        return str(self.default).upper() if isinstance(self.default, bool) else str(self.default)

    @property
    def explanation(self) -> str:
        """The help text, with the default."""
        default = self.written_default
        return self.help if default is None else f"{self.help} Default: {default}.".strip()


PICK = Argument("pick", "text", None, "A column's name, to get only that column, with no header.")


@dataclass(frozen=True)
class Signature:
    summary: str
    details: str
    """The rest of the docstring, without its arguments and doctests."""
    arguments: tuple[Argument, ...]
    """In the order of a formula: the ordinary arguments, `pick`, then the keyword-only ones."""

    def usage(self, name: str) -> str:
        """Return the call as Excel shows it, with optional arguments in brackets."""
        names = [each.name if each.required else f"[{each.name}]" for each in self.arguments]
        return f"{name}({', '.join(names)})"


def signature_of(function: Function) -> Signature:
    """Describe a function. Raises ValueError if it could not be a worksheet function."""
    return _describe(function.name, function.compute)


@cache
def _describe(name: str, compute: Callable[..., object]) -> Signature:
    check_function_name(name)
    summary, details, helps = _parse_docstring(inspect.getdoc(compute) or name)
    hints = typing.get_type_hints(compute, include_extras=True)
    before_pick: list[Argument] = []
    after_pick: list[Argument] = []
    taken = {name.lower(), PICK.name}
    for parameter in inspect.signature(compute).parameters.values():
        check_vba_name(parameter.name)
        if parameter.name.lower() in taken:
            raise ValueError(f"{name} cannot have an argument named {parameter.name!r}: the name is in use")
        taken.add(parameter.name.lower())
        kind = _kind_of(hints.get(parameter.name))
        if kind is None or parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            raise ValueError(
                f"{name}: {parameter.name!r} must be an ordinary argument, annotated with float, int, str, "
                "bool or an array type from spillrisk.plugin"
            )
        argument = Argument(parameter.name, kind, parameter.default, helps.get(parameter.name, ""))
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            before_pick.append(argument)
        elif argument.required:
            raise ValueError(f"{name}: {parameter.name!r} comes after pick, so it needs a default")
        else:
            after_pick.append(argument)
    return Signature(summary, details, (*before_pick, PICK, *after_pick))


def _kind_of(hint: object) -> str | None:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        return parts[1] if parts[1] in (*RANGE_KINDS, "table") else _kind_of(parts[0])
    if hint in (ArrayLike, ArrayLike | None, np.ndarray) or origin is np.ndarray:
        return "numbers"
    if origin in (list, Sequence) and parts[0] in (float, int):
        return "numbers"
    if origin is typing.Literal:
        return _kind_of(type(parts[0]))
    if origin in (typing.Union, types.UnionType):
        kinds = {_kind_of(part) for part in parts if part is not types.NoneType}
        return kinds.pop() if len(kinds) == 1 else None
    return _PLAIN_KINDS.get(hint)


def _parse_docstring(text: str) -> tuple[str, str, dict[str, str]]:
    summary, *paragraphs = re.split(r"\n\s*\n", text.strip())
    helps: dict[str, str] = {}
    details = []
    for paragraph in paragraphs:
        if paragraph.startswith("Args:"):
            entries = re.split(r"^    (\w+):", paragraph, flags=re.MULTILINE)[1:]
            for name, words in zip(entries[::2], entries[1::2], strict=True):
                helps[name] = " ".join(words.split())
        elif not paragraph.lstrip().startswith((">>>", "Example")):
            details.append(paragraph)
    return " ".join(summary.split()), "\n\n".join(details), helps
