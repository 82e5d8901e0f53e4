"""A user's checkout of the project on one host, and the services that docker-compose reads from its files."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from .tools import REPOSITORY, require, run

# Neither root nor the image's own user.
OWNER = 4321

PLUGIN = "my detector.py"

SINGLE_HOST = "docker-compose.yml"
FUSION_HOST = "deploy/fusion.compose.yml"
ANTENNA_HOST = "deploy/antenna.compose.yml"

Service = dict[str, Any]


def checkout(path: Path, scenario: str = "", certificates: Path | None = None) -> Path:
    """Only its owner can read it, which is the hardest case for a container that mounts it."""
    shutil.copytree(REPOSITORY / "deploy", path / "deploy")
    shutil.copy(REPOSITORY / SINGLE_HOST, path)
    shutil.copy(REPOSITORY / "docs/examples/gram_mmse.py", path / PLUGIN)
    (path / "own.yaml").write_text(scenario)
    if certificates:
        shutil.copytree(certificates, path / "certs")
    run("chown", "-R", f"{OWNER}:{OWNER}", path)
    run("chmod", "-R", "go=", path)
    return path


def config(project: Path, file: str = SINGLE_HOST, /, **variables: str) -> dict[str, Any]:
    command = ["docker-compose", "--file", file, "config", "--format", "json"]
    parsed: dict[str, Any] = json.loads(run(*command, folder=project, variables={"PATH": os.environ["PATH"], **variables}))
    target = "runtime-python" if "PLUGIN" in variables else "runtime"
    build = {"context": str(project), "dockerfile": "deploy/Dockerfile", "target": target}
    for name, service in parsed["services"].items():
        require(service["build"] == build, f"{file}: {name} is built from {service['build']}.")
        require(service.get("pull_policy") == "build", f"{file}: {name} would keep running an old image.")
        require(service.get("read_only") and service.get("tmpfs") == ["/tmp"], f"{file}: {name} may write beyond /tmp.")
        is_service = "--service" in service["command"]
        require(is_service == ("restart" in service), f"{file}: {name} has only one of --service and a restart policy.")
    return parsed
