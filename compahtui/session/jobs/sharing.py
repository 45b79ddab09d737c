"""Passing values between processes, with large matrices mapped instead of copied.

The memory belongs to files without a name, or on Windows to the paging file, so nothing is left behind
however a process ends.
"""

import io
import mmap
import os
import pickle
import sys
import tempfile
import weakref
from multiprocessing import reduction
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from compahtui.core.numerics.arrays import Floats

_SMALLEST_SHARED = 1 << 19
"""Each shared block holds files open, so smaller ones (under 4 MB) are copied."""


Descriptor = int | tuple[str, int]
"""An open file; on Windows, the name of a mapping and its size."""


class _Block(mmap.mmap):
    descriptor: Descriptor


def _mapped(descriptor: Descriptor) -> Floats:
    if isinstance(descriptor, int):
        block = _Block(descriptor, 0)
        weakref.finalize(block, os.close, descriptor)
    else:
        name, size = descriptor
        block = _Block(-1, size, name)  # type: ignore[arg-type, unused-ignore]
    block.descriptor = descriptor
    return np.ndarray((len(block) // 8,), np.float64, buffer=block)


def allocate(count: int) -> Floats:
    """An array that `send` passes on without a copy."""
    if count < _SMALLEST_SHARED:
        return np.empty(count)
    if sys.platform == "win32":
        try:
            return _mapped((f"compahtui-{os.urandom(16).hex()}", count * 8))
        except OSError:
            raise MemoryError from None
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("matrix")
    else:
        with tempfile.TemporaryFile() as file:
            descriptor = os.dup(file.fileno())
    os.ftruncate(descriptor, count * 8)
    return _mapped(descriptor)


def block_of(array: object) -> _Block | None:
    """The shared memory that an array is the whole of, if any."""
    if not isinstance(array, np.ndarray) or array.ndim != 1 or not array.flags.c_contiguous:
        return None
    base = array.base
    while isinstance(base, np.ndarray):
        base = base.base
    return base if isinstance(base, _Block) and array.nbytes == len(base) else None


class _Packer(pickle.Pickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self.descriptors: list[Descriptor] = []

    def persistent_id(self, value: object) -> int | None:
        if (block := block_of(value)) is None:
            return None
        if block.descriptor not in self.descriptors:
            self.descriptors.append(block.descriptor)
        return self.descriptors.index(block.descriptor)


class _Unpacker(pickle.Unpickler):
    arrays: list[Floats]

    def persistent_load(self, position: int) -> Floats:
        return self.arrays[position]


def send(connection: Connection, value: object) -> None:
    stream = io.BytesIO()
    packer = _Packer(stream)
    packer.dump(value)
    connection.send(len(packer.descriptors))
    for descriptor in packer.descriptors:
        if isinstance(descriptor, int):
            reduction.send_handle(connection, descriptor, 0)
        else:
            # A name that no process holds would open as zeros. So the value follows only once it is open.
            connection.send(descriptor)
            connection.recv()
    connection.send_bytes(stream.getbuffer())


def _received_array(connection: Connection) -> Floats:
    if sys.platform != "win32":
        return _mapped(reduction.recv_handle(connection))
    array = _mapped(connection.recv())
    connection.send("open")
    return array


def receive(connection: Connection) -> Any:
    """Only ever what our own other process sent: no pickle is read from a file."""
    arrays = [_received_array(connection) for _ in range(connection.recv())]
    unpacker = _Unpacker(io.BytesIO(connection.recv_bytes()))
    unpacker.arrays = arrays
    return unpacker.load()
