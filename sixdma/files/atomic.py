"""Write a file whole or not at all."""

import contextlib
import errno
import os
import uuid
from pathlib import Path


def write_atomically(file: str | os.PathLike[str], data: bytes) -> None:
    """Replace `file` by `data`. A failure, even a kill, leaves what was there before."""
    target = Path(os.path.realpath(file))  # a link is followed, not replaced
    partial = target.parent / f".{uuid.uuid4().hex}.partial"
    try:
        if os.path.exists(file) and not os.path.isfile(file):  # a pipe or a device stays one
            Path(file).write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        cause = error.strerror
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause = "the disk is full. Finished work is kept: make room, and run this again"
        raise OSError(error.errno, f"Cannot write {file}: {cause}.") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
