"""State that a forked process must not inherit: sessions, and locks that another thread may have held."""

import os
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

# Either sign alone can miss a fork: a process id may be used again, and a fork from C runs no hook.
_forks: list[None] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _forks.append(None))


class PerProcess(Generic[T]):
    """A value and a lock for it, both made anew in each process."""

    def __init__(self, make: Callable[[], T]) -> None:
        self._make = make
        self._held = (os.getpid(), len(_forks)), (threading.Lock(), make())

    def get(self) -> "tuple[threading.Lock, T]":
        process, held = (os.getpid(), len(_forks)), self._held
        if held[0] != process:
            held = self._held = process, (threading.Lock(), self._make())
        return held[1]
