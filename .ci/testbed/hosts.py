"""Hosts that are network namespaces with no route out, and the compose services' commands running on them."""

import json
import os
import signal
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from . import image
from .compose import Service
from .tools import APP, DATA, require, run, until

# Ethernet, IPv4, and TCP with timestamps.
HEADER_BYTES = 14 + 20 + 32

# A container has its own host names, its own /tmp and its volume. Everything else is this machine's, and read-only.
MOUNT_AND_RUN = f"""mount --bind "$1" /etc/hosts && mount -o "$2" "$3" {DATA} && mount -t tmpfs -o noexec tmp /tmp &&
    mount -o remount,bind,ro / && cd {DATA} && shift 3 && exec "$@"
"""


@dataclass(frozen=True)
class Host:
    name: str
    namespace: str
    address: str
    names: Path

    def bytes_less_headers(self) -> int:
        """What the kernel counted on its interface, in both directions."""
        counters = json.loads(run("ip", "-n", self.namespace, "-json", "-stats", "link", "show", "eth0"))[0]["stats64"]
        return sum(counters[way]["bytes"] - HEADER_BYTES * counters[way]["packets"] for way in ("rx", "tx"))

    def cut(self, other: "Host | None" = None) -> None:
        """Silently drops the packets to and from one other host, or all of them."""
        peers = other.address if other else self.address + "/24"
        self._filter(f"""table ip cut {{
            chain arriving {{ type filter hook input priority 0; ip saddr {peers} drop; }}
            chain leaving {{ type filter hook output priority 0; ip daddr {peers} drop; }}
        }}""")

    def mend(self) -> None:
        self._filter("flush ruleset")

    def _filter(self, rules: str) -> None:
        run("ip", "netns", "exec", self.namespace, "nft", "--file", "-", given=rules + "\n")


class Container:
    """A service's command as process 1 on a host, with the service's user, capabilities, variables and volume."""

    def __init__(self, service: Service, host: Host, log: Path) -> None:
        self.service, self.host, self._log = service, host, log
        (volume,) = service["volumes"]
        require(volume["target"] in image.instructions(image.RUNTIME, "WORKDIR"), "The volume is not the working folder.")
        user = (service.get("user") or image.USER).split(":")[0]
        capabilities = [f"-{name}" for name in service["cap_drop"]] + [f"+{name}" for name in service["cap_add"]]
        self._as_user = [
            *("setpriv", "--reuid", user, "--regid", user, "--clear-groups", "--no-new-privs"),
            *("--bounding-set", ",".join(capabilities).lower(), "env", "-i", "PATH=/run/dotnet:/usr/bin:/bin", *image.VARIABLES),
            *(f"{name}={value}" for name, value in service.get("environment", {}).items()),
        ]
        command = [
            *("ip", "netns", "exec", host.namespace, "unshare", "--pid", "--mount-proc", "--kill-child"),
            *("sh", "-c", MOUNT_AND_RUN, "sh", str(host.names), "rbind,ro" if volume.get("read_only") else "rbind"),
            *(volume["source"], *self._as_user, *(word.replace("/app", APP) for word in service["entrypoint"])),
            *service["command"],
        ]
        with log.open("w") as file:
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file)

    @property
    def output(self) -> str:
        return self._log.read_text()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def is_healthy(self) -> bool:
        inside = ["nsenter", f"--target={self._ps('pid')}", "--mount", *self._as_user]
        return subprocess.run([*inside, "sh", "-c", image.HEALTH_CHECK], capture_output=True, check=False).returncode == 0

    def user(self) -> int:
        return self._ps("uid")

    def says(self, words: str, after: int = 0) -> None:
        """Waits for these words, after so many characters of its output."""
        self.until(lambda: words in self.output[after:], f"'{words}'")

    def until(self, condition: Callable[[], object], what: str) -> None:
        """Waits for something that cannot happen after it has exited."""
        until(lambda: not self.is_running or condition(), f"{what} from {self.host.name}")
        require(condition(), f"{self.host.name} exited before {what}.")

    def signal(self, number: signal.Signals) -> None:
        os.kill(self._ps("pid"), number)

    def wait(self) -> int:
        until(lambda: not self.is_running, f"{self.host.name} to exit")
        return self._process.returncode

    def exits(self, status: int) -> None:
        require(self.wait() == status, f"{self.host.name} exited with {self._process.returncode}, not with {status}.")

    def remove(self) -> None:
        self._process.kill()
        self._process.wait()

    def _ps(self, column: str) -> int:
        """A number about its process 1, as seen from outside."""
        command = ["ps", "-o", f"{column}=", "--ppid", str(self._process.pid)]
        self.until(lambda: subprocess.run(command, capture_output=True, check=False).stdout, "its start")
        return int(run(*command))


def all_succeed(*containers: Container) -> None:
    for container in containers:
        container.exits(0)
