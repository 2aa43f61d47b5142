"""Keep two runs from writing one file. The system frees the lock of a run that is killed."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from spillrisk.errors import InputError

_held: ContextVar[frozenset[Path]] = ContextVar("locks", default=frozenset())


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the right to write a file, which need not exist yet. Whoever holds it may ask again."""
    target = Path(os.path.realpath(path))
    if target in _held.get():
        yield
        return
    # The workbook itself cannot carry the lock, because saving swaps it for another file.
    name = hashlib.sha256(os.fsencode(target.name.casefold())).hexdigest()[:12]
    marker = target.with_name(f".spillrisk-{name}.lock") if target.name else target
    try:
        descriptor = _acquire(marker)
    except (BlockingIOError, FileExistsError):
        raise InputError(
            f"{path} is being written by another run, so this one changed nothing. Try again when it ends."
        ) from None
    except OSError:
        descriptor = None  # Some drives have no locks. Any other fault shows when the file is written.
    token = _held.set(_held.get() | {target})
    try:
        yield
    finally:
        _held.reset(token)
        if descriptor is not None:
            _release(marker, descriptor)


if sys.platform == "win32":

    def _acquire(marker: Path) -> int:
        with suppress(OSError):
            marker.unlink()  # One left by a power cut. Windows refuses while a run holds it.
        return os.open(marker, os.O_CREAT | os.O_EXCL | os.O_RDWR)

    def _release(marker: Path, descriptor: int) -> None:
        os.close(descriptor)  # First, because Windows deletes no file that is open.
        with suppress(OSError):
            marker.unlink()

else:
    import fcntl

    def _acquire(marker: Path) -> int:
        descriptor = os.open(marker, os.O_CREAT | os.O_RDONLY | os.O_NOFOLLOW, 0o644)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.fstat(descriptor).st_nlink:  # The last holder has just deleted it.
                raise BlockingIOError
        except OSError:
            os.close(descriptor)
            raise
        return descriptor

    def _release(marker: Path, descriptor: int) -> None:
        with suppress(OSError):
            marker.unlink()  # First, so that it is never the marker of the next holder.
        os.close(descriptor)
