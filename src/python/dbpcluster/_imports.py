"""Hashes what a plug-in loads from its own folder, and keeps it as it was when dbp started.

Modules run from the bytes that were hashed. Data and native code are read from their files, so their hashes are checked.
`PinnedAssemblies.cs` is the same for C#.
"""

from __future__ import annotations

import ast
import base64
import functools
import hashlib
import importlib.util
import linecache
import os
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

from ._detector import Misuse

# The audit events that open a file, and which of their arguments is its path.
OPENINGS = {"open": 0, "ctypes.dlopen": 0, "import": 1}
NOT_OWN = ("site-packages", "dist-packages", "__pycache__")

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
            for other in _files_imported_by(name, source):
                if other not in self._files and other != self._plugin.name and (self._folder / other).is_file():
                    waiting.append((other, self._module(other)))
        self._is_sealed = True
        return self._files

    def _name_of(self, path: str) -> str | None:
        """None outside the folder, and for what merely lies in it: hidden files, and an installed Python with its packages."""
        file = Path(os.path.abspath(path))
        pythons = [prefix for prefix in (sys.prefix, sys.base_prefix) if self._folder in Path(prefix).parents]
        if not file.is_relative_to(self._folder) or any(map(file.is_relative_to, pythons)):
            return None
        name = file.relative_to(self._folder)
        return None if any(part in NOT_OWN or part.startswith(".") for part in name.parts) else name.as_posix()

    def _module(self, name: str) -> bytes:
        if "bytes" not in self._files.get(name, {}):
            if self._is_sealed:
                raise Misuse(f"it imports {name} only while it detects, so that file has no hash. Import it at the top.")
            source = (self._folder / name).read_bytes()
            self._files[name] = {"sha256": hashlib.sha256(source).hexdigest(), "bytes": base64.b64encode(source).decode()}
        return base64.b64decode(self._files[name]["bytes"])

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in OPENINGS or self._is_reading or not isinstance(path := arguments[OPENINGS[event]], str | os.PathLike):
            return
        name = self._name_of(os.fsdecode(path))
        is_written = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if name is None or is_written or name.endswith(".py") or (self._is_sealed and name not in self._files):
            return
        if os.path.isfile(path):
            self._is_reading = True
            try:
                found = _hash_of(self._folder / name, (status := os.stat(path)).st_size, status.st_mtime_ns)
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


def _files_imported_by(name: str, source: bytes) -> Iterator[str]:
    """Where the modules would lie that its import statements name, since those inside functions have not run yet."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return
    is_for_script = [isinstance(one, ast.If) and ast.unparse(one.test) == "__name__ == '__main__'" for one in statements]
    for node in (node for one, skipped in zip(statements, is_for_script, strict=True) if not skipped for node in ast.walk(one)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = []
            if isinstance(node, ast.ImportFrom):
                base = name.split("/")[: -node.level] + (node.module.split(".") if node.module else [])
            for alias in node.names:
                parts = base + alias.name.split(".")
                for count in range(1, len(parts) + 1):
                    yield from ("/".join(parts[:count]) + ending for ending in (".py", "/__init__.py"))
