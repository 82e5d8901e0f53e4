"""Hosts on a switch. Each of them is a network namespace, and none has a route out."""

import json
from dataclasses import dataclass
from pathlib import Path

from .tools import run

# Ethernet, IPv4, and TCP with timestamps.
HEADER_BYTES = 14 + 20 + 32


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
        """Silently drops what goes to and comes from one other host, or all of them."""
        peers = other.address if other else self.address + "/24"
        self._filter(f"""table ip cut {{
            chain arriving {{ type filter hook input priority 0; ip saddr {peers} drop; }}
            chain leaving {{ type filter hook output priority 0; ip daddr {peers} drop; }}
        }}""")

    def mend(self) -> None:
        self._filter("flush ruleset")

    def _filter(self, rules: str) -> None:
        run("ip", "netns", "exec", self.namespace, "nft", "--file", "-", given=rules + "\n")


class Network:
    def __init__(self, folder: Path) -> None:
        self._switch = folder.name
        self._names = folder / "hosts"
        self._hosts = 0
        self._names.write_text("127.0.0.1 localhost\n")
        run("ip", "netns", "add", self._switch)
        _configure(self._switch, "link add switch up type bridge mcast_snooping 0")

    def add(self, name: str) -> Host:
        """The name resolves only from now on, as a container's does."""
        self._hosts += 1
        host = Host(name, f"{self._switch}.{name}", f"192.0.2.{self._hosts}", self._names)
        run("ip", "netns", "add", host.namespace)
        _configure(self._switch, f"link add port{self._hosts} up master switch type veth peer eth0 netns {host.namespace}")
        _configure(host.namespace, f"address add {host.address}/24 dev eth0", "link set eth0 up", "link set lo up")
        with self._names.open("a") as names:
            names.write(f"{host.address} {name}\n")
        return host


def _configure(namespace: str, *commands: str) -> None:
    run("ip", "-n", namespace, "-batch", "-", given="\n".join(commands) + "\n")
