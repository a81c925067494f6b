"""The bytes of a file or of standard input, unpacked and within the size limit."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import BinaryIO, TypeAlias

from .._runtime import TooLargeError
from .compression import PIECE_BYTES, compression_of, unpacking

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 128 * 2**20
_MAX_LARGE_BYTES = 2**30
# Real tables shrink less than this, and files that are made to exhaust memory far more.
_MAX_RATIO = 20


def require_bytes(size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise TooLargeError(f"It holds more than the limit of {limit >> 20} MiB, unzipped.")


def opened(path: PathLike) -> AbstractContextManager[BinaryIO]:
    """Open `path`, or standard input if it is "-"."""
    if path == "-":
        return nullcontext(sys.stdin.buffer)
    try:
        return Path(path).open("rb")
    except PermissionError:
        # That is all that Windows says of a folder.
        if os.path.isdir(path):  # noqa: PTH112
            code = errno.EISDIR
            raise IsADirectoryError(code, os.strerror(code), os.fspath(path)) from None
        raise


def read_bytes(path: PathLike, large: bool = False) -> bytes:
    """Read and unpack a file. `large` raises the limit, for readers that need little memory."""
    limit = _MAX_LARGE_BYTES if large else MAX_BYTES
    with opened(path) as file:
        if path != "-":
            require_bytes(os.fstat(file.fileno()).st_size, limit)
        data = _joined(iter(lambda: file.read(PIECE_BYTES), b""), limit)
    return unpacked(data, large)


def unpacked(data: bytes, large: bool = False) -> bytes:
    """Undo gzip, bzip2 or xz, and leave anything else as it is."""
    limit = min(max(MAX_BYTES, _MAX_RATIO * len(data)), _MAX_LARGE_BYTES) if large else MAX_BYTES
    require_bytes(len(data), limit)
    name = compression_of(data)
    return _joined(unpacking(name, [data]), limit) if name else data


def _joined(pieces: Iterable[bytes], limit: int) -> bytes:
    whole = io.BytesIO()
    for piece in pieces:
        require_bytes(whole.tell() + len(piece), limit)
        whole.write(piece)
    return whole.getvalue()
