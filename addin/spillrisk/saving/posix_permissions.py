"""A file's owner, group, mode and access list, on macOS and Linux."""

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

_ACCESS_LIST = "system.posix_acl_access"


def inherit(new: Path, old: Path) -> Iterator[str]:
    """Give a new file the owner, group and permissions of the old. Yield each that could not be kept."""
    wanted = old.stat()
    for owner, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
        with suppress(OSError):
            os.chown(new, owner, group)
    got, mode = new.stat(), stat.S_IMODE(wanted.st_mode)
    if got.st_uid != wanted.st_uid:
        yield "owner"
    if got.st_gid != wanted.st_gid:
        yield "group"
    try:
        new.chmod(mode)
        _copy_access_list(new, old)
        if got.st_gid != wanted.st_gid:
            new.chmod(_group_as_others(mode))
    except OSError:
        if stat.S_IMODE(new.stat().st_mode) != mode or _access_list(new) != _access_list(old):
            yield "permissions"


def restrict(new: Path, sources: Sequence[Path]) -> Iterator[str]:
    """Keep a file as private as its sources. Yield the name of each for which that failed."""
    for source in filter(Path.is_file, sources):
        theirs, ours = source.stat(), new.stat()
        allowed = stat.S_IMODE(theirs.st_mode)
        if allowed & stat.S_IROTH:
            continue
        if ours.st_gid != theirs.st_gid or _access_list(new) != _access_list(source):
            allowed = _group_as_others(allowed)
        try:
            new.chmod(stat.S_IMODE(ours.st_mode) & (allowed | stat.S_IRWXU))
        except OSError:
            yield source.name


def _group_as_others(mode: int) -> int:
    """The members of another group get no more than anybody."""
    return mode & ~stat.S_IRWXG | mode & (mode & stat.S_IRWXO) << 3


def _access_list(path: Path) -> bytes | None:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, _ACCESS_LIST)
    return None


def _copy_access_list(new: Path, old: Path) -> None:
    if sys.platform == "linux":
        if rules := _access_list(old):
            os.setxattr(new, _ACCESS_LIST, rules)
        elif _access_list(new):
            os.removexattr(new, _ACCESS_LIST)
