"""Write docs/functions.md from the functions' own signatures and docstrings."""

from pathlib import Path

from spillrisk.functions.dispatch import evaluate
from spillrisk.functions.signature import PICK, signature_of
from spillrisk.registry import registry

PAGE = Path(__file__).parents[1] / "docs" / "functions.md"
INTRODUCTION = """# Functions

`python tasks.py docs` writes this page from the code. Each function is a worksheet formula, a command
(`spillrisk call NAME ARG=VALUE`) and a Python call (`spillrisk.call("NAME", arg=value)`), and returns a
table. [Formulas](formulas.md) explains ranges, units, errors and `pick`, which every function takes.
"""


def entry(function):
    signature = signature_of(function)
    arguments = [f"- `{each.name}`: {each.explanation}" for each in signature.arguments if each is not PICK]
    columns = ", ".join(f"`{name}`" for name in evaluate(function, function.example))
    parts = [
        f"### {function.name}",
        f"`{signature.usage(function.name)}`",
        signature.summary,
        signature.details,
    ]
    return "\n\n".join(filter(None, [*parts, "\n".join(arguments), f"Columns: {columns}."]))


def page():
    sections = [INTRODUCTION.strip()]
    for plugin, version in registry().versions.items():
        names = registry().functions.names(plugin)
        if names and version.startswith("spillrisk "):
            sections += [
                f"## {plugin.title()}",
                *(entry(registry().functions.get(name, "")) for name in names),
            ]
    return "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
