"""Runs the installed ``dbp``, and turns its exit status into an exception."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import warnings
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

PathLike = str | os.PathLike[str]

BAD_INPUT = 2
INTERRUPTED = 130
LINES_KEPT = 200

is_plugin_process = False


class RunFailed(RuntimeError):
    """The input was good, but the work could not be finished. What a run had counted is in its folder."""


class ResultWarning(UserWarning):
    """A reason to doubt a result, such as an error floor or clipped values."""


def warn(sentences: Iterable[str]) -> None:
    """Raises them at the user's line that called the caller."""
    for sentence in sentences:
        warnings.warn(sentence, ResultWarning, stacklevel=3)


def call(words: list[str], quiet: bool, names: Mapping[str, str]) -> None:
    """Runs ``dbp``, and passes on its progress. `names` says what to call the temporary files in its messages."""
    if is_plugin_process:
        raise RuntimeError('A plug-in cannot start dbp. Put that call under `if __name__ == "__main__":`.')

    said: deque[str] = deque(maxlen=LINES_KEPT)
    with subprocess.Popen(
        [_program(), *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stderr is not None
        try:
            for line in process.stderr:
                for path, name in names.items():
                    line = line.replace(path, name)
                said.append(line)
                if not quiet:
                    print(line, end="", file=sys.stderr, flush=True)
        except BaseException:
            # It then keeps what it has counted, and writes its report.
            process.terminate()
            process.communicate()
            raise

    message = "".join(said).strip()
    if process.returncode == BAD_INPUT:
        raise ValueError(message)
    if process.returncode == INTERRUPTED:
        raise KeyboardInterrupt(message)
    if process.returncode != 0:
        raise RunFailed(message or f"dbp ended with status {process.returncode}.")


def option_words(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as options: ``fan_in=2`` is ``--fan-in 2``. None and False are left out."""
    words = []
    for key, value in options.items():
        if value is not None and value is not False:
            words.append("--" + key.replace("_", "-"))
            words += [] if value is True else [os.fspath(value) if isinstance(value, str | os.PathLike) else as_yaml(value)]
    return words


def plugin_words(plugins: PathLike | Iterable[PathLike], python: PathLike | None) -> list[str]:
    """A plug-in runs in this interpreter, unless another is named."""
    files = [plugins] if isinstance(plugins, str | os.PathLike | type) else list(plugins)
    words = []
    for file in files:
        if not isinstance(file, str | os.PathLike):
            raise ValueError(f"A plug-in is named by its file, since each node loads it anew. Save {file!r} as mine.py.")
        words += ["--plugin", os.fspath(file)]
    return [*words, "--python", os.fspath(python or os.environ.get("DBP_PYTHON") or sys.executable)] if words else []


def as_yaml(value: object) -> str:
    """JSON, which is YAML too. NumPy's arrays and numbers, ranges and paths become plain values."""

    def plain(other: Any) -> Any:
        if hasattr(other, "tolist"):
            return other.tolist()
        if isinstance(other, range | Mapping | os.PathLike):
            return list(other) if isinstance(other, range) else dict(other) if isinstance(other, Mapping) else os.fspath(other)
        raise ValueError(f"A scenario cannot hold {other!r}. Its values are numbers, text, lists and dicts.")

    return json.dumps(value, default=plain, ensure_ascii=False)


def _program() -> str:
    named = os.environ.get("DBP")
    found = shutil.which(named or "dbp")
    if found is None:
        problem = f"DBP is {named!r}, but there is no such program" if named else "There is no dbp on the PATH"
        raise FileNotFoundError(f"{problem}. Install DbpCluster's command, or name it in the environment variable DBP.")
    return found
