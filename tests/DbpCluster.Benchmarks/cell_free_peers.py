"""Times the cell-free reference on 100 clusters of 4 antennas and 40 users, and prints one JSON object of microseconds."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from functools import partial

import cell_free_reference as network
import make_cell_free
import numpy as np

BATCHES = (8, 32, 200)


def fastest(job: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        start = time.perf_counter()
        job()
        return 1e6 * (time.perf_counter() - start)

    return min(once() for _ in range(repeats))


def main() -> None:
    random = np.random.default_rng(1)
    sites, users = network.grid(100, 1000), 1000 * (random.random(40) + 1j * random.random(40))
    frame = partial(make_cell_free.frame, random, sites, users, 1000, 4, 10, 20, 4)
    _, drop, parts, _ = frame(BATCHES[-1])

    # A drop's own work is that of a frame with one vector. The channel's is what each further vector adds.
    times = {"drop": fastest(partial(frame, 1))}
    times["channel"] = (fastest(partial(frame, 1001)) - times["drop"]) / 1000
    for name, receiver in make_cell_free.LINEAR.items():
        jobs = {size: partial(receiver, [(h[:size], y[:size]) for h, y in parts], np.ones_like(drop.served)) for size in BATCHES}
        times[name] = min(fastest(job) / size for size, job in jobs.items())
    print(json.dumps({"version": np.__version__, "microseconds": times}))


if __name__ == "__main__":
    main()
