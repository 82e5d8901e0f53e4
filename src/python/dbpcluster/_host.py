"""A plug-in's process: it answers dbp's requests, one at a time. `AssemblyHost.cs` is the same for C#."""

from __future__ import annotations

import base64
import os
import traceback
from typing import Any

from . import _command
from ._detector import Misuse
from ._imports import Imports
from ._sides import Sides
from ._source import Source, check_formats, describe
from ._wire import PIPE_BYTES, Answer, Request, Wire

LONGEST_TRACEBACK = 8000


class Host:
    """Holds the plug-in, and turns whatever goes wrong in it into an answer."""

    def __init__(self) -> None:
        self._sides: Sides

    def answer(self, request: Request) -> Answer:
        try:
            return self._sides.work(request) if request.head["kind"] == "round" else self._load(request.head)
        except Misuse as misuse:
            return Answer("error", more={"text": _printable(str(misuse))})
        except BaseException as error:
            return Answer("error", more={"text": _printable(f"it raised an exception.\n{_own_traceback(error)}")})

    def _load(self, head: dict[str, Any]) -> Answer:
        path, code = head["text"], base64.b64decode(head["source"])
        imports = Imports(path, head.get("imports"))
        source = Source(path, code, imports)
        described, found = [describe(kind) for kind in source.described.values()], imports.seal(code)
        # Only the first process finds the imports, and it alone needs to check.
        if found is not None:
            modules = [code, *(base64.b64decode(file.get("bytes", "")) for file in found.values())]
            for kind in source.described.values():
                check_formats(kind, b"\n".join(modules).decode(errors="replace"))
        self._sides = Sides(source.detectors, described)
        return Answer("load", more={"detectors": described, "imports": found})


def serve(requests: int, answers: int) -> None:
    """Answers until dbp has gone, and then ends the process."""
    _command.is_plugin_process = True
    with open(requests, "rb") as incoming, open(answers, "wb", buffering=PIPE_BYTES) as outgoing:
        wire, host = Wire(incoming, outgoing), Host()
        try:
            while True:
                wire.write(host.answer(wire.read()))
        except (EOFError, BrokenPipeError):
            os._exit(0)


def _own_traceback(error: BaseException) -> str:
    """The traceback from the plug-in's first frame on."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
    half = LONGEST_TRACEBACK // 2
    return text if len(text) <= LONGEST_TRACEBACK else f"{text[:half]}\n...\n{text[-half:]}"


def _printable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
