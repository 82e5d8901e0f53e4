"""Reading a run's folder."""

import csv
import json
from pathlib import Path
from typing import Any

from .tools import require

COUNTS = ["receiver", "snr_db", "frames", "bits", "bit_errors", "block_errors", "uncoded_bit_errors", "degraded_frames", "stop"]


def only_run(project: Path) -> Path:
    folders = list((project / "results").iterdir())
    require(len(folders) == 1, f"There should be one run's folder, but there are {folders}.")
    return folders[0]


def rows(folder: Path) -> list[dict[str, str]]:
    return list(csv.DictReader((folder / "results.csv").read_text().splitlines()))


def log(folder: Path, event: str) -> list[dict[str, Any]]:
    """The whole lines of one kind that the interconnect log has so far."""
    path = folder / "interconnect.jsonl"
    lines = map(json.loads, path.read_text().split("\n")[:-1]) if path.exists() else []
    return [line for line in lines if line["event"] == event]


def wire_bytes(folder: Path, address: str | None = None) -> int:
    """What the log has for all nodes, or for those on one host: their own lines, and those of the links from their children."""
    lines = log(folder, "link")
    held = {(line.get("replica"), line["link"]) for line in lines if address in (None, line["node"].split(":")[0])}
    return sum(
        line["wire_bytes"]
        for line in lines
        if address in (None, line["node"].split(":")[0]) or (line.get("replica"), line.get("to")) in held
    )


def vectors(folder: Path) -> int:
    """How many vectors have been fused, as far as the log has come."""
    return sum(line["vectors"] for line in log(folder, "link") if (line["link"], line["direction"]) == ("cluster-0", "up"))


def require_same_counts(folder: Path, quiet: Path) -> None:
    def counts(run: Path) -> list[object]:
        return [*([row[column] for column in COUNTS] for row in rows(run)), (run / "users.csv").read_text()]

    require(rows(quiet), "The quiet run has no rows.")
    require((quiet / "users.csv").read_text().splitlines()[1:], "The quiet run has no rows of users.")
    require(counts(folder) == counts(quiet), f"The counts are\n{counts(folder)}\nbut a quiet run gives\n{counts(quiet)}")
