"""Write radio-curves.csv: uncoded 16QAM error rates of front ends and precoders (120 antennas, 16 users, Rayleigh)."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import dbp_reference as reference
import numpy as np
import radio_reference as radio

ANTENNAS, USERS, MODULATION, VECTORS, BATCHES = 120, 16, "16qam", 128, 32
CASES: list[dict[str, Any]] = [
    *({"detector": "mmse", "clusters": clusters, "snr_db": 8, "adc_bits": bits} for clusters in (1, 3) for bits in (1, 2, 3, 4)),
    *(
        {"detector": "mmse", "clusters": clusters, "snr_db": 8, "interferers": 4, "inr_db": 10, "whiten": whiten}
        for clusters in (1, 3, 6)
        for whiten in (True, False)
    ),
    *(
        {"precoder": name, "clusters": clusters, "snr_db": snr}
        for name in ("mrt", "zf", "mmse")
        for clusters in (1, 3)
        for snr in (4, 8)
    ),
]
KEYS = ["detector", "precoder", "clusters", "snr_db", "adc_bits", "interferers", "inr_db", "whiten"]


def batch(number: int, case: dict[str, Any], antennas: int = ANTENNAS, users: int = USERS) -> tuple[float, float]:
    """The bit error rate of vectors with a channel each, and their mean of |z - x|^2 / variance."""
    random = np.random.default_rng(number)

    def normal(*shape: int) -> np.ndarray:
        return (random.normal(size=(VECTORS, *shape)) + 1j * random.normal(size=(VECTORS, *shape))) / np.sqrt(2)

    points, n0, count = reference.constellation(MODULATION), users / 10 ** (case["snr_db"] / 10), case["clusters"]
    sent = random.integers(len(points), size=(VECTORS, users))
    h, x = normal(antennas, users), points[sent]
    if "precoder" in case:
        matrix = radio.precoder(case["precoder"], h, n0, [antennas // count] * count)
        belief = radio.downlink(h, matrix, x, np.sqrt(n0) * normal(users), n0)
    else:
        y = reference._times(h, x) + np.sqrt(n0) * normal(antennas)
        strangers = case.get("interferers", 0)
        g = normal(antennas, strangers) * np.sqrt(n0 * 10 ** (case.get("inr_db", 0) / 10) / max(strangers, 1))
        y = y + reference._times(g, normal(strangers))
        parts = [
            radio.front_end(h_part, y_part, n0, g_part, case.get("adc_bits"), case.get("whiten", True))
            for h_part, y_part, g_part in zip(*(np.split(each, count, 1) for each in (h, y, g)))
        ]
        belief = reference._fuse([reference.mmse(*part, 1, points) for part in parts])
    wrong = (reference.llrs(belief, MODULATION) < 0) != reference.labels(MODULATION)[sent]
    return wrong.mean(), (abs(belief[1] / belief[0] - x) ** 2 * belief[0]).mean()


if __name__ == "__main__":
    with Path(__file__).with_name("radio-curves.csv").open("w", newline="", buffering=1) as file:
        table = csv.DictWriter(file, [*KEYS, "ber", "standard_error", "calibration"], lineterminator="\n")
        table.writeheader()
        for case in CASES:
            rates, ratios = np.array([batch(number, case) for number in range(BATCHES)]).T
            error = rates.std(ddof=1) / np.sqrt(BATCHES)
            table.writerow(
                case | {"ber": f"{rates.mean():.3e}", "standard_error": f"{error:.1e}", "calibration": f"{ratios.mean():.3f}"}
            )
