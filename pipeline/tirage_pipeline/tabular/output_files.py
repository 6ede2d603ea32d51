"""Write a file whole or not at all."""

import errno
import itertools
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tirage_schemas.errors import InputError

PathLike = str | os.PathLike[str]

_REMEDIES = {
    errno.EACCES: "permission is denied. Choose another folder, or close the file if it is open.",
    errno.EPERM: "permission is denied. Choose another folder.",
    errno.EROFS: "its file system is read-only. Choose another folder.",
    errno.ENOSPC: "the disk is full. Free some space, or choose another disk.",
    errno.EDQUOT: "the disk quota is used up. Free some space, or choose another disk.",
    errno.EFBIG: "it is larger than a file may be there. Choose another disk.",
    errno.ENAMETOOLONG: "its name is too long.",
}


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield an empty temporary file, with the same ending, that replaces `path` on success.

    Enter it before slow work: a target that cannot be written is refused at once.
    """
    with write_faults(path):
        target = _checked_target(Path(path).expanduser())
        temporary = target.with_name(f".tirage-{secrets.token_hex(6)}{Path(path).suffix}")
        temporary.touch(exist_ok=False)
        try:
            if target.exists():
                # A list of addresses that its owner made private stays so.
                temporary.chmod(target.stat().st_mode & 0o777 | 0o600)
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            temporary.replace(target)
        finally:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield a name that no file had: `path`, else NAME-2, NAME-3 and so on. Failure frees it."""
    with write_faults(path):
        for number in itertools.count(1):
            claimed = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
            with suppress(FileExistsError):
                claimed.touch(exist_ok=False)
                break
    try:
        yield claimed
    except BaseException:
        claimed.unlink(missing_ok=True)
        raise


@contextmanager
def write_faults(path: PathLike) -> Iterator[None]:
    """Tell the faults of writing that a user can mend as such."""
    try:
        yield
    except OSError as error:
        if error.errno not in _REMEDIES:
            raise
        raise InputError(f"{path} was not written: {_REMEDIES[error.errno]}") from None


def _checked_target(path: Path) -> Path:
    target = Path(os.path.realpath(path))  # A link stays a link, to the new file.
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if target.exists() and not target.is_file():
        raise InputError(f"{path} is not an ordinary file. Name a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"{path} was not written: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path} was not written: it is read-only. Choose another name.")
    return target
