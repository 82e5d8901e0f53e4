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
from pathlib import Path
from typing import Any

from ._wording import in_python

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
        warnings.warn(in_python(sentence, {}), ResultWarning, stacklevel=3)


def call(words: list[str], quiet: bool, names: Mapping[str, str], environment: Mapping[str, str] | None) -> None:
    """Runs ``dbp``, and passes on its progress. `names` says what to call the temporary files in its messages."""
    said: deque[str] = deque(maxlen=LINES_KEPT)
    with subprocess.Popen(
        command_line(words),
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stderr is not None
        try:
            for line in process.stderr:
                said.append(line)
                if not quiet:
                    print(in_python(line, names), end="", file=sys.stderr, flush=True)
        except BaseException:
            # It then keeps what it has counted, and writes its report.
            process.terminate()
            process.communicate()
            raise

    require_success(process.returncode, said, names)


def command_line(words: list[str]) -> list[str]:
    if is_plugin_process:
        raise RuntimeError('A plug-in cannot start dbp. Put that call under `if __name__ == "__main__":`.')
    return [_program(), *words]


def require_success(status: int, said: Iterable[str], names: Mapping[str, str]) -> None:
    message = "".join(in_python(line, names) for line in said).strip()
    if status == BAD_INPUT:
        raise ValueError(message) from None
    if status == INTERRUPTED:
        raise KeyboardInterrupt(message) from None
    if status != 0:
        raise RunFailed(message or f"dbp ended with status {status}.") from None


def scenario_words(scenario: Mapping[str, Any] | PathLike | None, scratch: Path) -> tuple[list[str], dict[str, str]]:
    """A dict is written to a file. Also returns what messages should call that."""
    if not isinstance(scenario, Mapping):
        return [] if scenario is None else [os.fspath(scenario)], {}
    file = scratch / "scenario.json"
    file.write_text(as_yaml(_with_full_paths(json.loads(as_yaml(scenario)))), encoding="utf-8")
    return [str(file)], {f"{file}:1": "the scenario", str(file): "the scenario"}


def key_words(argument: str, keys: Mapping[str, Any] | None, names: dict[str, str]) -> list[str]:
    """The options for `set` or `sweep`. What messages should call each is added to `names`."""
    words = []
    for key, value in (keys or {}).items():
        words += [f"--{argument}", f"{key}={as_yaml(value)}"]
        names[" ".join(words[-2:])] = f'{argument}={{"{key}": {value!r}}}'
    return words


def option_words(options: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as options: ``fan_in=2`` is ``--fan-in 2``. None and False are left out."""
    words = []
    for key, value in options.items():
        if value is not None and value is not False:
            words.append("--" + key.replace("_", "-"))
            words += [] if value is True else [os.fspath(value) if isinstance(value, str | os.PathLike) else as_yaml(value)]
    return words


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


def _with_full_paths(value: Any, key: str = "") -> Any:
    """A file's relative paths start from its own folder. A dict's should start from the working folder."""
    if isinstance(value, list):
        return [_with_full_paths(item, key) for item in value]
    if isinstance(value, dict):
        return {name: _with_full_paths(item, f"{key}.{name}".lower()) for name, item in value.items()}
    name = key.removeprefix(".sweep")
    is_place_file = name in (".channel.sites", ".channel.positions") and str(value).strip().lower() not in ("grid", "random")
    is_path = isinstance(value, str) and (name == ".channel.path" or is_place_file)
    return os.path.abspath(os.path.expanduser(value)) if is_path else value
