"""The cases of docker-compose.yml: each service in a namespace of its own, under its service name."""

import signal
import time
from typing import Any

from . import results
from .compose import OWNER, PLUGIN, checkout, config
from .hosts import Container, all_succeed
from .site import Site
from .tools import require, run, until

ENDLESS = "{name: own, antennas: 24, users: 4, snr_db: 0, stop: {min_frames: 1e6, max_frames: 1e6}, link: {rate: 4Mbit}}"
SHORT = "{antennas: 24, users: 4, snr_db: 0, stop: {max_frames: 2}}"
PACED = "{antennas: 12, users: 4, snr_db: 0, stop: {min_frames: 40, max_frames: 40}, link: {rate: 8Mbit}}"
OWN_DETECTOR = "{antennas: 12, users: 4, snr_db: 0, stop: {max_frames: 8}, receivers: [{detector: my-mmse}]}"
SWEPT = "{antennas: 24, users: 4, snr_db: auto, stop: {max_frames: 4}, sweep: {clusters: [3, 2], receivers.*.format: [f32, f16]}}"


def compose_runs_the_default_scenario_and_logs_what_the_kernel_counts(site: Site) -> str:
    project = checkout(site.folder / "checkout")
    compose = config(project)
    require(all(network.get("internal") for network in compose["networks"].values()), "The network is not private.")
    require(all(service.get("networks") for service in compose["services"].values()), "A service is off the private network.")
    fusion, antennas = _up(site, compose)
    all_succeed(fusion, *antennas)

    folder = results.only_run(project)
    rows = results.rows(folder)
    require(
        {(row["clusters"], row["payload_bytes_per_vector"]) for row in rows} == {("40+40+40", "23040")}, f"Other rows: {rows}"
    )

    # Every byte leaves one interface and enters another.
    counted = sum(container.host.bytes_less_headers() for container in [fusion, *antennas]) // 2
    logged = results.wire_bytes(folder)
    require(abs(logged / counted - 1) < 0.02, f"The log has {logged} bytes, and the kernel counted {counted}.")
    run("setpriv", "--reuid", str(OWNER), "--regid", str(OWNER), "--clear-groups", "rm", "-r", "results", folder=project)
    return f"the log's {logged:,} bytes are {logged / counted - 1:+.3%} off the interfaces' counters"


def compose_takes_its_variables_and_a_spare_and_stops_on_sigterm(site: Site) -> str:
    project = checkout(site.folder / "checkout", ENDLESS)
    compose = config(project, CLUSTERS="2", SCENARIO="own.yaml", RUN="over night")
    fusion, antennas = _up(site, compose, spares=1)
    fusion.says("2 active, 1 spare")
    require(fusion.user() == OWNER, f"Fusion runs as user {fusion.user()}.")
    require(all(antenna.is_healthy() for antenna in antennas), "An antenna node is unhealthy.")
    require(not {antenna.user() for antenna in antennas} & {0, OWNER}, "An antenna node is root, or the project's owner.")

    first, second = antennas[0].host, antennas[1].host
    first.cut(second)
    fusion.says(f"{first.address}:4054 and {second.address}:4054 cannot reach each other")

    # Meanwhile the third is killed, and comes back at its address.
    said = len(fusion.output)
    antennas[2].signal(signal.SIGKILL)
    antennas[2].wait()
    antennas[2] = site.start(antennas[2].service, antennas[2].host)
    antennas[2].says("Joined fusion")
    fusion.until(lambda: "2 active, 1 spare" in fusion.output[said:], "the restarted node")
    require("reach each other again" not in fusion.output, "The pair was not apart all the while.")
    first.mend()
    fusion.says("reach each other again")
    fusion.says("Mbit/s up")

    said = len(fusion.output)
    antennas[2].signal(signal.SIGSTOP)
    until(lambda: not antennas[2].is_healthy(), "a frozen node to fail the health check")
    antennas[2].remove()
    fusion.says(f"at {antennas[2].host.address}:4054: it did not answer", after=said)

    seconds = _stop(antennas[1])
    fusion.says(f"at {second.address}:4054: it was told to stop")
    seconds = max(seconds, _stop(fusion))
    antennas[0].exits(0)

    again = site.start(compose["services"]["fusion"], fusion.host)
    again.says("have 0, need 2")
    _stop(again)
    folder = project / "results/over night"
    rows = [(row["clusters"], row["users"], row["stop"]) for row in results.rows(folder)]
    require(rows == [("12+12", "4", "interrupted")], f"The interrupted run's rows are {rows}.")
    require({path.stat().st_uid for path in [folder.parent, folder, *folder.iterdir()]} == {OWNER}, "The results are another's.")
    return f"a node joined again while two others were cut apart, and SIGTERM took at most {seconds:.1f} s"


def compose_ends_promptly_and_well_on_a_run_that_was_finished_before(site: Site) -> str:
    project = checkout(site.folder / "checkout", SHORT)
    compose = config(project, CLUSTERS="2", SCENARIO="own.yaml", RUN="done")
    folder = project / "results/done"
    site.dbp("run", project / "own.yaml", "--mode", "local", "--set", "clusters=2", "--out", folder)
    run("chown", "-R", f"{OWNER}:{OWNER}", project)
    rows, started = results.rows(folder), time.monotonic()
    require(rows, "The finished run has no rows.")

    fusion, antennas = _up(site, compose)
    all_succeed(fusion, *antennas)
    seconds = time.monotonic() - started

    late = site.start(compose["services"]["antenna"], site.add_host("late"))
    late.exits(0)
    late.says("Fusion has gone.")
    require(results.rows(folder) == rows, "The finished run's rows have changed.")
    return f"all had ended with status 0 after {seconds:.1f} s, and so did a spare that came too late"


def compose_runs_a_sweep_on_nodes_that_stay_up(site: Site) -> str:
    project = checkout(site.folder / "checkout", SWEPT)
    fusion, antennas = _up(site, config(project, SCENARIO="own.yaml"))
    all_succeed(fusion, *antennas)

    folder = results.only_run(project)
    site.dbp("run", project / "own.yaml", "--mode", "local", "--out", site.folder / "quiet")
    results.require_same_counts(folder, site.folder / "quiet")
    curves = {(row["sweep.clusters"], row["sweep.receivers.*.format"]) for row in results.rows(folder)}
    changes = [line["change"] for line in results.log(folder, "node")]
    require(len(curves) == 4 and changes == ["joined"] * 3, f"The curves are {curves}, and the nodes {changes}.")
    return f"{len(results.rows(folder))} points on three nodes, with the counts of local mode"


def compose_starts_the_nodes_of_further_replicas(site: Site) -> str:
    project = checkout(site.folder / "checkout", PACED)
    require(config(project)["services"]["replicas"]["deploy"]["replicas"] == 0, "There is a further container unasked.")
    compose = config(project, CLUSTERS="3", NODES="1", SCENARIO="own.yaml", REPLICAS="2")
    fusion, antennas = _up(site, compose)
    further = compose["services"]["replicas"]
    antennas += [site.start(further, site.add_host("replicas")) for _ in range(further["deploy"]["replicas"])]
    all_succeed(fusion, *antennas)

    folder = results.only_run(project)
    results.require_same_counts(folder, site.quiet_run(project / "own.yaml", "--set", "clusters=3"))
    working = {line["replica"] for line in results.log(folder, "link") if line["vectors"]}
    require(working == {0, 1}, f"The replicas that worked are {working}.")
    return "both worked with three clusters on a node, and the counts are those of one"


def compose_runs_a_plugin_on_every_node(site: Site) -> str:
    project = checkout(site.folder / "checkout", OWN_DETECTOR)
    compose = config(project, CLUSTERS="1", SCENARIO="own.yaml", REPLICAS="2", PLUGIN=PLUGIN)
    fusion, antennas = _up(site, compose)
    all_succeed(fusion, *antennas, site.start(compose["services"]["replicas"], site.add_host("replicas")))

    plugin = ["--plugin", str(project / PLUGIN), "--python", "/usr/bin/python3"]
    results.require_same_counts(results.only_run(project), site.quiet_run(project / "own.yaml", "--set", "clusters=1", *plugin))
    return "in two replicas, with the counts of local mode"


def _up(site: Site, compose: dict[str, Any], spares: int = 0) -> tuple[Container, list[Container]]:
    antenna = compose["services"]["antenna"]
    fusion = site.start(compose["services"]["fusion"], site.add_host("fusion"))
    require(antenna["depends_on"]["fusion"]["condition"] == "service_healthy", "Antenna nodes do not wait for fusion's health.")
    until(fusion.is_healthy, "fusion to pass the health check")
    replicas = antenna["deploy"]["replicas"] + spares
    return fusion, [site.start(antenna, site.add_host(f"antenna-{number + 1}")) for number in range(replicas)]


def _stop(container: Container) -> float:
    started = time.monotonic()
    container.signal(signal.SIGTERM)
    container.exits(0 if "restart" in container.service else 130)
    seconds = time.monotonic() - started
    grace = container.service.get("stop_grace_period", "10s")
    require(seconds < int(grace.removesuffix("s")), f"{container.host.name} took {seconds:.1f} s, but Docker waits {grace}.")
    return seconds
