"""Write a file whole or not at all."""

import contextlib
import errno
import os
import uuid
from pathlib import Path


def write_atomically(file: str | os.PathLike[str], data: bytes) -> None:
    """Replace `file` by `data`. A failure, even a kill, leaves what was there before."""
    file = Path(file)
    partial = file.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(file)
    except OSError as error:
        cause = error.strerror
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause = "the disk is full. Finished work is kept: make room, and run this again"
        raise OSError(error.errno, f"Cannot write {file}: {cause}.") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
