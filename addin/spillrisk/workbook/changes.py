"""What the user asks to change in a workbook before it is run. It needs no pandas: see `files`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from spillrisk.errors import InputError, not_a_choice
from spillrisk.tables.options import ReadOptions

if TYPE_CHECKING:
    from spillrisk.study.spec import Study


@dataclass(frozen=True)
class Changes:
    settings: Mapping[str, object] = field(default_factory=dict)
    """As they would be typed."""
    files: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    """By table name: the files whose rows replace the table's."""
    options: ReadOptions = field(default_factory=ReadOptions)
    accepted: Mapping[str, str] = field(default_factory=dict)
    """The reason for accepting each of some blockers, by name."""

    @property
    def paths(self) -> list[Path]:
        return [path for paths in self.files.values() for path in paths]

    @property
    def needs_a_study(self) -> bool:
        return bool(self.settings or self.files or self.accepted or self.options.words)

    def check(self, study: "Study") -> None:
        from spillrisk.tables.reader import check_options
        from spillrisk.tables.words import WORDS

        for what, given, known in (
            ("--set", self.settings, [setting.name for setting in study.settings]),
            (f"A table of the {study.name} study", self.files, [table.name for table in study.input_tables]),
        ):
            for name in given:
                if name not in known:
                    raise not_a_choice(what, name, known)
        for name, reason in self.accepted.items():
            if not reason.strip():
                raise InputError(f'--accept {name}: give your reason too, as in --accept {name}="REASON".')
        if self.options.words and not study.is_given(WORDS):
            raise InputError(
                f"--map: the {study.name} study uses the name {WORDS.name} itself. Edit your file."
            )
        check_options(self.options, study.input_tables)
