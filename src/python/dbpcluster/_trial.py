"""Runs a plug-in's class in this process, on the frames that ``dbp`` makes."""

from __future__ import annotations

import json
import random
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._command import PathLike, RunFailed, command_line, key_words, option_words, require_success, scenario_words, warn
from ._detector import Arrays, Local, Misuse, Precoder
from ._sides import Sides
from ._source import Kind, describe, is_algorithm
from ._wire import PIPE_BYTES, Answer, Wire


@dataclass(frozen=True, eq=False)
class Sent:
    """A message, as a cluster or fusion returned it."""

    frame: int
    first_vector: int
    """Where in the frame its batch begins."""
    round: int
    cluster: int | None
    """Its sender. None is fusion."""
    arrays: Arrays = field(repr=False)


@dataclass(frozen=True, eq=False)
class Trial:
    """The figures that a run gives for the same frames, and the messages behind them."""

    snr_db: float
    """In a cell-free network it is the users' power in dBm."""
    bits: int
    bit_errors: int
    ber: float
    calibration: float
    """1 if the beliefs' variances are right. NaN for LLRs."""
    bytes_per_vector: float
    """The payload over all links and both directions."""
    messages: list[Sent] = field(repr=False)
    """Batch by batch, in the order in which they were sent."""


def trial(
    plugin: Kind,
    scenario: Mapping[str, Any] | PathLike | None = None,
    frames: int = 1,
    *,
    set: Mapping[str, Any] | None = None,
) -> Trial:
    """Runs a detector's or a precoder's class in this process, so that a debugger can enter it.

    It runs one point: the first receiver that has the class, at the first SNR. All values are sent in f32.
    What the class raises is raised here. Bad input raises ValueError, and a result that breaks a rule raises RunFailed.
    """
    if not is_algorithm(plugin):
        raise ValueError(f"trial takes a subclass of dbp.Detector or dbp.Precoder, not {plugin!r}. Give the class itself.")
    try:
        described = describe(plugin)
    except Misuse as misuse:
        raise ValueError(str(misuse)) from None

    keys = {"direction": "downlink"} if issubclass(plugin, Precoder) else {}
    states = np.random.get_state(), random.getstate()
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as errors:
        words, names = scenario_words(scenario, Path(scratch))
        words += key_words("set", keys | dict(set or {}), names) + option_words({"frames": frames})
        names["If a plug-in defines it, add --plugin FILE."] = "A trial knows no other plug-in than its class."
        words = command_line(["python-trial", *words])
        # In a session of its own, dbp does not hear a Ctrl-C that is meant for the debugger.
        pipe = subprocess.PIPE
        with subprocess.Popen(words, PIPE_BYTES, stdin=pipe, stdout=pipe, stderr=errors, start_new_session=True) as process:
            try:
                figures, messages = _serve(process, plugin, described)
            except _Gone:
                process.wait()
                errors.seek(0)
                require_success(process.returncode, errors, names)
                raise RunFailed("dbp has ended without a result.") from None
            finally:
                process.kill()
                np.random.set_state(states[0])
                random.setstate(states[1])
    warn(figures.pop("warnings"))
    messages.sort(key=lambda sent: (sent.frame, sent.first_vector))
    figures |= {name: float(figures[name]) for name in ("snr_db", "ber", "calibration", "bytes_per_vector")}
    return Trial(**figures, messages=messages)


class _Gone(Exception):
    """dbp has ended. It is no EOFError, since the class may raise one of its own."""


def _serve(process: subprocess.Popen[bytes], plugin: Kind, described: dict[str, Any]) -> tuple[dict[str, Any], list[Sent]]:
    assert process.stdin is not None and process.stdout is not None
    wire, sides = Wire(process.stdout, process.stdin), Sides(lambda _: {plugin.name: plugin}, [described])
    places: dict[int, list[int] | None] = {}
    messages: list[Sent] = []
    answer = None
    while True:
        try:
            if answer is not None:
                # No array keeps a format of its own.
                wire.write(answer._replace(marks={name: (mark[0], None) for name, mark in answer.marks.items()}))
            request = wire.read()
        except (EOFError, BrokenPipeError):
            raise _Gone from None

        if request.head["kind"] == "result":
            return json.loads(request.head["text"]), messages
        if request.head["kind"] == "load":
            answer = Answer("load", more={"text": plugin.__name__, "detectors": [described]})
            continue
        try:
            answer = sides.work(request)
        except Misuse as misuse:
            answer = Answer("error", more={"text": str(misuse)})
            continue

        # A precoder's pilots have no place, and cross no link.
        if (place := places.setdefault(request.side, request.head.get("begin", {}).get("place"))) and answer.kind == "round":
            known, arrays = sides.known(request.side), {name: array.copy() for name, array in answer.arrays.items()}
            messages.append(Sent(place[0], place[1], known.round, known.index if isinstance(known, Local) else None, arrays))
