"""The pipes between dbp and a plug-in's process. `Frame.cs` is the same in C#.

A frame is the length of a JSON head, that head, and then each array of each message as raw single-precision values.
"""

from __future__ import annotations

import contextlib
import json
import sys
from typing import Any

import numpy as np

from ._detector import Arrays

GREETING = b"\x01dbp-plug-in\n"
PIPE_BYTES = 1 << 18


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

    def read(self) -> tuple[dict[str, Any], list[Arrays]]:
        """The next request. Each array has memory of its own. Raises EOFError once dbp has gone."""
        length = self._requests.read(4)
        if len(length) < 4:
            raise EOFError
        head = json.loads(self._requests.read(int.from_bytes(length, "little")).decode())
        messages = []
        for heads in head["heads"]:
            message: Arrays = {}
            for one in heads:
                array: Any = np.empty(one["shape"], np.complex64 if one["is_complex"] else np.float32)
                if self._requests.readinto(array) < array.nbytes:
                    raise EOFError
                message[one["name"]] = array
            messages.append(message)
        return head, messages

    def write(self, head: dict[str, Any], message: Arrays) -> None:
        """Answers. The arrays must be contiguous, and float32 or complex64."""
        heads = [{"name": name, "shape": array.shape, "is_complex": array.itemsize == 8} for name, array in message.items()]
        text = json.dumps({**head, "heads": [heads]}).encode()
        self._answers.write(len(text).to_bytes(4, "little") + text)
        for array in message.values():
            self._answers.write(array.data)
        self._answers.flush()
