"""The program and the settings that deploy/Dockerfile gives a container."""

import re
import shlex
import shutil
import tempfile
from fnmatch import fnmatch
from pathlib import Path

from .tools import REPOSITORY, require, run

# The stages, in the file's order.
BUILD, RUNTIME, WITH_PYTHON, DEFAULT = (REPOSITORY / "deploy/Dockerfile").read_text().split("FROM ")[1:]


def instructions(stage: str, name: str) -> list[str]:
    return re.findall(rf"^{name} (.*)", stage, re.MULTILINE)


# 1654 is APP_UID in Microsoft's runtime image.
USER = instructions(RUNTIME, "USER")[-1].replace("$APP_UID", "1654")
VARIABLES = shlex.split(instructions(RUNTIME, "ENV")[0])
HEALTH_CHECK = instructions(RUNTIME, "HEALTHCHECK")[0].split("CMD ")[1]


def publish(app: Path) -> None:
    """Runs the build stage on only the files that it copies, with this folder in place of /app."""
    require(DEFAULT.strip() == "runtime", "A build without a target must give the stage runtime.")
    require(instructions(RUNTIME, "COPY") == ["--from=build /app /app"], "The image must hold only the build stage's /app.")
    require(instructions(WITH_PYTHON, "USER")[-1] == "$APP_UID" and "python3-numpy" in WITH_PYTHON, "It is root, or lacks NumPy.")
    admitted = re.findall("^!(.*)", (REPOSITORY / ".dockerignore").read_text(), re.MULTILINE)
    app.mkdir()
    with tempfile.TemporaryDirectory() as source:
        for *names, target in map(str.split, instructions(BUILD, "COPY")):
            for name in names:
                require(any(fnmatch(name, pattern) for pattern in admitted), f".dockerignore leaves out {name}.")
                if (REPOSITORY / name).is_dir():
                    shutil.copytree(REPOSITORY / name, Path(source, target), ignore=shutil.ignore_patterns("bin", "obj"))
                else:
                    shutil.copy(REPOSITORY / name, Path(source, target.replace("/app", str(app))))
        run(*instructions(BUILD, "RUN")[0].replace("/app", str(app)).split(), folder=Path(source))
