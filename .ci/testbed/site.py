"""One case's hosts, checkouts and containers."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

from .compose import ANTENNA_HOST, FUSION_HOST, Checkout, Service
from .container import Container
from .image import Image
from .network import Host, Network
from .tools import run

FUSION_NAME = "host-a"
PROGRESS = re.compile(r"^(\[\d+%|  cluster-).*\n", re.MULTILINE)


class Site:
    def __init__(self, image: Image, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.network = Network(folder)
        self._image = image
        self._containers: list[Container] = []
        self._numbers = itertools.count()

    def start(self, service: Service, host: Host) -> Container:
        self._containers.append(Container(self._image, service, host, self.folder / f"container-{next(self._numbers)}"))
        return self._containers[-1]

    def dbp(self, *arguments: str | Path) -> str:
        return run("dotnet", self._image.app / "dbp.dll", *arguments, folder=self.folder)

    def quiet_run(self, scenario: Path, *arguments: str) -> Path:
        """The folder of the same scenario in local mode, on links at full speed."""
        self.dbp("run", scenario, "--mode", "local", "--out", "quiet", "--set", "link={}", *arguments)
        return self.folder / "quiet"

    def logs(self) -> str:
        """What the containers said last, less the lines of progress."""
        return "".join(f"--- {one.host.name}\n{PROGRESS.sub('', one.output)[-3000:]}" for one in self._containers)

    def close(self) -> None:
        for container in self._containers:
            container.remove()


@dataclass(frozen=True)
class Machine:
    host: Host
    service: Service


class Machines:
    """A cluster that spans machines, each with a checkout of its own, set up as docs/deployment.md says."""

    def __init__(self, site: Site, scenario: str, clusters: int) -> None:
        self._site = site
        self._clusters = clusters
        site.dbp("certs", "certs")
        self._checkout = Checkout.create(site.folder / FUSION_NAME, scenario, site.folder / "certs")
        self.scenario = self._checkout.path / "own.yaml"
        self.results = self._checkout.path / "results/cluster"

    def add_fusion(self, **variables: str) -> Machine:
        variables |= {"FUSION": FUSION_NAME, "SCENARIO": "own.yaml", "CLUSTERS": str(self._clusters)}
        return Machine(self._site.network.add(FUSION_NAME), self._checkout.service(FUSION_HOST, "fusion", **variables))

    def add_antenna(self, name: str, **variables: str) -> Machine:
        checkout = Checkout.create(self._site.folder / name, certificates=self._site.folder / "certs")
        return Machine(self._site.network.add(name), checkout.service(ANTENNA_HOST, "antenna", FUSION=FUSION_NAME, **variables))

    def start(self, machine: Machine) -> Container:
        return self._site.start(machine.service, machine.host)

    def quiet_run(self) -> Path:
        return self._site.quiet_run(self.scenario, "--set", f"clusters={self._clusters}")
