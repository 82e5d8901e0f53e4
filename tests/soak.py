"""Strikes a run on four hosts and a spare with random faults, and compares its counts with a quiet run's. It needs root."""

import random
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / ".ci"))

from testbed import results, runner
from testbed.site import Machines, Site
from testbed.tools import require, until

CLUSTERS = 3
LONGEST_OUTAGE_SECONDS = 20

# The links are slow, so that the run outlasts its faults on any machine. One receiver has several rounds to be caught in.
SCENARIO = """{{antennas: 36, users: 4, snr_db: [-2, -1, 0], link: {{rate: 8Mbit}}, stop: {{min_frames: {0}, max_frames: {0}}},
    receivers: [gmp, {{detector: gmp, format: bfp8}}, {{detector: gmp, rounds: 3, exchange: per-user}}]}}"""
FRAMES_PER_FAULT = 24


class Soak:
    """Restarts what it kills at the same address, as the compose files' restart policy would."""

    def __init__(self, machines: Machines, dice: random.Random) -> None:
        self._machines, self._dice = machines, dice
        self._deck: list[int] = []
        self._hosts = [machines.add_fusion(), *(machines.add_antenna(f"node-{number + 1}") for number in range(CLUSTERS + 1))]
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
        before = results.vectors(self._machines.results)
        until(lambda: not self.nodes[0].is_running or results.vectors(self._machines.results) > before, "another frame")

    def _restart(self, number: signal.Signals, *nodes: int) -> None:
        for node in nodes:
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


def soak(site: Site, seed: int, faults: int) -> str:
    machines = Machines(site, SCENARIO.format(FRAMES_PER_FAULT * faults), CLUSTERS)
    cluster = Soak(machines, random.Random(seed))
    cluster.goes_on()
    for number in range(1, faults + 1):
        fault = cluster.strike()
        ended = time.monotonic()
        cluster.goes_on()
        print(f"{number:3} {fault}: going again within {time.monotonic() - ended:.1f} s", flush=True)

    # However long the rest takes, it must keep moving.
    while cluster.nodes[0].is_running:
        cluster.moves()
    for node in cluster.nodes:
        node.exits(0)
    results.require_same_counts(machines.results, machines.quiet_run())
    return f"{faults} faults of seed {seed} left the counts of {len(results.rows(machines.results))} points unchanged"


if __name__ == "__main__":
    parser = runner.options(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="fixes the faults and their order")
    parser.add_argument("--faults", type=int, default=20, help="how many to strike with")
    arguments = parser.parse_args()

    def random_faults(site: Site) -> str:
        return soak(site, arguments.seed, arguments.faults)

    sys.exit(runner.main(arguments, [random_faults]))
