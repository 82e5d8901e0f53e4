"""Runs a scenario, and reads a run's folder into DataFrames."""

from __future__ import annotations

import contextlib
import json
import os
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._classes import Plugins, plugin_files
from ._command import PathLike, call, key_words, option_words, scenario_words, warn

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Run:
    """A run's folder, and its tables. Their columns are those of its files."""

    path: Path
    results: DataFrame = field(repr=False)
    """A row for each point: results.csv."""
    summary: DataFrame = field(repr=False)
    """A row for each curve: summary.csv."""
    users: DataFrame = field(repr=False)
    """A row for each user of each point: users.csv."""
    traffic: DataFrame = field(repr=False)
    """A row for each direction of each link in each interval of the interconnect log."""
    warnings: tuple[str, ...] = ()
    """The reasons to doubt its results: `cautions` of run.json. Each was raised as a ResultWarning."""
    drops: DataFrame = field(repr=False, kw_only=True)
    """A row for each user of each drop of a cell-free network: drops.csv. It is empty for other channels."""
    best: DataFrame = field(repr=False, kw_only=True)
    """A row for each receiver and SNR, at the best of the swept MCSs: best.csv. It is empty unless `mcs` is swept."""


def run(
    scenario: Mapping[str, Any] | PathLike | None = None,
    *,
    plugins: Plugins = (),
    mode: str | None = None,
    frames: int | None = None,
    set: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    resume: bool = False,
    force: bool = False,
    replicas: int | None = None,
    nodes: int | None = None,
    threads: int | None = None,
    python: PathLike | None = None,
    quiet: bool = False,
) -> Run:
    """Does what ``dbp run`` does with the same options, and returns the folder's tables.

    The scenario is a dict of keys, a file, or the name of a built-in one. Without `out`, the folder is a new one under
    ``results/``. A plug-in is a file or a class.
    Bad input raises ValueError with the command's message, and a run that fails raises RunFailed.
    """
    # A missing pandas should be noticed before a long run, not after it.
    import pandas  # noqa: F401

    if resume and out is None:
        raise ValueError("resume needs out, the folder to continue.")

    with tempfile.TemporaryDirectory() as scratch, plugin_files(plugins, python) as files:
        words, names = scenario_words(scenario, Path(scratch))
        words += [*files.words, *key_words("set", set, names), *key_words("sweep", sweep, names)]
        folder = _new_folder() if out is None else Path(out)
        try:
            words += option_words(
                {"mode": mode, "frames": frames, "out": folder, "resume": resume, "force": force}
                | {"replicas": replicas, "nodes": nodes, "threads": threads}
            )
            call(["run", *words], quiet, names | files.names, files.environment)
        except BaseException as error:
            # A run that was refused leaves an earlier run's folder as it is.
            if not isinstance(error, ValueError):
                files.keep_in(folder)
            if out is None:
                with contextlib.suppress(OSError):
                    folder.rmdir()
            raise
        files.keep_in(folder)
    warn((found := _read(folder)).warnings)
    return found


def load(folder: PathLike) -> Run:
    """The tables of any run's folder, finished or not. It needs no ``dbp``."""
    warn((found := _read(folder)).warnings)
    return found


def _read(folder: PathLike) -> Run:
    from ._tables import read_log, read_table

    path = Path(folder).absolute()
    if not (path / "run.json").is_file():
        raise ValueError(f"{os.fspath(folder)} is not a run's folder: it has no run.json. Name a folder that dbp run wrote.")
    try:
        record = json.loads((path / "run.json").read_bytes())
    except ValueError as error:
        raise ValueError(f"{path / 'run.json'} is not the record that dbp wrote: {error}") from error
    doubts = record.get("cautions") or []
    if record.get("outcome") != "completed":
        doubts = [f"The run in {path} has not completed, so points are missing or have too few frames.", *doubts]
    texts = record.get("text_columns", [])
    names = ("results", "summary", "users", "drops", "best")
    results, summary, users, drops, best = (read_table(path / f"{name}.csv", texts) for name in names)
    return Run(path, results, summary, users, read_log(path / "interconnect.jsonl"), tuple(doubts), drops=drops, best=best)


def _new_folder() -> Path:
    stem, count = f"results/python-{time.strftime('%Y%m%d-%H%M%S')}", 1
    while True:
        folder = Path(stem if count == 1 else f"{stem}-{count}")
        try:
            folder.mkdir(parents=True)
            return folder
        except FileExistsError:
            count += 1
