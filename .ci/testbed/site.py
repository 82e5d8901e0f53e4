"""One case's hosts on a switch, and its containers."""

import re
from dataclasses import dataclass
from pathlib import Path

from .compose import ANTENNA_HOST, FUSION_HOST, Service, checkout, config
from .hosts import Container, Host
from .tools import APP, run

FUSION_NAME = "host-a"
PROGRESS = re.compile(r"^(\[\d+%|  cluster-).*\n", re.MULTILINE)


class Site:
    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.containers: list[Container] = []
        self._names = folder / "hosts"
        self._names.write_text("127.0.0.1 localhost\n")
        run("ip", "netns", "add", folder.name)
        run("ip", "-n", folder.name, "-batch", "-", given="link add switch up type bridge mcast_snooping 0\n")

    def add_host(self, name: str) -> Host:
        """The name resolves only after this call, as a container's name does after its start."""
        switch, number = self.folder.name, len(self._names.read_text().splitlines())
        host = Host(name, f"{switch}.{name}", f"192.0.2.{number}", self._names)
        run("ip", "netns", "add", host.namespace)
        run(*f"ip -n {switch} link add port{number} up master switch type veth peer eth0 netns {host.namespace}".split())
        setup = f"address add {host.address}/24 dev eth0\nlink set eth0 up\nlink set lo up\n"
        run("ip", "-n", host.namespace, "-batch", "-", given=setup)
        with self._names.open("a") as names:
            names.write(f"{host.address} {name}\n")
        return host

    def start(self, service: Service, host: Host) -> Container:
        self.containers.append(Container(service, host, self.folder / f"log-{len(self.containers)}"))
        return self.containers[-1]

    def dbp(self, *arguments: str | Path) -> str:
        return run("dotnet", f"{APP}/dbp.dll", *arguments, folder=self.folder)

    def quiet_run(self, scenario: Path, *arguments: str) -> Path:
        """The folder of the same scenario in local mode, on links at full speed."""
        self.dbp("run", scenario, "--mode", "local", "--out", "quiet", "--set", "link={}", *arguments)
        return self.folder / "quiet"

    def logs(self) -> str:
        """The end of each container's output, without the lines of progress."""
        return "".join(f"--- {one.host.name}\n{PROGRESS.sub('', one.output)[-3000:]}" for one in self.containers)


@dataclass(frozen=True)
class Machine:
    host: Host
    service: Service


class Machines:
    """A cluster that spans machines, each with a checkout of its own, set up as docs/deployment.md says."""

    def __init__(self, site: Site, scenario: str, clusters: int) -> None:
        self._site, self._clusters = site, clusters
        site.dbp("certs", "certs")
        self.scenario = checkout(site.folder / FUSION_NAME, scenario, site.folder / "certs") / "own.yaml"
        self.results = self.scenario.parent / "results/cluster"

    def add_fusion(self, **variables: str) -> Machine:
        variables |= {"FUSION": FUSION_NAME, "SCENARIO": "own.yaml", "CLUSTERS": str(self._clusters)}
        services = config(self.scenario.parent, FUSION_HOST, **variables)["services"]
        return Machine(self._site.add_host(FUSION_NAME), services["fusion"])

    def add_antenna(self, name: str, **variables: str) -> Machine:
        project = checkout(self._site.folder / name, certificates=self._site.folder / "certs")
        services = config(project, ANTENNA_HOST, FUSION=FUSION_NAME, **variables)["services"]
        return Machine(self._site.add_host(name), services["antenna"])

    def start(self, machine: Machine) -> Container:
        return self._site.start(machine.service, machine.host)

    def quiet_run(self) -> Path:
        return self._site.quiet_run(self.scenario, "--set", f"clusters={self._clusters}")
