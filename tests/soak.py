"""Strikes runs on several hosts with random faults, and compares their counts with quiet runs'. It needs root."""

import json
import random
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / ".ci"))

from testbed import results, runner
from testbed.site import Machines, Site
from testbed.tools import require, until

LONGEST_OUTAGE_SECONDS = 20

# The links are slow, so that the run outlasts its faults on any machine. Each receiver comes several times, so all are struck.
PACING = "{rate: 4Mbit}"
PASSES = 30


@dataclass(frozen=True)
class Layout:
    name: str
    topology: str
    clusters: int
    nodes: int
    frames_per_fault: int
    variables: dict[str, str] = field(default_factory=dict)

    def scenario(self, faults: int) -> str:
        """One receiver's messages are forwarded, one's are added in several rounds, and one's are listened to."""
        kinds = ["exchange: per-sn, format: bfp8", "rounds: 3", "detector: ep, exchange: sequential"]
        receivers = ", ".join(f"{{name: r{number}, {kind}}}" for number, kind in enumerate(kinds * PASSES))
        frames = self.frames_per_fault * max(faults, 4) // PASSES
        return f"""{{antennas: 24, users: 4, topology: {self.topology}, snr_db: 0, link: {PACING},
            stop: {{min_frames: {frames}, max_frames: {frames}}}, receivers: [{receivers}]}}"""


LAYOUTS = [
    Layout("star", "star", clusters=3, nodes=4, frames_per_fault=100),
    Layout("chain", "chain", clusters=3, nodes=4, frames_per_fault=80),
    Layout("replicas", "chain", clusters=2, nodes=5, frames_per_fault=200, variables={"REPLICAS": "auto"}),
    Layout("whole_replicas", "tree", clusters=3, nodes=2, frames_per_fault=400, variables={"MODE": "local"}),
]


class Soak:
    """Restarts what it kills at the same address, as the compose files' restart policy would."""

    def __init__(self, machines: Machines, layout: Layout, dice: random.Random) -> None:
        self._machines, self._dice = machines, dice
        self._deck: list[int] = []
        self._read = 0
        antennas = [machines.add_antenna(f"node-{number + 1}") for number in range(layout.nodes)]
        self._hosts = [machines.add_fusion(**layout.variables), *antennas]
        self.nodes = [machines.start(host) for host in self._hosts]

    def strike(self) -> str:
        antenna, other = self._dice.sample(range(1, len(self.nodes)), 2)
        seconds = self._dice.randint(1, LONGEST_OUTAGE_SECONDS)
        faults: dict[str, Callable[[], None]] = {
            f"kill node-{antenna}": lambda: self._restart(signal.SIGKILL, antenna),
            f"stop node-{antenna}": lambda: self._restart(signal.SIGTERM, antenna),
            "kill every antenna node": lambda: self._restart(signal.SIGKILL, *range(1, len(self.nodes))),
            "kill fusion": lambda: self._restart(signal.SIGKILL, 0),
            f"freeze node-{antenna} for {seconds} s": lambda: self._freeze(antenna, seconds),
            f"freeze fusion for {seconds} s": lambda: self._freeze(0, seconds),
            f"cut off node-{antenna} for {seconds} s": lambda: self._cut(antenna, None, seconds),
            f"cut off fusion for {seconds} s": lambda: self._cut(0, None, seconds),
            f"cut node-{antenna} from fusion for {seconds} s": lambda: self._cut(antenna, 0, seconds),
            f"cut node-{antenna} from node-{other} for {seconds} s": lambda: self._cut(antenna, other, seconds),
        }

        # Dealt like cards, so that every kind comes before any comes again.
        self._deck = self._deck or self._dice.sample(range(len(faults)), len(faults))
        name, fault = list(faults.items())[self._deck.pop()]
        fault()
        return name

    def goes_on(self) -> None:
        """Waits for a frame that is fused from now on. The log's next lines may still hold earlier ones."""
        self.moves()
        self.moves()
        require(self.nodes[0].is_running, "The run ended before the last fault.")

    def moves(self) -> None:
        self._new_vectors()
        until(lambda: not self.nodes[0].is_running or self._new_vectors(), "another frame")

    def hurry(self) -> None:
        """Has fusion go on from its checkpoint on links at full speed."""
        self._machines.scenario.write_text(self._machines.scenario.read_text().replace(PACING, "{}"))
        self._restart(signal.SIGKILL, 0)

    def _new_vectors(self) -> int:
        path = self._machines.results / "interconnect.jsonl"
        if not path.exists():
            return 0
        with path.open("rb") as log:
            log.seek(self._read)
            lines = log.read().split(b"\n")[:-1]
        self._read += sum(len(line) + 1 for line in lines)
        return sum(json.loads(line).get("vectors", 0) for line in lines)

    def _restart(self, number: signal.Signals, *nodes: int) -> None:
        for node in nodes:
            if number != signal.SIGKILL:
                # Process 1 of a container ignores any other signal until it has a handler for it.
                until(self.nodes[node].is_healthy, "a node to start")
            self.nodes[node].signal(number)
        for node in nodes:
            self.nodes[node].wait()
            self.nodes[node] = self._machines.start(self._hosts[node])

    def _freeze(self, node: int, seconds: int) -> None:
        self.nodes[node].signal(signal.SIGSTOP)
        time.sleep(seconds)
        self.nodes[node].signal(signal.SIGCONT)

    def _cut(self, node: int, other: int | None, seconds: int) -> None:
        self._hosts[node].host.cut(None if other is None else self._hosts[other].host)
        time.sleep(seconds)
        self._hosts[node].host.mend()


def soak(site: Site, layout: Layout, seed: int, faults: int) -> str:
    machines = Machines(site, layout.scenario(faults), layout.clusters)
    cluster = Soak(machines, layout, random.Random(f"{seed} {layout.name}"))
    cluster.goes_on()
    for number in range(1, faults + 1):
        fault = cluster.strike()
        ended = time.monotonic()
        cluster.goes_on()
        print(f"{layout.name} {number:3} {fault}: going again within {time.monotonic() - ended:.1f} s", flush=True)

    # However long the rest takes, it must keep moving.
    struck = len(results.rows(machines.results))
    cluster.hurry()
    while cluster.nodes[0].is_running:
        cluster.moves()
    for node in cluster.nodes:
        node.exits(0)
    results.require_same_counts(machines.results, machines.quiet_run())
    return f"{faults} faults of seed {seed}, over {struck} points or more, left the counts unchanged"


def case(layout: Layout, seed: int, faults: int) -> runner.Case:
    def run(site: Site) -> str:
        return soak(site, layout, seed, faults)

    run.__name__ = layout.name
    return run


if __name__ == "__main__":
    parser = runner.options(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="fixes the faults and their order")
    parser.add_argument("--faults", type=int, default=25, help="how many to strike each layout with")
    parser.add_argument("--only", choices=[layout.name for layout in LAYOUTS], help="one layout, in place of all side by side")
    arguments = parser.parse_args()
    chosen = [layout for layout in LAYOUTS if arguments.only in (None, layout.name)]
    sys.exit(runner.main(arguments, [case(layout, arguments.seed, arguments.faults) for layout in chosen]))
