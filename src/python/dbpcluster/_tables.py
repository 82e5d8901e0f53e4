"""Reads the files of a run's folder with pandas."""

from __future__ import annotations

import io
import json
import re
import warnings
from pathlib import Path

import pandas as pd

# Whatever these hold is text, even a receiver that is named 1 or NA. A partition is text whether it is 120 or 60+60.
TEXT_COLUMNS = (
    *("receiver", "detector", "clusters", "options", "channel_path", "channel_variable", "channel_sha256"),
    *("carrier_csi_block", "channel_profile", "channel_sites", "channel_positions", "channel_array"),
)
NUMBER_COLUMNS = ("snr_db", "frames", "bits", "bit_errors", "ber", "payload_bytes_per_vector", "snr_db_at_target")
LOG_COLUMNS = (
    *("time", "link", "node", "to", "replica", "direction", "receiver", "snr_db", "point", "sweep"),
    *("seconds", "vectors", "degraded_vectors", "messages", "payload_bytes", "wire_bytes", "mbit_per_s"),
)

# dbp puts a quote before text that a spreadsheet would take for a formula.
FORMULA_GUARD = re.compile(r"^'(?=\s*[=+\-@]|[\t\r])")


def read_table(path: Path, swept_texts: list[str]) -> pd.DataFrame:
    """Empty where the run has not written the file yet. The swept columns that are named hold text, such as "1.10"."""
    text = path.read_bytes() if path.exists() else b""
    if not text.strip():
        return pd.DataFrame()
    try:
        table = pd.read_csv(
            io.BytesIO(text),
            dtype=dict.fromkeys([*TEXT_COLUMNS, *swept_texts], str),
            keep_default_na=False,
            na_values=[""],
            float_precision="round_trip",
        )
    except ValueError as error:
        raise ValueError(f"{path} is not the table that dbp wrote: {error}") from error
    if "receiver" not in table:
        raise ValueError(f"{path} is not the table that dbp wrote: it has no column receiver. Was it saved by a spreadsheet?")
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            if name in NUMBER_COLUMNS and not table.empty:
                raise ValueError(f"{path} is not the table that dbp wrote: its column {name} holds text.")
            table[name] = table[name].map(lambda cell: FORMULA_GUARD.sub("", cell) if isinstance(cell, str) else cell)
    return table


def read_log(path: Path) -> pd.DataFrame:
    """The lines about links. A damaged line is passed over with a warning, and one that is still being written without."""
    rows, damaged = [], 0
    for line in path.read_bytes().splitlines(keepends=True) if path.exists() else []:
        try:
            row = json.loads(line)
            if row["event"] == "link":
                rows.append(row | {"time": pd.Timestamp(row["@t"])})
        except (ValueError, KeyError, TypeError):
            damaged += bool(line.strip()) and line.endswith((b"\n", b"\r"))
    if damaged:
        warnings.warn(f"{path}: damaged lines are left out of the traffic: {damaged}.", stacklevel=4)
    axis = "power_dbm" if any("power_dbm" in row for row in rows) else "snr_db"
    # As floats, which missing values would make them, the points' numbers would not join with those of the results.
    return pd.DataFrame(rows, columns=[axis if name == "snr_db" else name for name in LOG_COLUMNS]).astype({"point": "Int64"})
