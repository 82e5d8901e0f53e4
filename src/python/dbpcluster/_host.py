"""A plug-in's process: it answers dbp's requests, one at a time. `AssemblyHost.cs` is the same for C#."""

from __future__ import annotations

import base64
import os
import traceback
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _command
from ._detector import Arrays, Beliefs, Detector, Llrs, Local, Misuse, Prior, Site
from ._imports import Imports
from ._source import Source, create, describe, seed_globals
from ._wire import Request, Wire

FUSION = -1
LONGEST_TRACEBACK = 8000

Answer = tuple[str, Arrays, dict[str, Any]]
"""A frame's kind, its arrays, and the rest of its head."""


class Host:
    """Holds the plug-in, and each half that has begun a batch and not been told of its end."""

    def __init__(self) -> None:
        self._source: Source
        self._floats: dict[str, set[str]] = {}
        self._halves: dict[int, tuple[Detector, Local | Site]] = {}

    def answer(self, request: Request) -> Answer:
        try:
            for half in request.ended:
                self._halves.pop(half, None)
            return self._work(request) if request.head["kind"] == "round" else self._load(request.head)
        except Misuse as misuse:
            return "error", {}, {"text": _printable(str(misuse))}
        except BaseException as error:
            return "error", {}, {"text": _printable(f"it raised an exception.\n{_own_traceback(error)}")}

    def _load(self, head: dict[str, Any]) -> Answer:
        path, code = head["text"], base64.b64decode(head["source"])
        imports = Imports(path, head.get("imports"))
        self._source = Source(path, code, imports)
        detectors = [describe(detector) for detector in self._source.described.values()]
        for one in detectors:
            self._floats[one["name"]] = {option["name"] for option in one["options"] if option["type"] == "float"}
        return "load", {}, {"detectors": detectors, "imports": imports.seal(code)}

    def _work(self, request: Request) -> Answer:
        messages = request.messages
        if "begin" in request.head:
            detector, known = self._halves[request.half] = self._begin(request.head["begin"], messages.pop(0), request.seed)
        else:
            detector, known = self._halves[request.half]
            known.round += 1
            seed_globals(request.seed, known.round)

        if isinstance(known, Local):
            return "round", _message(detector.cluster(known, messages[0] if messages else None), "cluster", ""), {}

        answer = detector.fusion(known, messages[0] if detector.combine == "sum" else messages)
        if isinstance(answer, (Beliefs, Llrs)):
            return "result", {name: _array(name, value) for name, value in vars(answer).items()}, {}
        return "round", _message(answer, "fusion", ", dbp.Beliefs or dbp.Llrs"), {}

    def _begin(self, begin: dict[str, Any], given: Arrays, seed: int) -> tuple[Detector, Local | Site]:
        name, role, noise_var = begin["detector"], begin["role"], float(begin["noise_var"])
        # JSON does not tell 2.0 from 2.
        options = {key: float(value) if key in self._floats[name] else value for key, value in begin["options"].items()}
        kind, rng = self._source.detectors(role)[name], np.random.default_rng(seed)
        seed_globals(seed, 0)
        detector, points, served = create(kind, options), given["constellation"], given["served"] > 0
        prior = Prior(given["prior_mean"], given["prior_variance"]) if "prior_mean" in given else None
        if role != FUSION:
            return detector, Local(given["H"], given["y"], noise_var, points, role, rng=rng, served=served[0], prior=prior)
        (blocks, users, vectors), clusters = begin["shape"], tuple(begin["clusters"])
        return detector, Site(noise_var, points, users, clusters, blocks, vectors, rng=rng, served=served, prior=prior)


def serve(requests: int, answers: int) -> None:
    """Answers until dbp has gone, and then ends the process."""
    _command.is_plugin_process = True
    wire, host = Wire(requests, answers), Host()
    try:
        while True:
            kind, arrays, more = host.answer(wire.read())
            wire.write(kind, arrays, **more)
    except (EOFError, BrokenPipeError):
        os._exit(0)


def _message(answer: object, half: str, alternatives: str) -> Arrays:
    if not isinstance(answer, Mapping):
        what = "None" if answer is None else f"a {type(answer).__name__}"
        raise Misuse(f"{half}() returned {what}, but must return a dict of arrays{alternatives}.")
    for name in answer:
        if not isinstance(name, str):
            raise Misuse(f"{half}() returned an array under the key {name!r}, but a key must be text.")
    return {name: _array(name, value) for name, value in answer.items()}


def _array(name: str, value: object) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        raise Misuse(f"'{name}' is not an array: {error}") from error
    if array.dtype.kind not in "biufc":
        raise Misuse(f"the array '{name}' has the type {array.dtype}, but must hold real or complex numbers.")
    return np.asarray(array, np.complex64 if array.dtype.kind == "c" else np.float32, order="C")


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
