"""zstd's contexts. They are large, so no key or thread owns one: a process lends them out and keeps only some."""

import contextlib
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import zstandard

from ._process import PerProcess

MAX_IDLE_BYTES = 32 << 20  # for each of the two pools
_DICTIONARY_TABLES = 32 << 10  # A decompressor's size leaves them out.

C = TypeVar("C", zstandard.ZstdCompressor, zstandard.ZstdDecompressor)


class _Idle(Generic[C]):
    def __init__(self) -> None:
        self.by_dictionary: OrderedDict[bytes, list[tuple[C, int]]] = OrderedDict()  # The idlest first
        self.size = 0

    def take(self, dictionary: bytes) -> C:
        contexts = self.by_dictionary[dictionary]
        context, size = contexts.pop()
        self.size -= size
        if not contexts:
            del self.by_dictionary[dictionary]
        return context

    def put(self, dictionary: bytes, context: C) -> None:
        size = context.memory_size() + len(dictionary) + _DICTIONARY_TABLES
        self.by_dictionary.setdefault(dictionary, []).append((context, size))
        self.by_dictionary.move_to_end(dictionary)
        self.size += size
        while self.size > MAX_IDLE_BYTES:
            self.take(next(iter(self.by_dictionary)))


class Pool(Generic[C]):
    def __init__(self, make: Callable[[zstandard.ZstdCompressionDict | None], C]) -> None:
        self._make: Callable[[zstandard.ZstdCompressionDict | None], C] = make
        self._idle: PerProcess[_Idle[C]] = PerProcess(_Idle)

    @contextlib.contextmanager
    def lend(self, dictionary: bytes) -> Iterator[C]:
        """A context whose work raises does not come back."""
        lock, idle = self._idle.get()
        with lock:
            context = idle.take(dictionary) if dictionary in idle.by_dictionary else None
        if context is None:
            context = self._make(zstandard.ZstdCompressionDict(dictionary) if dictionary else None)
        yield context
        with lock:
            idle.put(dictionary, context)


def _decompressor(dictionary: zstandard.ZstdCompressionDict | None) -> zstandard.ZstdDecompressor:
    context = zstandard.ZstdDecompressor(dictionary)
    context.decompressobj()  # Loads the dictionary, so that its faults are not taken for a frame's.
    return context


compressors = Pool(lambda each: zstandard.ZstdCompressor(3, each, write_checksum=False, write_dict_id=False))
decompressors = Pool(_decompressor)
