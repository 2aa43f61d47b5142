"""Files on disk, with errors that say what to do. A file is replaced all at once, or not at all."""

import errno
import math
import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from spillrisk import notes
from spillrisk.errors import InputError, check_limit, listing
from spillrisk.saving import permissions
from spillrisk.saving.locks import locked

__all__ = ["exists", "locked", "make_folder", "read_file", "refuse_existing", "refuse_open", "replace_file"]


def read_file(path: Path, most_bytes: float = math.inf, advice: str = "") -> bytes:
    """Return a file's bytes. One that has too many is refused unread, with the `advice`."""
    if os.path.isdir(path):  # noqa: PTH112  Path.is_dir raises in a folder that cannot be entered.
        raise InputError(f"{path} is a folder. Name a file in it.")
    try:
        check_limit(f"{path.name}: bytes", path.stat().st_size, most_bytes, advice)
        with path.open("rb") as file:
            data = file.read(-1 if math.isinf(most_bytes) else int(most_bytes) + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). "
            "Close it in other programs, and check that you may open it and its folder."
        ) from None
    check_limit(f"{path.name}: bytes", len(data), most_bytes, advice)  # A pipe has no size to ask for.
    return data


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} cannot be made: {error.strerror}.") from None


def exists(path: Path) -> bool:
    """As `Path.exists`, which raises in a folder that cannot be entered. Writing there says why."""
    return os.path.exists(path)  # noqa: PTH110


def refuse_existing(path: Path) -> None:
    if exists(path):
        raise InputError(f"{path} exists already. Choose another name, or give --overwrite.")


def refuse_open(path: Path) -> None:
    """An open workbook would be saved over what we write, even where the system does not lock it."""
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.name and exists(path) and exists(path.with_name(marker)):
            raise InputError(
                f"{path} is open in Excel or LibreOffice, and was left as it is. Close it and try again. "
                f"If it is not open, delete the hidden file {marker} beside it."
            )


def replace_file(path: Path, data: bytes, read_as: bytes | None = None, sources: Sequence[Path] = ()) -> None:
    """Write beside the file, then swap. With `read_as`, only if the file still holds those bytes.

    `sources` are the files that the data came from. The file is no more public than any of them.
    """
    target = Path(os.path.realpath(path))
    try:
        with locked(path):
            _refuse_unwritable(path, target)
            lost, exposed = _swap_in(path, target, data, read_as, sources)
    except OSError as error:
        raise InputError(f"{path} could not be written, and nothing was changed: {_cause(error)}") from None
    if lost:
        notes.warn(
            f"{path} was saved, but the system did not let it keep its {' and '.join(lost)}. "
            "Check that the right people can still open it."
        )
    if exposed:
        notes.warn(f"{path} may be open to more people than {listing(exposed)}. Check its permissions.")


def _refuse_unwritable(path: Path, target: Path) -> None:
    refuse_open(target)
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is a folder or a device, and was left as it is. Name a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only, and was left as it is. Write to another file.")


def _swap_in(
    path: Path, target: Path, data: bytes, read_as: bytes | None, sources: Sequence[Path]
) -> tuple[list[str], list[str]]:
    beside = target.with_name(f".spillrisk-{uuid.uuid4().hex[:12]}.tmp")
    others = [source for source in sources if Path(os.path.realpath(source)) != target]
    try:
        with beside.open("xb") as file:
            # Before the data, so that the leftover of a killed run is private too.
            lost = list(permissions.inherit(beside, target)) if target.exists() else []
            exposed = list(permissions.restrict(beside, others))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if read_as is not None and (not target.exists() or target.read_bytes() != read_as):
            raise InputError(f"{path} changed during the run, so nothing was written. Run it again.")
        beside.replace(target)
    finally:
        with suppress(OSError):
            beside.unlink()
    return lost, exposed


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space and try again."
    if isinstance(error, PermissionError):
        return "it is open in another program, or you may not write in its folder. Close it and try again."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist."
    return f"{error.strerror}."
