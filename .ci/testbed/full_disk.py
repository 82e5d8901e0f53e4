"""The case of a disk that fills up during a run."""

import errno
import json
from pathlib import Path

from . import results
from .compose import OWNER, checkout, config
from .site import Site
from .tools import require, run

# About eight seconds of link time, however fast the machine.
SCENARIO = """{antennas: 24, users: 4, clusters: 2, snr_db: {from: -3, to: 4, step: 1}, stop: {min_frames: 7, max_frames: 7},
    link: {rate: 8Mbit}}"""


def a_full_disk_fails_the_run_and_resume_finishes_it(site: Site) -> str:
    project = checkout(site.folder / "checkout", SCENARIO)
    disk = project / "disk"
    run("mount", "--mkdir", "-t", "tmpfs", "-o", f"size=1m,uid={OWNER}", "disk", disk)
    folder, host = disk / "run", site.add_host("host")
    service = config(project)["services"]["fusion"]
    service["command"] = ["run", "own.yaml", "--mode", "local", "--out", "disk/run", "--resume"]

    first = site.start(service, host)
    first.until(lambda: (folder / "results.csv").exists() and results.rows(folder), "the first row")
    _fill(disk / "other")
    first.exits(1)
    first.says("No space left on device")
    kept = results.rows(folder)
    require(all(None not in row.values() for row in kept), f"A row is torn: {kept}")
    require(json.loads((folder / "run.json").read_text()) and results.log(folder, "link"), "The record or the log is empty.")

    # Going on while the disk is still full must cost nothing.
    site.start(service, host).exits(2)
    (disk / "other").unlink()
    site.start(service, host).exits(0)
    results.require_same_counts(folder, site.quiet_run(project / "own.yaml"))
    finished = [row for row in kept if row["stop"] != "interrupted"]
    require(finished, "The full disk cost the finished rows.")
    require(results.rows(folder)[: len(finished)] == finished, "Finished points were run again.")
    return f"{len(finished)} of {len(results.rows(folder))} points were kept"


def _fill(path: Path) -> None:
    try:
        path.write_bytes(bytes(2 << 20))
    except OSError as error:
        require(error.errno == errno.ENOSPC, f"The disk could not be filled: {error}")
