"""Detects your own H and y."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._classes import Plugins, plugin_files
from ._command import PathLike, call, option_words, warn


@dataclass(frozen=True, eq=False)
class Detection:
    """What ``dbp detect`` writes."""

    mean: NDArray[np.complex128]
    """The fused estimates, as (vectors, users)."""
    variance: NDArray[np.float64]
    """Their variances."""
    symbols: NDArray[np.complex64]
    """The soft symbols."""
    llr: NDArray[np.float32]
    """ln P(0) / P(1), as (vectors, users, bits)."""
    bits: NDArray[np.uint8]
    """The likelier bits."""
    warnings: tuple[str, ...] = ()
    """The reasons to doubt them. Each was raised as a ResultWarning."""


def detect(
    H: ArrayLike,
    y: ArrayLike,
    noise_var: ArrayLike,
    *,
    modulation: str,
    plugins: Plugins = (),
    python: PathLike | None = None,
    quiet: bool = False,
    **receiver: Any,
) -> Detection:
    """Does what ``dbp detect`` does. Further keywords are its options, such as ``clusters=3`` or ``format="bfp8"``.

    H is (vectors, antennas, users), or (antennas, users) for all vectors, and y is (vectors, antennas).
    Bad input raises ValueError with the command's message.
    """
    arrays: dict[str, Any] = {"H": np.asarray(H), "y": np.asarray(y), "noise_var": np.asarray(noise_var)}
    with tempfile.TemporaryDirectory() as scratch, plugin_files(plugins, python) as files:
        given, found = Path(scratch, "given.npz"), Path(scratch, "found.npz")
        np.savez(given, **arrays)
        words = option_words({"modulation": modulation, **receiver, "out": found}) + files.words
        call(["detect", str(given), *words], quiet, {str(given): "the input"} | files.names, files.environment)
        with np.load(found) as results:
            found_arrays = dict(results)
    doubts = tuple(str(found_arrays.pop("warnings", "")).splitlines())
    warn(doubts)
    return Detection(**found_arrays, warnings=doubts)
