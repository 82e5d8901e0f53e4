"""Write topology-vectors.json and topology-curves.csv: beliefs and uncoded error rates of the detectors that listen."""

from __future__ import annotations

import csv
import json
from pathlib import Path
from typing import Any

import dbp_reference as reference
import numpy as np
import topology_reference as topology
from make_vectors import pairs

RECEIVERS: list[tuple[str, dict[str, Any]]] = [
    *(
        (detector, {"exchange": "sequential", **shape})
        for detector in ("gmp", "ep")
        for shape in ({"topology": "chain"}, {"topology": "tree"}, {"topology": "tree", "fan_in": 3, "iterations": 2})
    ),
    ("ep", {"exchange": "sequential", "topology": "chain", "damping": 0.6}),
    ("ep", {"rounds": 2}),
    ("ep", {"rounds": 5}),
    ("ep", {"rounds": 3, "iterations": 6, "damping": 0.5}),
]
SYSTEMS = [  # modulation, users, clusters, SNR in dB
    ("qpsk", 3, [4, 2, 3], 2),
    ("16qam", 4, [5, 3, 4, 6, 2, 4, 5], 8),
    ("64qam", 5, [9, 7, 8, 6, 7], 15),
]
WAYS = [{}, {"exchange": "sequential", "topology": "chain"}, {"exchange": "sequential", "topology": "tree"}, {"rounds": 2}]
KEYS = ["exchange", "topology", "rounds"]
ANTENNAS, USERS, SNR_DB, VECTORS, BATCHES = 120, 16, 8, 128, 32


def normal(random: np.random.Generator, *shape: int) -> np.ndarray:
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def detect(detector: str, options: dict[str, Any], h: Any, y: Any, n0: float, points: Any, clusters: list[int]) -> Any:
    cuts, options = np.cumsum(clusters)[:-1], dict(options)
    parts = list(zip(np.split(h, cuts, 1), np.split(y, cuts, 1), strict=True))
    if options.pop("exchange", None):
        parents = topology.parents(len(parts), options.pop("topology"), options.pop("fan_in", 2))
        return topology.sequential(detector, parts, n0, points, parents, **options)
    return {"gmp": reference.gmp, "ep": topology.ep_with_rounds}[detector](parts, n0, points, **options)


def vectors(random: np.random.Generator, modulation: str, users: int, clusters: list[int], snr_db: float) -> Any:
    points, n0 = reference.constellation(modulation), round(users / 10 ** (snr_db / 10), 6)
    h = normal(random, 3, sum(clusters), users).round(4)
    y = ((h @ random.choice(points, (3, users, 1)))[..., 0] + np.sqrt(n0) * normal(random, *h.shape[:2])).round(4)
    expected = []
    for detector, options in RECEIVERS:
        precision, weighted = belief = detect(detector, options, h, y, n0, points, clusters)
        expected.append({
            "detector": detector, "options": options,
            "mean": pairs(weighted / precision), "variance": (1 / precision).round(12).tolist(),
            "symbols": pairs(reference.moments(belief, points)[0]),
            "llr": reference.llrs(belief, modulation).round(6).tolist(),
        })  # fmt: skip
    return {"modulation": modulation, "clusters": clusters, "noise_var": n0, "H": pairs(h), "y": pairs(y), "expected": expected}


def batch(number: int, detector: str, clusters: int, way: dict[str, Any]) -> tuple[float, float]:
    """The bit error rate of 16QAM vectors with a channel each, and their mean of |z - x|^2 / variance."""
    random, points, n0 = np.random.default_rng(number), reference.constellation("16qam"), USERS / 10 ** (SNR_DB / 10)
    sent = random.integers(len(points), size=(VECTORS, USERS))
    h, x = normal(random, VECTORS, ANTENNAS, USERS), points[sent]
    y = (h @ x[..., None])[..., 0] + np.sqrt(n0) * normal(random, VECTORS, ANTENNAS)
    belief = detect(detector, way, h, y, n0, points, [ANTENNAS // clusters] * clusters)
    wrong = (reference.llrs(belief, "16qam") < 0) != reference.labels("16qam")[sent]
    return wrong.mean(), (abs(belief[1] / belief[0] - x) ** 2 * belief[0]).mean()


def write_curves(path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["detector", "clusters", "snr_db", *KEYS, "ber", "standard_error", "calibration"])
        for detector, clusters, way in ((d, c, w) for d in ("gmp", "ep") for c in (3, 10) for w in WAYS):
            rates, ratios = np.array([batch(number, detector, clusters, way) for number in range(BATCHES)]).T
            figures = f"{rates.mean():.3e}", f"{rates.std(ddof=1) / np.sqrt(BATCHES):.1e}", f"{ratios.mean():.3f}"
            table.writerow([detector, clusters, SNR_DB, *(way.get(key) for key in KEYS), *figures])


if __name__ == "__main__":
    generator = np.random.default_rng(2021)
    cases = [vectors(generator, *system) for system in SYSTEMS]
    Path(__file__).with_name("topology-vectors.json").write_text(json.dumps(cases, separators=(",", ":")) + "\n")
    write_curves(Path(__file__).with_name("topology-curves.csv"))
