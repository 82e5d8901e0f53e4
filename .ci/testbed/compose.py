"""A user's checkout of the project on one host, and the services that docker-compose reads from its files."""

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .image import PLAIN, WITH_PYTHON
from .tools import REPOSITORY, require, run

# Neither root nor the image's own user.
OWNER = 4321

PLUGIN = "my detector.py"

SINGLE_HOST = "docker-compose.yml"
FUSION_HOST = "deploy/fusion.compose.yml"
ANTENNA_HOST = "deploy/antenna.compose.yml"

# A key outside these two sets would change the containers unnoticed.
APPLIED = {"command", "entrypoint", "environment", "user", "volumes", "read_only", "tmpfs", "cap_add", "cap_drop", "security_opt"}
NOT_APPLIED = {"build", "deploy", "depends_on", "restart", "networks", "network_mode", "stop_grace_period", "pull_policy"}

Service = dict[str, Any]


@dataclass(frozen=True)
class Checkout:
    path: Path

    @staticmethod
    def create(path: Path, scenario: str | None = None, certificates: Path | None = None) -> "Checkout":
        """Closed to everyone but its owner, which is the hardest case for a container that mounts it."""
        shutil.copytree(REPOSITORY / "deploy", path / "deploy")
        shutil.copy(REPOSITORY / SINGLE_HOST, path)
        shutil.copy(REPOSITORY / "docs/examples/gram_mmse.py", path / PLUGIN)
        if scenario is not None:
            (path / "own.yaml").write_text(scenario)
        if certificates is not None:
            shutil.copytree(certificates, path / "certs")
        run("chown", "-R", f"{OWNER}:{OWNER}", path)
        run("chmod", "-R", "go=", path)
        return Checkout(path)

    def config(self, file: str, **variables: str) -> dict[str, Any]:
        text = run(*self.command(file), "--format", "json", folder=self.path, variables={"PATH": os.environ["PATH"], **variables})
        config: dict[str, Any] = json.loads(text)
        for name, service in config["services"].items():
            unknown = service.keys() - APPLIED - NOT_APPLIED
            require(not unknown, f"{file}: the testbed does not know {unknown} of {name}.")
            build = Path(service["build"]["context"]), service["build"]["dockerfile"], service["build"]["target"]
            target = WITH_PYTHON if "PLUGIN" in variables else PLAIN
            require(build == (self.path, "deploy/Dockerfile", target), f"{file}: {name} is built from {build}.")
            require(service.get("pull_policy") == "build", f"{file}: {name} would keep running an old image.")
            is_service = "--service" in service["command"]
            require(is_service == ("restart" in service), f"{file}: {name} has only one of --service and a restart policy.")
        return config

    def service(self, file: str, name: str, **variables: str) -> Service:
        service: Service = self.config(file, **variables)["services"][name]
        return service

    @staticmethod
    def command(file: str) -> list[str]:
        return ["docker-compose", "--file", file, "config"]

    def only_run(self) -> Path:
        folders = list((self.path / "results").iterdir())
        require(len(folders) == 1, f"There should be one run's folder, but there are {folders}.")
        return folders[0]
