"""The `{placeholders}` in a study's titles and labels."""

import re
import string
from collections.abc import Mapping
from typing import Any

from spillrisk.tables.values import cells


class Filler(string.Formatter):
    def __init__(self, values: Mapping[str, object]) -> None:
        self._values = values

    def __call__(self, template: str) -> str:
        return self.vformat(template, (), self._values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if cells.is_blank(value):
            return ""
        return format(value, format_spec) if format_spec else cells.to_text(value)


def has_placeholder(template: str) -> bool:
    return "{" in template


def pattern_of(template: str) -> re.Pattern[str]:
    """Return a pattern that matches the template however it was filled."""
    return re.compile(".*".join(map(re.escape, re.split(r"\{[^{}]*\}", template))))
