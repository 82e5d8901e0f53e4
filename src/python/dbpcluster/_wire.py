"""The pipes between dbp and a plug-in's process. `PipeMessage.cs` is the same in C#.

A frame is 64-bit numbers (the length of a JSON head, the side, its seed, how many sides have ended, and those), that head,
and then each array of each message as raw single-precision values.
"""

from __future__ import annotations

import contextlib
import functools
import json
import struct
import sys
from collections.abc import Iterable, Mapping
from typing import IO, Any, NamedTuple

import numpy as np

from ._detector import Arrays

GREETING = b"\x01dbp-plug-in\n"
NUMBERS = struct.Struct("<2qQq")
PIPE_BYTES = 1 << 18
HEADS_KEPT = 1024


class Request(NamedTuple):
    head: dict[str, Any]
    """Shared with equal requests, so it must not be changed."""
    side: int
    seed: int
    ended: Iterable[int]
    messages: list[Arrays]


class Answer(NamedTuple):
    kind: str
    arrays: Arrays = {}
    """Contiguous, and float32 or complex64."""
    marks: Mapping[str, tuple[bool, str | None]] = {}
    """By an array's name, whether it is Hermitian, and its own format."""
    more: Mapping[str, Any] = {}
    """The rest of its head."""


class Wire:
    """One process's ends of its two pipes."""

    def __init__(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        if sys.platform == "linux":
            import fcntl

            # With room for a whole batch, neither side waits in the middle of one.
            with contextlib.suppress(OSError):
                for pipe in (requests, answers):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

        self._requests: Any = requests
        self._answers = answers
        self._answers.write(GREETING)
        self._answers.flush()

    def read(self) -> Request:
        """The next request. Each array has memory of its own. Raises EOFError once dbp has gone."""
        length, side, seed, count = NUMBERS.unpack(self._take(NUMBERS.size))
        ended = memoryview(self._take(8 * count)).cast("q")
        head = _parsed(self._take(length))
        messages = []
        for heads in head["heads"]:
            message: Arrays = {}
            for one in heads:
                array: Any = np.empty(one["shape"], np.complex64 if one["is_complex"] else np.float32)
                if self._requests.readinto(array) < array.nbytes:
                    raise EOFError
                message[one["name"]] = array
            messages.append(message)
        return Request(head, side, seed, ended, messages)

    def write(self, answer: Answer) -> None:
        kind, message, marks, more = answer
        arrays = tuple((name, array.shape, array.itemsize == 8, *marks.get(name, ())) for name, array in message.items())
        self._answers.write(_head(kind, arrays, **more) if more else _usual_head(kind, arrays))
        for array in message.values():
            self._answers.write(array.data)
        self._answers.flush()

    def _take(self, count: int) -> bytes:
        taken: bytes = self._requests.read(count)
        if len(taken) < count:
            raise EOFError
        return taken


def _head(kind: str, arrays: tuple[tuple[Any, ...], ...], **more: Any) -> bytes:
    heads = [dict(zip(("name", "shape", "is_complex", "is_hermitian", "format"), array, strict=False)) for array in arrays]
    text = json.dumps({"kind": kind, "heads": [heads], **more}).encode()
    return NUMBERS.pack(len(text), 0, 0, 0) + text


_usual_head = functools.lru_cache(HEADS_KEPT)(_head)
_parsed = functools.lru_cache(HEADS_KEPT)(json.loads)
