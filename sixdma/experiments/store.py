"""The cache of a sweep: its finished chunks, on disk.

A chunk is the file KEY/START-STOP.chunk: a SHA-256 sum, then the little-endian doubles of draws
START to STOP − 1. The sum covers the file's name too, so a misplaced chunk counts as damaged.
"""

import hashlib
import re
from pathlib import Path

import numpy as np

from sixdma.files.atomic import write_atomically
from sixdma.model.arrays import Floats


def _chunk_file(folder: Path, draws: range) -> Path:
    """Where a chunk of the point in `folder` is kept."""
    return folder / f"{draws.start}-{draws.stop}.chunk"


def _checksum(file: Path, payload: bytes) -> bytes:
    """The 32 bytes that open a chunk."""
    return hashlib.sha256(f"{file.parent.name}/{file.name}".encode() + payload).digest()


def save(folder: Path, draws: range, rows: Floats) -> None:
    """Keep these draws' rows. The checksum finds damage, so this does not wait for the disk."""
    file, payload = _chunk_file(folder, draws), rows.astype("<f8").tobytes()
    write_atomically(file, _checksum(file, payload) + payload, durable=False)


def discard(folder: Path) -> None:
    """Delete all chunks in a folder and below it."""
    for file in list(folder.rglob("*.chunk")):
        file.unlink(missing_ok=True)


def load(folder: Path, rows: Floats) -> list[range]:
    """Copy every undamaged chunk into `rows` (draws, width). Returns the draws of each."""
    loaded = []
    for file in folder.glob("*.chunk"):
        name = re.fullmatch(r"([0-9]+)-([0-9]+)", file.stem)
        if not name or int(name[1]) >= len(rows):
            continue
        start, stop = int(name[1]), int(name[2])
        try:
            with file.open("rb") as stream:
                saved_checksum = stream.read(32)
                payload = stream.read((stop - start) * rows[0].nbytes)
        except OSError:
            continue
        if saved_checksum == _checksum(file, payload):
            found = np.frombuffer(payload, "<f8").reshape(-1, rows.shape[1])[: len(rows) - start]
            rows[start : start + len(found)] = found
            loaded.append(range(start, start + len(found)))
    return loaded
