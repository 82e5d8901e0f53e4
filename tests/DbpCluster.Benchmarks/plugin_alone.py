"""Times a plug-in's own functions, with no dbp: python plugin_alone.py FILE BATCHES ANTENNAS... Prints µs a vector.

The batches have the shapes of the default scenario's. Drawing them and adding the clusters' messages are not timed.
"""

from __future__ import annotations

import runpy
import sys
import time
from typing import Any

import numpy as np

import dbpcluster as dbp

BLOCKS, USERS, VECTORS, NOISE_VAR = 16, 16, 16, 16.0
LEVELS = np.array([1, 3, -1, -3]) / np.sqrt(10)
CONSTELLATION = (LEVELS[:, None] + 1j * LEVELS).ravel().astype(np.complex64)


class Stopwatch:
    def __init__(self) -> None:
        self.seconds = 0.0

    def call(self, half: Any, known: dbp.Local | dbp.Site, message: Any) -> Any:
        start = time.perf_counter()
        answer = half(known, message)
        self.seconds += time.perf_counter() - start
        known.round += 1
        return answer


def as_sent(message: dbp.Arrays) -> dbp.Arrays:
    return {name: array.astype(np.complex64 if np.iscomplexobj(array) else np.float32) for name, array in message.items()}


def detect(kind: type[dbp.Detector], batch: list[tuple[Any, Any]], watch: Stopwatch) -> None:
    clusters = [(kind(), dbp.Local(H, y, NOISE_VAR, CONSTELLATION, index)) for index, (H, y) in enumerate(batch)]
    sizes = tuple(H.shape[1] for H, _ in batch)
    fusion, site, down = kind(), dbp.Site(NOISE_VAR, CONSTELLATION, USERS, sizes, BLOCKS, VECTORS), None
    while True:
        up: Any = [as_sent(watch.call(half.cluster, local, down)) for half, local in clusters]
        if kind.combine == "sum":
            up = {name: sum(message[name] for message in up) for name in up[0]}
        answer = watch.call(fusion.fusion, site, up)
        if not isinstance(answer, dict):
            return
        down = as_sent(answer)


def main(file: str, batches: int, antennas: list[int]) -> None:
    kind = next(one for one in runpy.run_path(file).values() if isinstance(one, type) and issubclass(one, dbp.Detector))
    rng = np.random.default_rng(1)

    def normal(*shape: int) -> Any:
        return ((rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)).astype(np.complex64)

    x = rng.choice(CONSTELLATION, (BLOCKS, USERS, VECTORS))
    batch = [(H := normal(BLOCKS, size, USERS), H @ x + NOISE_VAR**0.5 * normal(BLOCKS, size, VECTORS)) for size in antennas]
    detect(kind, batch, Stopwatch())
    watch = Stopwatch()
    for _ in range(batches):
        detect(kind, batch, watch)
    print(1e6 * watch.seconds / (batches * BLOCKS * VECTORS))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(size) for size in sys.argv[3:]])
