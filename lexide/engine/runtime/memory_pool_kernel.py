# mypy: ignore-errors
"""Large blocks of memory that are used again. Fresh pages can cost more than writing a graph to them."""

import mmap
from collections import deque

import cython
from cython.cimports.cpython.buffer import PyBuffer_FillInfo

_LEAST_BYTES = 1 << 19
_MOST_BLOCKS = 4  # those of one lexicon's graph


class MemoryPool:
    """A block comes back by itself when the last view of it has gone."""

    def __init__(self) -> None:
        self._free = deque(maxlen=_MOST_BLOCKS)

    def take(self, size: int) -> memoryview:
        """The bytes may hold anything."""
        if size < _LEAST_BYTES:
            return memoryview(bytearray(size))
        block = min((each for each in list(self._free) if size <= len(each) < 2 * size), key=len, default=None)
        try:
            self._free.remove(block)
        except ValueError:
            block = _new_block(size + size // 8)
        return memoryview(_Loan(block, self._free))[:size]


def _new_block(size: int) -> mmap.mmap:
    try:
        return mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError:
        raise MemoryError from None


@cython.no_gc
@cython.cclass
class _Loan:
    """Hidden from the cycle collector, which would finalise it while other garbage can still read the block."""

    block: object
    data: cython.uchar[::1]
    free: object

    def __init__(self, block: mmap.mmap, free: deque) -> None:
        self.block, self.data, self.free = block, block, free

    def __getbuffer__(self, buffer: cython.pointer[cython.Py_buffer], flags: cython.int):  # noqa: ANN204
        PyBuffer_FillInfo(buffer, self, cython.address(self.data[0]), self.data.shape[0], False, flags)

    def __del__(self) -> None:
        self.free.append(self.block)
