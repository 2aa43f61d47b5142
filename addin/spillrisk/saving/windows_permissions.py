"""A file's owner, group and access rules, on Windows."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING or sys.platform == "win32":
    import pywintypes
    import win32security as security

# The parts of a security descriptor.
_OWNER, _GROUP, _RULES = 1, 2, 4
_THIS_PROCESS = -1
# Everyone, Authenticated Users and Users.
_ANYBODY = {"S-1-1-0", "S-1-5-11", "S-1-5-32-545"}
_READ_DATA, _FULL_CONTROL = 0x1, 0x1F01FF


class _Rule(NamedTuple):
    allows: bool
    is_inherited: bool
    rights: int
    who: str


def inherit(new: Path, old: Path) -> Iterator[str]:
    """Give a new file the owner and permissions of the old. Yield each that could not be kept."""
    for what, part in (("permissions", _RULES), ("owner", _OWNER), ("group", _GROUP)):
        try:
            if (wanted := _described(old, part)) and _described(new, part) != wanted:
                security.SetFileSecurity(str(new), part, security.GetFileSecurity(str(old), part))
        except pywintypes.error:
            yield what


def _described(path: Path, part: int) -> str:
    try:
        descriptor = security.GetFileSecurity(str(path), part)
    except pywintypes.error:
        return ""  # A memory stick has no permissions.
    return str(security.ConvertSecurityDescriptorToStringSecurityDescriptor(descriptor, 1, part))


def restrict(new: Path, sources: Sequence[Path]) -> Iterator[str]:
    """Keep a file as private as its sources. Yield the name of each for which that failed.

    A source that only has its folder's permissions passes none on, as on other systems.
    """
    for source in filter(Path.is_file, sources):
        try:
            theirs = _rules_of(source) if _described(source, _RULES) else []
            if not all(rule.is_inherited for rule in theirs):
                _narrow(new, [rule for rule in theirs if rule.rights & _READ_DATA])
        except pywintypes.error:
            yield source.name


def _rules_of(path: Path) -> list[_Rule]:
    listed = security.GetFileSecurity(str(path), _RULES).GetSecurityDescriptorDacl()
    if listed is None:
        return [_Rule(True, True, _FULL_CONTROL, "S-1-1-0")]
    entries: list[Any] = [listed.GetAce(at) for at in range(listed.GetAceCount())]
    return [
        _Rule(
            kind == security.ACCESS_ALLOWED_ACE_TYPE,
            bool(flags & security.INHERITED_ACE),
            rights & 0xFFFFFFFF,  # pywin32 gives it with a sign.
            security.ConvertSidToStringSid(who),
        )
        for (kind, flags), rights, *_, who in entries
    ]


def _narrow(path: Path, reading: list[_Rule]) -> None:
    """Take away whoever these rules do not let read. Nobody is added but the user who writes the file."""
    readers = {rule.who for rule in reading if rule.allows}
    ours = _rules_of(path)
    kept = [rule for rule in ours if not rule.allows or readers & {rule.who, *_ANYBODY}]
    denied = [rule._replace(rights=_READ_DATA) for rule in reading if not rule.allows]
    if kept == ours and not denied:
        return
    # Windows heeds the first rule that fits, so denials go first. P keeps the folder's rules out.
    rules = sorted([*denied, *kept, _Rule(True, False, _FULL_CONTROL, _user())], key=lambda rule: rule.allows)
    text = "".join(f"({'A' if rule.allows else 'D'};;{rule.rights:#x};;;{rule.who})" for rule in rules)
    descriptor = security.ConvertStringSecurityDescriptorToSecurityDescriptor(f"D:P{text}", 1)
    security.SetFileSecurity(str(path), _RULES, descriptor)


def _user() -> str:
    token = security.OpenProcessToken(_THIS_PROCESS, security.TOKEN_QUERY)
    return str(security.ConvertSidToStringSid(security.GetTokenInformation(token, security.TokenUser)[0]))
