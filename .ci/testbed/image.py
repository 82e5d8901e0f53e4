"""What deploy/Dockerfile makes, made from that file's own instructions without a container engine."""

import json
import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from .tools import REPOSITORY, require, run

APP = "/app"
PLAIN, WITH_PYTHON = "runtime", "runtime-python"

# What Microsoft's runtime image sets APP_UID to.
BASE_IMAGE_USER = "1654"

Stage = list[tuple[str, str]]


@dataclass(frozen=True)
class Image:
    app: Path
    entrypoint: list[str]
    variables: dict[str, str]
    user: str
    folder: str
    health_check: str


def publish(work: Path) -> Path:
    """Follows the build stage, on only what it copies and .dockerignore admits. Returns what it leaves in /app."""
    source, app = work / "source", work / "app"
    admitted = _admitted_files()
    for instruction, text in _stages()["build"]:
        words = [str(app) + word.removeprefix(APP) if word.startswith(APP) else word for word in shlex.split(text)]
        if instruction == "COPY":
            for name in words[:-1]:
                _copy(Path(name), source / words[-1], admitted)
        elif instruction == "RUN":
            run(*words, folder=source)
        else:
            require(instruction == "WORKDIR", f"The testbed does not know {instruction} in the Dockerfile's build stage.")
    # The product must not need the sources that it was built from.
    shutil.rmtree(source)
    return app


def describe(app: Path) -> Image:
    """The settings of the image, around the build stage's output. This machine's Python stands in for the one with NumPy."""
    stages = _stages()
    stage, with_python = stages[PLAIN], stages[WITH_PYTHON]
    last, added = dict(stage), dict(with_python[len(stage) :])
    require(list(stages.values())[-1] == stage, f"A build without a target must give {PLAIN}.")
    require(with_python[: len(stage)] == stage and added.keys() == {"USER", "RUN"}, f"{WITH_PYTHON} may only add packages.")
    require(added["USER"] == last["USER"] and "python3-numpy" in added["RUN"], f"{WITH_PYTHON} stays root, or lacks NumPy.")
    unknown = last.keys() - {"COPY", "ENV", "WORKDIR", "USER", "HEALTHCHECK", "ENTRYPOINT"}
    require(not unknown, f"The testbed does not know {unknown} in the Dockerfile's stage {PLAIN}.")
    copies = [text for instruction, text in stage if instruction == "COPY"]
    require(copies == [f"--from=build {APP} {APP}"], f"The image must consist of the build stage's {APP}, not of {copies}.")
    return Image(
        app=app,
        entrypoint=json.loads(last["ENTRYPOINT"]),
        variables=dict(word.split("=", 1) for instruction, text in stage if instruction == "ENV" for word in shlex.split(text)),
        user=last.get("USER", "0").replace("$APP_UID", BASE_IMAGE_USER),
        folder=last["WORKDIR"],
        health_check=last["HEALTHCHECK"].split("CMD ", 1)[1],
    )


def _stages() -> dict[str, Stage]:
    """By name, each with the instructions of the stage that it starts from."""
    stages: dict[str, Stage] = {}
    stage: Stage = []
    for line in (REPOSITORY / "deploy/Dockerfile").read_text().replace("\\\n", " ").splitlines():
        if line.startswith("FROM "):
            base, _, name = line.removeprefix("FROM ").partition(" AS ")
            stage = stages[name] = list(stages.get(base, []))
        elif line.strip() and not line.startswith("#"):
            instruction, text = line.split(maxsplit=1)
            stage.append((instruction, text))
    return stages


def _admitted_files() -> list[Path]:
    """Docker's rule: the last pattern that matches a file, or a folder above it, decides."""
    lines = [line for line in (REPOSITORY / ".dockerignore").read_text().splitlines() if line and not line.startswith("#")]
    rules = [(line.startswith("!"), _expression(line.removeprefix("!"))) for line in reversed(lines)]
    files = [path.relative_to(REPOSITORY) for path in REPOSITORY.rglob("*") if path.is_file()]
    return [file for file in files if next((admits for admits, pattern in rules if pattern.fullmatch(str(file))), True)]


def _expression(pattern: str) -> re.Pattern[str]:
    return re.compile(re.escape(pattern).replace(r"\*\*/", "(.+/)?").replace(r"\*", "[^/]*") + "(/.+)?")


def _copy(name: Path, destination: Path, admitted: list[Path]) -> None:
    files = [file for file in admitted if file.is_relative_to(name)]
    require(files, f"The Dockerfile copies {name}, which is missing or which .dockerignore leaves out.")
    for file in files:
        target = destination / (file.name if file == name else file.relative_to(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(REPOSITORY / file, target)
