"""The pipes between dbp and a plug-in's process. `Frame.cs` is the same in C#.

A frame is 64-bit numbers (the length of a JSON head, the half, its seed, how many halves have ended, and those), that head,
and then each array of each message as raw single-precision values.
"""

from __future__ import annotations

import contextlib
import functools
import json
import struct
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ._detector import Arrays

GREETING = b"\x01dbp-plug-in\n"
NUMBERS = struct.Struct("<2qQq")
PIPE_BYTES = 1 << 18
HEADS_KEPT = 1024


class Request(NamedTuple):
    head: dict[str, Any]
    """Shared with equal requests, so it must not be changed."""
    half: int
    seed: int
    ended: Iterable[int]
    messages: list[Arrays]


class Wire:
    """One process's ends of its two pipes."""

    def __init__(self, requests: int, answers: int) -> None:
        if sys.platform == "linux":
            import fcntl

            # With room for a whole batch, neither side waits in the middle of one.
            with contextlib.suppress(OSError):
                for pipe in (requests, answers):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

        self._requests = open(requests, "rb")  # noqa: SIM115
        self._answers = open(answers, "wb", buffering=PIPE_BYTES)  # noqa: SIM115
        self._answers.write(GREETING)
        self._answers.flush()

    def read(self) -> Request:
        """The next request. Each array has memory of its own. Raises EOFError once dbp has gone."""
        length, half, seed, count = NUMBERS.unpack(self._take(NUMBERS.size))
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
        return Request(head, half, seed, ended, messages)

    def write(self, kind: str, message: Arrays, **more: Any) -> None:
        """Answers. The arrays must be contiguous, and float32 or complex64."""
        arrays = tuple((name, array.shape, array.itemsize == 8) for name, array in message.items())
        self._answers.write(_head(kind, arrays, **more) if more else _usual_head(kind, arrays))
        for array in message.values():
            self._answers.write(array.data)
        self._answers.flush()

    def _take(self, count: int) -> bytes:
        taken = self._requests.read(count)
        if len(taken) < count:
            raise EOFError
        return taken


def _head(kind: str, arrays: tuple[tuple[str, tuple[int, ...], bool], ...], **more: Any) -> bytes:
    heads = [{"name": name, "shape": shape, "is_complex": is_complex} for name, shape, is_complex in arrays]
    text = json.dumps({"kind": kind, "heads": [heads], **more}).encode()
    return NUMBERS.pack(len(text), 0, 0, 0) + text


_usual_head = functools.lru_cache(HEADS_KEPT)(_head)
_parsed = functools.lru_cache(HEADS_KEPT)(json.loads)
