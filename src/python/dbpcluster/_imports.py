"""Hashes what a plug-in loads from its own folder, and keeps it as it was when dbp started.

Modules run from the bytes that were hashed. Data and native code are read from their files, so their hashes are checked.
`PinnedAssemblies.cs` is the same for C#.
"""

from __future__ import annotations

import ast
import base64
import functools
import glob
import hashlib
import importlib.util
import linecache
import os
import re
import sys
from collections.abc import Callable, Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

from ._detector import Misuse

# The audit events that open a file, and which of their arguments is its path.
OPENINGS = {"open": 0, "ctypes.dlopen": 0, "import": 1}
NOT_OWN = ("site-packages", "dist-packages", "__pycache__")
DATA_SUFFIXES = (".npy", ".npz", ".mat", ".h5", ".hdf5", ".nc", ".pkl", ".pt", ".pth", ".keras", ".onnx", ".safetensors")

Pinned = dict[str, dict[str, str]]
"""By a file's name within the folder: its `sha256`, and for a module its `bytes` in base64."""


class Imports:
    """Watches this process from now on. It finds the plug-in's files, unless it is given those that another process found."""

    def __init__(self, plugin: str, pinned: Pinned | None) -> None:
        self._plugin = Path(plugin)
        self._folder = self._plugin.parent
        self._files: Pinned = pinned or {}
        self._is_sealed = pinned is not None
        self._is_reading = False
        usual = SourceFileLoader.get_code

        def get_code(loader: SourceFileLoader, module: str) -> CodeType | None:
            name = self._name_of(loader.path)
            return usual(loader, module) if name is None else compiled(self._module(name), loader.path)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]
        sys.addaudithook(self._audit)

    def seal(self, code: bytes) -> Pinned | None:
        """Ends the search once the plug-in's file has run, and returns what it found."""
        if self._is_sealed:
            return None
        waiting = [(self._plugin.name, code), *((name, self._module(name)) for name in self._files if name.endswith(".py"))]
        for name, source in waiting:
            nodes = _nodes_of(source)
            for other in _files_imported_by(name, nodes):
                if other not in self._files and other != self._plugin.name and (self._folder / other).is_file():
                    waiting.append((other, self._module(other)))
            for data in _data_named_by(nodes):
                for path in [self._folder / data, *self._folder.glob(f"*/{glob.escape(os.path.basename(data))}")]:
                    self._check(path)
        self._is_sealed = True
        return self._files

    def check_data(self) -> None:
        """A library in C, such as HDF5, opens a file unseen. So all are checked before the plug-in's file runs."""
        for name in [name for name, file in self._files.items() if "bytes" not in file]:
            self._check(self._folder / name)

    def _name_of(self, path: str | Path) -> str | None:
        """None outside the folder, and for what merely lies in it: hidden files, and an installed Python with its packages."""
        spellings: list[Callable[..., str]] = [os.path.abspath, os.path.realpath]
        for spelled in spellings:
            file, folder = Path(spelled(path)), Path(spelled(self._folder))
            pythons = [prefix for prefix in map(spelled, (sys.prefix, sys.base_prefix)) if folder in Path(prefix).parents]
            if file.is_relative_to(folder) and not any(map(file.is_relative_to, pythons)):
                name = file.relative_to(folder)
                return None if any(part in NOT_OWN or part.startswith(".") for part in name.parts) else name.as_posix()
        return None

    def _module(self, name: str) -> bytes:
        if "bytes" not in self._files.get(name, {}):
            if self._is_sealed:
                raise Misuse(f"it imports {name} only while it detects, so that file has no hash. Import it at the top.")
            source = (self._folder / name).read_bytes()
            self._files[name] = {"sha256": hashlib.sha256(source).hexdigest(), "bytes": base64.b64encode(source).decode()}
        return base64.b64decode(self._files[name]["bytes"])

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in OPENINGS and not self._is_reading and isinstance(path := arguments[OPENINGS[event]], str | os.PathLike):
            is_written = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            if not is_written:
                self._check(Path(os.fsdecode(path)))

    def _check(self, path: Path) -> None:
        """Records the hash of a file of data, or once the search has ended, compares it."""
        name = self._name_of(path)
        if name is None or name.endswith(".py") or (self._is_sealed and name not in self._files) or not path.is_file():
            return
        self._is_reading = True
        try:
            found = _hash_of(self._folder / name, (status := path.stat()).st_size, status.st_mtime_ns)
        finally:
            self._is_reading = False
        if self._files.setdefault(name, {"sha256": found})["sha256"] != found:
            raise Misuse(f"{name} has changed since dbp started. Restore it, or start anew.")


def compiled(source: bytes, path: str) -> CodeType:
    """Its tracebacks show these lines, even if the file has been edited since."""
    code = compile(source, path, "exec", dont_inherit=True)
    linecache.cache[path] = (len(source), None, importlib.util.decode_source(source).splitlines(keepends=True), path)
    return code


@functools.cache
def _hash_of(path: Path, *_size_and_time: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _nodes_of(source: bytes) -> list[ast.AST]:
    """A module's syntax, less what runs only when it is a script."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return []
    kept = [one for one in statements if not (isinstance(one, ast.If) and ast.unparse(one.test) == "__name__ == '__main__'")]
    return [node for statement in kept for node in ast.walk(statement)]


def _data_named_by(nodes: list[ast.AST]) -> Iterator[str]:
    """The names of data files that it spells out, since it may read them later or through C. Not those that it only saves."""
    saves = [node for node in nodes if isinstance(node, ast.Call) and re.search("save|dump", ast.unparse(node.func))]
    outputs = {part for call in saves for part in ast.walk(call)}
    for node in nodes:
        text = node.value if isinstance(node, ast.Constant) and node not in outputs else None
        if isinstance(text, str) and text.endswith(DATA_SUFFIXES) and re.fullmatch(r"[\w ./-]{1,200}", text):
            yield text


def _files_imported_by(name: str, nodes: list[ast.AST]) -> Iterator[str]:
    """Where the modules would lie that its import statements name, since those inside functions have not run yet."""
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = []
            if isinstance(node, ast.ImportFrom):
                base = name.split("/")[: -node.level] + (node.module.split(".") if node.module else [])
            for alias in node.names:
                parts = base + alias.name.split(".")
                for count in range(1, len(parts) + 1):
                    yield from ("/".join(parts[:count]) + ending for ending in (".py", "/__init__.py"))
