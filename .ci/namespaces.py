"""Checks the Dockerfile and the compose files by running their own commands in network namespaces. It needs root."""

import sys

from testbed import full_disk, runner, several_hosts, single_host

# Those that mostly wait come first, so that the others can run meanwhile.
CASES: list[runner.Case] = [
    several_hosts.a_chain_whose_nodes_cannot_reach_each_other_fails_and_names_them,
    single_host.compose_runs_the_default_scenario_and_logs_what_the_kernel_counts,
    single_host.compose_takes_its_variables_and_a_spare_and_stops_on_sigterm,
    single_host.compose_ends_promptly_and_well_on_a_run_that_was_finished_before,
    single_host.compose_runs_a_sweep_on_nodes_that_stay_up,
    several_hosts.the_files_for_several_hosts_ask_for_fusions_address,
    several_hosts.four_hosts_over_tls_give_the_counts_of_local_mode_and_log_their_bytes,
    several_hosts.a_node_on_fusions_own_host_is_reached_though_that_hosts_name_is_loopback_there,
    several_hosts.cutting_a_link_for_20_s_leaves_the_counts_unchanged,
    full_disk.a_full_disk_fails_the_run_and_resume_finishes_it,
    single_host.compose_starts_the_nodes_of_further_replicas,
    single_host.compose_runs_a_plugin_on_every_node,
    several_hosts.a_plugin_runs_on_hosts_that_each_have_its_file,
    several_hosts.a_chains_payload_goes_from_host_to_host_and_only_the_last_link_reaches_fusion,
]

if __name__ == "__main__":
    parser = runner.options(__doc__)
    parser.add_argument("--only", default="", metavar="WORD", help="run only the cases with this in their names")
    arguments = parser.parse_args()
    chosen = [case for case in CASES if arguments.only in case.__name__]
    if not chosen:
        parser.error(f"no case has '{arguments.only}' in its name")
    sys.exit(runner.main(arguments, chosen))
