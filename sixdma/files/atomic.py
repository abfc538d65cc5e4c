"""Write a file whole or not at all."""

import contextlib
import errno
import os
import re
import stat
import sys
import uuid
from pathlib import Path


def write_atomically(file: str | os.PathLike[str], data: bytes, durable: bool = True) -> None:
    """Replace `file` by `data`. A failure, even a kill, leaves what was there before.

    A file keeps its permissions, and a read-only one is refused. An open stream, such as
    /dev/stdout, is appended to. Unless it is `durable`, a power cut may damage the new file.
    """
    target = Path(os.path.realpath(file))  # a link is followed, not replaced
    partial = target.parent / f".{uuid.uuid4().hex}.partial"
    try:
        if (opened := _open_stream(Path(file))) is not None:
            for printed in filter(None, (sys.stdout, sys.stderr)):
                printed.flush()
            with open(opened, "ab", closefd=isinstance(opened, Path)) as stream:
                stream.write(data)
            return
        old = os.stat(file) if os.path.exists(file) else None
        if old and not stat.S_ISREG(old.st_mode):  # a pipe or a device is written to, not replaced
            Path(file).write_bytes(data)
            return
        if old and not (old.st_mode & 0o222 and os.access(file, os.W_OK)):  # os.access allows root
            raise OSError(errno.EACCES, "it is read-only. Make it writable, or name another file")
        target.parent.mkdir(parents=True, exist_ok=True)
        mode = stat.S_IMODE(old.st_mode) if old else 0o666
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            if old:
                for owner in (-1, old.st_uid):  # only root may give it away; Windows has no chown
                    with contextlib.suppress(OSError, AttributeError):
                        os.chown(partial, owner, old.st_gid)
                with contextlib.suppress(OSError):  # not every file system has modes
                    partial.chmod(mode)  # restores the bits that the umask removed
            stream.write(data)
            if durable:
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


def _open_stream(path: Path) -> int | Path | None:
    """The descriptor that `path` or its links name: a number if it is this process's."""
    for _ in range(40):  # the most links that Linux follows
        path = Path(os.path.realpath(path.parent), path.name)
        if found := re.fullmatch(r"(/dev|/proc/\d+)(?:/task/\d+)?/fd/([0-9]{1,9})", str(path)):
            this_process = found[1] in ("/dev", os.path.realpath("/proc/self"))
            return int(found[2]) if this_process else path
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None
