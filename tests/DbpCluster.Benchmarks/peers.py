"""Times the NumPy peers on the paper's system, and prints one JSON object of microseconds a vector."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable
from functools import partial

import dbp_reference as reference
import numpy as np
from numpy.typing import NDArray

ANTENNAS, USERS, CLUSTERS, N0, COHERENCE = 120, 16, 3, 16.0, 16
SIZE = ANTENNAS // CLUSTERS
BATCHES = (16, 64, 256)
SECONDS_EACH = 0.3

Array = NDArray[np.complexfloating]
Belief = tuple[NDArray[np.floating], Array]
Job = Callable[[], object]


def draw(dtype: type[np.complexfloating], *shape: int) -> Array:
    random = np.random.default_rng(1)
    return ((random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)).astype(dtype)


def reference_job(detector: str, dtype: type[np.complexfloating], vectors: int) -> Job:
    h = draw(dtype, vectors, ANTENNAS, USERS)
    x = np.random.default_rng(2).choice(reference.constellation("16qam"), (vectors, USERS, 1))
    y = ((h @ x)[..., 0] + np.sqrt(N0) * draw(dtype, vectors, ANTENNAS)).astype(dtype)
    return partial(reference.detect, detector, h, y, N0, "16qam", [SIZE] * CLUSTERS)


def mmse(h: Array, y: Array) -> Belief:
    """Unbiased L-MMSE in every cluster, and fusion. H is (stretch, cluster, antenna, user), y has vectors for users."""
    adjoint = h.conj().swapaxes(2, 3)
    inverse = np.linalg.inv(adjoint @ h + N0 * np.eye(USERS, dtype=h.dtype))
    weight = 1 / (N0 * np.einsum("sckk->sck", inverse).real)
    return (weight - 1).sum(1), (inverse @ (adjoint @ y) * weight[..., None]).sum(1)


def mmse_job(coherence: int, dtype: type[np.complexfloating], vectors: int) -> Job:
    stretches = vectors // coherence
    return partial(mmse, draw(dtype, stretches, CLUSTERS, SIZE, USERS), draw(dtype, stretches, CLUSTERS, SIZE, coherence))


def seconds(job: Job) -> float:
    best, end = float("inf"), time.perf_counter() + SECONDS_EACH
    while (start := time.perf_counter()) < end:
        job()
        best = min(best, time.perf_counter() - start)
    return best


def fastest(make: Callable[[type[np.complexfloating], int], Job], batches: tuple[int, ...]) -> float:
    """The best over precisions and batch sizes."""
    return min(seconds(make(dtype, size)) / size for dtype in (np.complex64, np.complex128) for size in batches) * 1e6


def check_mmse() -> None:
    """The batched peer must do the job that the reference does."""
    h, y = draw(np.complex128, 1, CLUSTERS, SIZE, USERS), draw(np.complex128, 1, CLUSTERS, SIZE, 1)
    expected = reference.detect("mmse", h.reshape(1, ANTENNAS, USERS), y.reshape(1, ANTENNAS), N0, "16qam", [SIZE] * CLUSTERS)
    precision, weighted = mmse(h, y)
    np.testing.assert_allclose(precision, expected[0])
    np.testing.assert_allclose(weighted[..., 0], expected[1])


JOBS: dict[str, Callable[[], float]] = {
    "gmp": lambda: fastest(partial(reference_job, "gmp"), (1, 4, 16, 64)),
    "ep": lambda: fastest(partial(reference_job, "ep"), BATCHES),
    "mmse 1": lambda: fastest(partial(mmse_job, 1), BATCHES),
    "mmse 16": lambda: fastest(partial(mmse_job, COHERENCE), (256, 1024, 4096)),
}

if __name__ == "__main__":
    check_mmse()
    print(json.dumps({"version": np.__version__, "microseconds": {name: JOBS[name]() for name in sys.argv[1:]}}))
