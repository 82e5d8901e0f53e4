"""Running a program, stating what must hold, and waiting for it."""

import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]

# What /app and /data are in a container. /run is private to the sandbox, so nothing is left behind there.
APP, DATA = "/run/app", "/run/data"

# Only a hang takes this long.
PATIENCE_SECONDS = 180


class CheckFailedError(Exception):
    """The product, or a file that deploys it, did not do what it should."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise CheckFailedError(complaint)


def run(*command: str | Path, folder: Path | None = None, variables: Mapping[str, str] | None = None, given: str = "") -> str:
    """Returns the standard output of a command that must succeed."""
    done = subprocess.run(command, cwd=folder, env=variables, input=given, capture_output=True, text=True, check=False)
    require(done.returncode == 0, f"{' '.join(map(str, command))} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        require(time.monotonic() < deadline, f"Waited {PATIENCE_SECONDS} s in vain for {what}.")
        time.sleep(0.1)
