"""Who may read a file that we write: whoever could read the one that it replaces, and its sources."""

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":

    def inherit(new: Path, old: Path) -> Iterator[str]:
        """Give a new file the owner and permissions of the old. Yield each that could not be kept."""
        import pywintypes
        import win32security as security

        for what, part in (
            ("permissions", security.DACL_SECURITY_INFORMATION),
            ("owner", security.OWNER_SECURITY_INFORMATION),
            ("group", security.GROUP_SECURITY_INFORMATION),
        ):
            try:
                if _described(new, part) != _described(old, part):
                    security.SetFileSecurity(str(new), part, security.GetFileSecurity(str(old), part))
            except pywintypes.error:
                yield what

    def restrict(new: Path, sources: Sequence[Path]) -> Iterator[str]:
        """Keep a file as private as its sources. Yield the name of each for which that failed.

        A source that only has its folder's permissions passes none on.
        """
        import pywintypes
        import win32security as security

        part, copied = security.DACL_SECURITY_INFORMATION, set()
        for source in sources:
            try:
                rules = security.GetFileSecurity(str(source), part)
                if not rules.GetSecurityDescriptorControl()[0] & security.SE_DACL_PROTECTED:
                    continue
                if not copied:
                    security.SetFileSecurity(str(new), part, rules)
                    copied.add(_described(source, part))
                elif _described(source, part) not in copied:
                    yield source.name
            except pywintypes.error:
                yield source.name

    def _described(path: Path, part: int) -> str:
        import pywintypes
        import win32security as security

        try:
            rules = security.GetFileSecurity(str(path), part)
        except pywintypes.error:
            return ""  # A memory stick has no permissions.
        return str(security.ConvertSecurityDescriptorToStringSecurityDescriptor(rules, 1, part))

else:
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
