"""Write seeded random HDF5 files into a folder, each beside a .npz of what h5py reads back from it.

Usage: write_random_hdf5.py FOLDER FILES
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np

TYPES = ["c8", "c16", "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]
BOUNDS = {"v108": (1, 10), "v110": (1, 10), "v112": (1, 12), "v114": (1, 14)}
VERSIONS = ["earliest", "latest", *(name for name, first in BOUNDS.items() if h5py.version.hdf5_version_tuple >= first)]


def pick(random: np.random.Generator, choices: list[Any]) -> Any:
    """One of the choices."""
    return choices[random.integers(len(choices))]


def values(random: np.random.Generator, shape: tuple[int, ...], dtype: np.dtype[Any]) -> np.ndarray:
    """Few distinct values, so that they compress."""
    real, imaginary = random.integers(0 if dtype.kind == "u" else -40, 40, (2, *shape)) / (1 if dtype.kind in "iu" else 8)
    return np.asarray(real + 1j * imaginary if dtype.kind == "c" else real).astype(dtype)


def chunking(random: np.random.Generator, shape: tuple[int, ...], dtype: np.dtype[Any]) -> dict[str, Any]:
    """A chunk shape, a maximum shape and filters."""
    largest = tuple(pick(random, [length, length, length + int(random.integers(1, 20)), None]) for length in shape)
    chunks = tuple(pick(random, [1, length, int(random.integers(1, length + 1))]) for length in shape)
    options = {"chunks": chunks, "maxshape": largest, "compression": pick(random, [None, None, "gzip", "lzf"])}
    if dtype.kind != "c" and dtype != np.dtype("f2").newbyteorder(dtype.byteorder) and random.random() < 0.2:
        return options | {"scaleoffset": 3 if dtype.kind == "f" else pick(random, [0, 7, 8 * dtype.itemsize])}
    return options | {"shuffle": random.random() < 0.3, "fletcher32": random.random() < 0.3}


def add_dataset(random: np.random.Generator, file: h5py.File, name: str) -> None:
    """One of any type and storage, which may be left partly unwritten, or resized."""
    shape = tuple(int(length) for length in random.integers(1, 9, random.integers(1, 5)))
    dtype = np.dtype(pick(random, ["<", ">"]) + pick(random, TYPES))
    options = chunking(random, shape, dtype) if random.random() < 0.8 else {}
    if not options or not any(options.get(key) is not None for key in ("compression", "scaleoffset")):
        options["dcpl"] = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        if "chunks" not in options and shape[0] < 3 and len(shape) < 4:
            options["dcpl"].set_layout(h5py.h5d.COMPACT)
        elif random.random() < 0.3:
            options["dcpl"].set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    if dtype.kind != "c" and random.random() < 0.4:
        options["fillvalue"] = 7
    if random.random() < 0.1:
        file[f"{name}_type"] = dtype
    dataset = file.create_dataset(name, shape, file.get(f"{name}_type", dtype), **options)
    if random.random() < 0.7:
        dataset[...] = values(random, shape, dtype)
    elif random.random() < 0.8:
        dataset[..., -1] = values(random, shape[:-1], dtype)
    if "chunks" in options and random.random() < 0.3:
        dataset.resize([random.integers(1, (most or 12) + 1) for most in options["maxshape"]])
    for attribute in range(pick(random, [0, 0, 12])):
        dataset.attrs[f"note{attribute}"] = "text" * attribute


def add_large(random: np.random.Generator, file: h5py.File) -> None:
    """Enough chunks for indexes with pages and several levels, and enough links for heaps with several."""
    for name, largest in {"fixed": (60, 90), "extensible": (50, None), "tree": (None, None)}.items():
        compression = pick(random, [None, "gzip"])
        dataset = file.create_dataset(name, (50, 70), "i2", chunks=(1, 1), maxshape=largest, compression=compression)
        dataset[random.integers(30) :] = values(random, (70,), np.dtype("i2"))
    far = file.create_dataset("far", (300_000,), "u1", chunks=(1,), maxshape=(None,), fillvalue=9)
    for index in random.integers(300_000, size=40):
        far[index] = index % 7
    for index in range(pick(random, [30, 1500])):
        file[f"many/{'x' * 400}{index}"] = [index]


def write(folder: Path, seed: int) -> None:
    """One file, and what h5py finds in it."""
    random, path = np.random.default_rng(seed), folder / f"{seed}.h5"
    options = {"userblock_size": pick(random, [0, 0, 1024]), "track_order": random.random() < 0.3}
    with h5py.File(path, "w", libver=VERSIONS[seed % len(VERSIONS)], **options) as file:
        for index in range(pick(random, [3, 12, 25])):
            add_dataset(random, file, f"{pick(random, ['', '', 'group/', 'group/inner/'])}d{index}")
        if seed < len(VERSIONS):
            add_large(random, file)
    found: dict[str, Any] = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[...]}) if isinstance(item, h5py.Dataset) else None)
    np.savez(path.with_suffix(".npz"), **found)


if __name__ == "__main__":
    for number in range(int(sys.argv[2])):
        write(Path(sys.argv[1]), number)
