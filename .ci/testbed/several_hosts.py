"""The cases of the two compose files in deploy/: a cluster that spans machines, over TLS."""

import subprocess
import time
from dataclasses import replace

from . import results
from .compose import ANTENNA_HOST, FUSION_HOST, PLUGIN
from .hosts import all_succeed
from .site import FUSION_NAME, Machines, Site
from .tools import REPOSITORY, require, until

PAPERS_SYSTEM = "{snr_db: [-1, 0], stop: {min_frames: 10, max_frames: 10}}"

# About ten seconds of link time, however fast the machine.
PACED = "{antennas: 36, users: 4, snr_db: [0, 1], stop: {min_frames: 16, max_frames: 16}, link: {rate: 4Mbit}}"

# Enough frames that the TLS handshakes, which the log does not hold, are a small part of each interface's bytes.
RELAYED = """{topology: chain, snr_db: 0, stop: {min_frames: 150, max_frames: 150}, sweep: {direction: [uplink, downlink]},
    receivers: [{exchange: per-user}, {exchange: sequential}, {detector: ep, rounds: 2}], precoders: [{exchange: gram}]}"""

CUT_SECONDS = 20
NOTICE_SECONDS = 15


def the_files_for_several_hosts_ask_for_fusions_address(_: Site) -> str:
    for file in (FUSION_HOST, ANTENNA_HOST):
        command = ["env", "-u", "FUSION", "docker-compose", "--file", file, "config"]
        done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, check=False)
        require(done.returncode != 0 and b"Set FUSION" in done.stderr, f"{file} does not ask for FUSION: {done.stderr!r}")
    return "both refuse to start without it"


def four_hosts_over_tls_give_the_counts_of_local_mode_and_log_their_bytes(site: Site) -> str:
    machines = Machines(site, PAPERS_SYSTEM, clusters=3)

    # One node starts before fusion's name resolves, one before fusion listens, and one after it.
    antennas = [machines.start(machines.add_antenna("host-b"))]
    antennas[0].says("does not resolve yet")
    fusion_machine = machines.add_fusion()
    antennas.append(machines.start(machines.add_antenna("host-c", ADVERTISE="host-c")))
    until(antennas[1].is_healthy, "host-c to start")
    fusion = machines.start(fusion_machine)
    fusion.says("have 2, need 3")
    antennas.append(machines.start(machines.add_antenna("host-d")))
    all_succeed(fusion, *antennas)

    results.require_same_counts(machines.results, machines.quiet_run())
    errors = []
    for antenna, advertised in zip(antennas, [antennas[0].host.address, "host-c", antennas[2].host.address], strict=True):
        logged, counted = results.wire_bytes(machines.results, advertised), antenna.host.bytes_less_headers()
        require(abs(logged / counted - 1) < 0.03, f"The log has {logged} bytes for {advertised}, and its interface {counted}.")
        errors.append(f"{logged / counted - 1:+.2%}")
    return f"the nodes' logged bytes are {', '.join(errors)} off their interfaces' counters"


def a_plugin_runs_on_hosts_that_each_have_its_file(site: Site) -> str:
    machines = Machines(site, "{antennas: 12, users: 4, snr_db: 0, stop: {max_frames: 4}, receivers: [my-mmse]}", clusters=1)
    hosts = [machines.add_fusion(PLUGIN=PLUGIN), machines.add_antenna("host-b", PLUGIN=PLUGIN)]
    all_succeed(*map(machines.start, hosts))

    # A Gram matrix for 16 vectors, and a matched filter for each, at 8 bytes a value.
    rows = [(row["detector"], row["payload_bytes_per_vector"]) for row in results.rows(machines.results)]
    require(rows == [("my-mmse", str(8 * (4 * 4 // 16 + 4)))], f"The rows are {rows}.")
    return "its arrays crossed the link"


def a_chains_payload_goes_from_host_to_host_and_only_the_last_link_reaches_fusion(site: Site) -> str:
    machines = Machines(site, RELAYED, clusters=3)
    fusion = machines.start(machines.add_fusion())
    antennas = [machines.start(machines.add_antenna(f"host-{letter}")) for letter in "bcd"]
    all_succeed(fusion, *antennas)

    results.require_same_counts(machines.results, machines.quiet_run())
    errors = []
    for antenna in antennas:
        logged, counted = results.wire_bytes(machines.results, antenna.host.address), antenna.host.bytes_less_headers()
        require(abs(logged / counted - 1) < 0.02, f"The log has {logged} bytes for a node, and its interface {counted}.")
        errors.append(f"{logged / counted - 1:+.2%}")

    lines = [line for line in results.log(machines.results, "link") if line.get("to") == "fusion"]
    payload = sum(line["payload_bytes"] for line in lines)
    air = sum(line["payload_bytes"] for line in lines if line["direction"] == "air")
    require(payload - air == 150 * 256 * 192 * (1 + 1 + 3 + 1), f"The link into fusion carried {payload - air} bytes of payload.")
    require(air == 150 * 256 * 256, f"The air's {air} bytes are not a vector and a matrix a block.")
    excess = fusion.host.bytes_less_headers() / payload - 1
    require(0 < excess < 0.03, f"Fusion's interface carried {excess:+.2%} more than its child's payload.")
    return f"logged bytes are {', '.join(errors)} off the nodes' interfaces, and fusion's has its child's payload {excess:+.2%}"


def a_chain_whose_nodes_cannot_reach_each_other_fails_and_names_them(site: Site) -> str:
    machines = Machines(site, "{antennas: 8, users: 2, topology: chain, snr_db: 0, wait_seconds: 25}", clusters=2)
    hosts = [machines.add_antenna("host-b"), machines.add_antenna("host-c")]
    hosts[0].host.cut(hosts[1].host)
    fusion_machine = machines.add_fusion()
    for antenna in [machines.start(host) for host in hosts]:
        until(antenna.is_healthy, "the antenna nodes to start")
    fusion = machines.start(fusion_machine)

    fusion.exits(1)
    failure = fusion.output.split("The run failed.")[-1]
    require(all(host.host.address in failure for host in hosts) and "cannot reach each other" in failure, failure)
    return "it names both"


def a_node_on_fusions_own_host_is_reached_though_that_hosts_name_is_loopback_there(site: Site) -> str:
    machines = Machines(site, PAPERS_SYSTEM, clusters=2)
    fusion_machine, other = machines.add_fusion(), machines.add_antenna("host-b")

    # As Debian sets a host up.
    names = site.folder / "hosts-on-a"
    names.write_text(f"127.0.0.1 localhost\n127.0.1.1 {FUSION_NAME}\n")
    host = replace(fusion_machine.host, names=names)
    fusion = site.start(fusion_machine.service, host)
    antennas = [site.start(other.service, host), machines.start(other)]
    all_succeed(fusion, *antennas)

    nodes = {line["node"] for line in results.log(machines.results, "node")}
    require(nodes == {f"{FUSION_NAME}:4054", f"{other.host.address}:4054"}, f"The nodes advertised {nodes}.")
    return f"it advertises {FUSION_NAME}"


def cutting_a_link_for_20_s_leaves_the_counts_unchanged(site: Site) -> str:
    machines = Machines(site, PACED, clusters=3)
    fusion = machines.start(machines.add_fusion())

    # The two nodes of one host start together, and so race for its first port.
    hosts = [machines.add_antenna("host-b"), machines.add_antenna("host-c", NODES="2")]
    antennas = [machines.start(host) for host in hosts for _ in range(host.service["deploy"]["replicas"])]
    fusion.until(lambda: results.vectors(machines.results) > 0, "the first frame")

    cut_at, said = time.monotonic(), len(fusion.output)
    antennas[0].host.cut()
    fusion.says(f"at {antennas[0].host.address}:4054: it did not answer", after=said)
    noticed = time.monotonic() - cut_at
    require(noticed < NOTICE_SECONDS, f"The loss was noticed after {noticed:.1f} s.")
    time.sleep(CUT_SECONDS - noticed)
    antennas[0].host.mend()
    fusion.says("took over", after=said)
    back = time.monotonic() - cut_at - CUT_SECONDS
    all_succeed(fusion, *antennas)

    results.require_same_counts(machines.results, machines.quiet_run())
    return f"the loss was noticed after {noticed:.1f} s, and the node was back {back:.1f} s after its link"
