"""Record what a release counts and sends for each scenario beside this script: make_golden.py PATH/TO/dbp

The files here are from commit 5c0d9c9. Run it only for a new scenario, and only with a build of that commit.
"""

import csv
import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
COLUMNS = [
    *("receiver", "snr_db", "frames", "bits", "bit_errors", "blocks", "block_errors", "uncoded_bits", "uncoded_bit_errors"),
    *("payload_bytes_per_vector", "busiest_link_gbit_per_s", "clipped_values", "stop"),
]


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def write_channel() -> None:
    """8 antennas and 5 users, at a ray tracer's scale and with unequal gains.

    It has one sample, since that commit took several in another order.
    """
    random = np.random.default_rng(1)
    entries = random.normal(size=(1, 8, 5)) + 1j * random.normal(size=(1, 8, 5))
    np.savez(HERE / "channel.npz", H=entries * 1e-5 * random.uniform(0.2, 1, size=(1, 1, 5)))


def record(dbp: str, scenario: Path, work: Path) -> None:
    run, frames = work / "run", work / "frames.npz"
    subprocess.run([dbp, "run", scenario, "--mode", "local", "--out", run], check=True, capture_output=True)
    subprocess.run([dbp, "frames", scenario, "--frames", "2", "--out", frames], check=True, capture_output=True)
    users = rows(run / "users.csv")
    with scenario.with_suffix(".csv").open("w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([*COLUMNS, "user_bit_errors"])
        for row in rows(run / "results.csv"):
            own = [user for user in users if (user["receiver"], user["snr_db"]) == (row["receiver"], row["snr_db"])]
            table.writerow([*(row[column] for column in COLUMNS), " ".join(user["bit_errors"] for user in own)])

    arrays = np.load(frames)
    values = b"".join(arrays[name].astype("<c16").tobytes() for name in ("H", "y", "x"))
    hashes = {
        "frames_sha256": hashlib.sha256(values).hexdigest(),
        "channel_sha256": json.loads((run / "run.json").read_text())["channel_sha256"],
    }
    scenario.with_suffix(".json").write_text(json.dumps(hashes, indent=2) + "\n")


if __name__ == "__main__":
    if not (HERE / "channel.npz").exists():
        write_channel()
    for new in [path for path in sorted(HERE.glob("*.yaml")) if not path.with_suffix(".csv").exists()]:
        with tempfile.TemporaryDirectory() as folder:
            record(sys.argv[1], new, Path(folder))
