"""Write the fixtures beside this script with NumPy, SciPy, h5py and h5repack.

Every numeric array is the same 2 x 3 x 4 cube: element [a, b, c] is v - (v + 1)i, where v = 100a + 10b + c.
A real array holds v alone.
"""

import itertools
import subprocess
import zlib
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse

HERE = Path(__file__).parent
REAL = np.fromfunction(lambda a, b, c: 100 * a + 10 * b + c, (2, 3, 4))
CUBE = REAL - 1j * (REAL + 1)
TEXT = "réglage: 16qam"
TYPES = ["c8", "c16", "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]
BYTE_ORDERS = {"little": "<", "big": ">"}


def cube(code: str, byte_order: str = "<") -> np.ndarray:
    """The cube in one of TYPES."""
    return (CUBE if code.startswith("c") else REAL).astype(byte_order + code)


def every_type() -> dict[str, np.ndarray]:
    """The cube in each type and byte order."""
    return {f"{code}_{name}": cube(code, mark) for code, (name, mark) in itertools.product(TYPES, BYTE_ORDERS.items())}


def write_numpy() -> None:
    """Each memory order, header version and compression, and entries that are not numbers."""
    arrays = {f"{name}_{order}": np.array(array, order=order) for name, array in every_type().items() for order in "CF"}
    np.savez(HERE / "types.npz", **arrays)
    np.savez_compressed(HERE / "types_compressed.npz", **arrays)
    for version, array in enumerate([cube("c8"), np.asfortranarray(cube("c16", ">")), cube("f4")], start=1):
        with (HERE / f"version{version}.npy").open("wb") as file:
            np.lib.format.write_array(file, array, version=(version, 0))
    np.savez_compressed(
        HERE / "mixed.npz",
        H_re=CUBE.real,
        H_im=np.asfortranarray(CUBE.imag, dtype="f4"),
        first=CUBE.real,
        second=CUBE.imag,
        noise_var=0.25,
        flags=[True, False],
        note=TEXT,
        names=["a", "bc"],
        settings={"seed": 1},
        records=np.zeros(2, dtype=[("shape", "f4"), ("descr", "i4")]),
    )


def write_matlab() -> None:
    """Versions 6 and 7. SciPy writes only the machine's byte order, so the big-endian file is put together here."""
    arrays = {code: cube(code) for code in TYPES if code != "f2"} | {
        "s": {"H": CUBE, "inner": {"H": cube("f4")}, "after": REAL},
        "cells": np.array([1.0, "a"], dtype=object),
        "sparse": scipy.sparse.csc_matrix(np.eye(3)),
        "note": TEXT,
    }
    scipy.io.savemat(HERE / "version6.mat", arrays)
    scipy.io.savemat(HERE / "version7.mat", arrays, do_compression=True)

    def element(code: int, content: bytes) -> bytes:
        return np.array([code, len(content)], ">u4").tobytes() + content + bytes(-len(content) % 8)

    header = element(6, np.array([0x806, 0], ">u4").tobytes()) + element(5, np.array(CUBE.shape, ">i4").tobytes())
    parts = element(2, CUBE.real.astype("u1").tobytes("F")) + element(9, CUBE.imag.astype(">f8").tobytes("F"))
    packed = zlib.compress(element(14, header + element(1, b"H") + parts))
    path = HERE / "big_endian.mat"
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI" + element(15, packed)[: 8 + len(packed)])
    np.testing.assert_array_equal(scipy.io.loadmat(path)["H"], CUBE)


def compound(real: str, imaginary: str, order: list[str]) -> np.ndarray:
    """The cube as records, with the fields in the given order."""
    records = np.zeros(CUBE.shape, dtype=[(name, "f8") for name in order])
    records[real], records[imaginary] = CUBE.real, CUBE.imag
    return records


def write_matlab_73() -> None:
    """HDF5 as MATLAB lays it out: a header block, reversed axes and a class on every object."""
    path = HERE / "version7.3.mat"
    letters = np.frombuffer(TEXT.encode("utf-16-le"), "u2")[:, None]
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("#refs#/a", data=[1.0])
        for item, matlab_class in [
            (file.create_group("s"), "struct"),
            (file.create_dataset("s/H", data=compound("real", "imag", ["real", "imag"]).T, compression="gzip"), "double"),
            (file.create_dataset("f4", data=cube("f4").T), "single"),
            (file.create_dataset("note", data=letters), "char"),
            (file.create_dataset("cells", data=[[file["#refs#/a"].ref]], dtype=h5py.ref_dtype), "cell"),
            (file.create_group("sparse"), "double"),
        ]:
            item.attrs["MATLAB_class"] = np.bytes_(matlab_class)
        file["sparse"].attrs["MATLAB_sparse"] = 3
    mark_as_matlab(path)


def mark_as_matlab(path: Path) -> None:
    """MATLAB's own header, in the block before the HDF5 content."""
    with path.open("r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def write_containers_73() -> None:
    """The cells and struct arrays of make_octave.m as version 7.3 lays them out: references into the group #refs#."""
    path = HERE / "containers7.3.mat"
    with h5py.File(path, "w", userblock_size=512) as file:

        def references(rows: list[list[Any]]) -> np.ndarray:
            return np.array([[put(f"#refs#/{next(numbers)}", value).ref for value in row] for row in rows], h5py.ref_dtype).T

        def put(name: str, value: Any) -> h5py.HLObject:
            if isinstance(value, dict):
                item, matlab_class = file.create_group(name), "struct"
                for field, content in value.items():
                    put(f"{name}/{field}", content)
            elif isinstance(value, list):
                item, matlab_class = file.create_dataset(name, data=references(value)), "cell"
            elif isinstance(value, str):
                item, matlab_class = file.create_dataset(name, data=[[ord(value)]], dtype="u2"), "char"
            else:
                data = compound("real", "imag", ["real", "imag"]) if value is CUBE else np.atleast_2d(value)
                item, matlab_class = file.create_dataset(name, data=data.T), "double"
            item.attrs["MATLAB_class"] = np.bytes_(matlab_class)
            return item

        numbers = itertools.count()
        put("s", {"H": CUBE})
        put("cells", [[1.0, "a", 0.0], [[[2.0, CUBE]], CUBE, {"H": REAL}]])
        put("many", [[float(number) for number in range(1, 13)]])
        put("records", {})
        file["records/label"], file["records/H"] = references([["a", "b"]]), references([[0.0, CUBE]])
    mark_as_matlab(path)


def write_hdf5(name: str, version: str) -> None:
    """Each type, storage and form of complex value, in the oldest or the newest structures."""
    with h5py.File(HERE / name, "w", libver=version) as file:
        for key, array in every_type().items():
            file[key] = array
        file.create_dataset("chunked", data=CUBE, chunks=(1, 2, 3))
        file.create_dataset("packed", data=CUBE, chunks=(2, 2, 3), compression="gzip", shuffle=True, fletcher32=True)
        file.create_dataset("growing", data=CUBE, chunks=(1, 3, 2), maxshape=(None, 3, 4), compression="gzip")
        file.create_dataset("lzf", data=CUBE, compression="lzf")
        file["group/swapped"] = compound("real", "imag", ["imag", "real"])
        file["group/H/real"], file["group/H/imag"] = CUBE.real, CUBE.imag
        file["noise_var"], file["note"], file["flags"] = 0.25, TEXT, [True, False]
        file["points"] = compound("x", "y", ["x", "y"])


def write_links(name: str, version: str) -> None:
    """Every way in which a file can point outside itself, or back into itself."""
    with h5py.File(HERE / name, "w", libver=version) as file:
        file["H"] = CUBE
        file["outside/link"] = h5py.ExternalLink("oldest.h5", "/c16_little")
        file["through"] = h5py.SoftLink("/outside/link")
        file["circle"] = h5py.SoftLink("/circle")
        file["group/root"] = file["/"]
        file.create_dataset("storage", shape=(4,), dtype="u1", external=[("version1.npy", 0, 4)])
        layout = h5py.VirtualLayout(CUBE.shape, "c16")
        layout[...] = h5py.VirtualSource("oldest.h5", "c16_little", CUBE.shape)
        file.create_virtual_dataset("virtual", layout)


def write_claims() -> None:
    """Small files that claim far more than they hold."""
    with h5py.File(HERE / "claims.h5", "w") as file:
        file.create_dataset("unwritten", shape=(1000, 1000, 100), dtype="c16")
        file.create_dataset("past_limit", shape=(1000, 1000, 1000), dtype="c16", compression="gzip")
        file.create_dataset("foreign", shape=(8,), dtype="f8", chunks=(8,), compression=32001, allow_unknown_filter=True)
        bomb = file.create_dataset("bomb", shape=(8,), dtype="f8", chunks=(8,), compression="gzip")
        bomb.id.write_direct_chunk((0,), zlib.compress(bytes(1 << 20)))


if __name__ == "__main__":
    write_numpy()
    write_matlab()
    write_matlab_73()
    write_containers_73()
    for age, library_version in [("oldest", "earliest"), ("newest", "latest")]:
        write_hdf5(f"{age}.h5", library_version)
        write_links(f"links_{age}.h5", library_version)
    write_claims()
    # h5py cannot make a file whose objects share their header messages. HDF5's own tool can.
    subprocess.run(["h5repack", "--latest", "--ssize=8", HERE / "oldest.h5", HERE / "shared.h5"], check=True)
