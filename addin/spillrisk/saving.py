"""Files on disk, with errors that say what to do. A file is replaced all at once, or not at all."""

import errno
import math
import os
import shutil
import uuid
from pathlib import Path

from spillrisk.errors import InputError, check_limit


def read_file(path: Path, most_bytes: float = math.inf, advice: str = "") -> bytes:
    """Return a file's bytes. One that has too many is refused unread, with the `advice`."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    try:
        check_limit(f"{path.name}: bytes", path.stat().st_size, most_bytes, advice)
        with path.open("rb") as file:
            data = file.read(-1 if math.isinf(most_bytes) else int(most_bytes) + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Close it in other programs.") from None
    check_limit(f"{path.name}: bytes", len(data), most_bytes, advice)  # A pipe has no size to ask for.
    return data


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} cannot be made: {error.strerror}.") from None


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name, or give --overwrite.")


def refuse_open(path: Path) -> None:
    """An open workbook would be saved over what we write, even where the system does not lock it."""
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(marker).exists():
            raise InputError(
                f"{path} is open in Excel or LibreOffice, and was left as it is. Close it and try again. "
                f"If it is not open, delete the hidden file {marker} beside it."
            )


def replace_file(path: Path, data: bytes, read_as: bytes | None = None) -> None:
    """Write beside the file, then swap. With `read_as`, only if the file still holds those bytes."""
    target = path.resolve()
    refuse_open(target)
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path} is read-only, and was left as it is. Write to another file.")
    beside = target.with_name(f".spillrisk-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with beside.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if read_as is not None and (not target.exists() or target.read_bytes() != read_as):
            raise InputError(f"{path} changed during the run, so nothing was written. Run it again.")
        if target.is_file():
            shutil.copymode(target, beside)
        beside.replace(target)
    except OSError as error:
        raise InputError(f"{path} could not be written, and nothing was changed: {_cause(error)}") from None
    finally:
        if beside.exists():
            beside.unlink()


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space and try again."
    if isinstance(error, PermissionError):
        return "it is open in another program, or its folder is read-only. Close it and try again."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist."
    return f"{error.strerror}."
