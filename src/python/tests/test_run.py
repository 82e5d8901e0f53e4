from pathlib import Path

import numpy as np
import pytest

import dbpcluster as dbp

SMALL = {"antennas": 16, "users": 4, "clusters": 2, "snr_db": 2}


def test_a_sweep_with_a_plugin_gives_tables_that_join(folder):
    scenario = SMALL | {"receivers": ["my-mmse"], "snr_db": np.arange(2), "sweep": {"clusters": range(2, 5, 2)}}
    run = dbp.run(scenario, plugins=["mine.py"], mode="local", frames=3)

    # Each cluster sends a Gram matrix for 16 vectors and a matched filter for each, at 8 bytes a value.
    assert list(run.summary["payload_bytes_per_vector"]) == [clusters * 8 * (4 * 4 / 16 + 4) for clusters in (2, 4)]
    assert list(run.results["clusters"]) == ["8+8"] * 2 + ["4+4+4+4"] * 2
    results = run.results.set_index("point").sort_index()
    assert list(run.users.groupby("point")["bit_errors"].sum()) == list(results["bit_errors"])
    assert list(run.traffic.groupby("point")["payload_bytes"].sum()) == list(results["payload_bytes_per_vector"] * 3 * 256)
    assert run.path.parent == folder / "results"
    assert dbp.load(run.path).results.equals(run.results)


def test_a_file_is_overridden_and_resumed():
    Path("s.yaml").write_text("{antennas: 16, users: 4, clusters: 2, snr_db: 2}")
    options = {"set": {"channel.coherence": 4}, "sweep": {"receivers.*.format": ["f32", "f16"]}, "mode": "local", "out": "night"}
    dbp.run(Path("s.yaml"), frames=1, **options)
    with pytest.raises(ValueError, match="night"):
        dbp.run("s.yaml", frames=2, **options)
    results = dbp.run("s.yaml", frames=2, resume=True, **options).results
    assert results[["coherence", "format", "frames"]].values.tolist() == [[4, "f32", 2], [4, "f16", 2]]


def test_a_dicts_channel_file_is_found_in_the_working_folder():
    np.save("H.npy", np.exp(1j * np.arange(16 * 4) ** 2).reshape(16, 4))
    run = dbp.run(SMALL | {"channel": {"model": "file", "path": Path("H.npy")}}, mode="local", frames=1)
    assert list(run.results["channel"]) == ["file", "file"]


def test_names_stay_the_text_that_they_were():
    names = ["=1+1", "NA", "007", 'a, "b"', "größer 😀", "true"]
    run = dbp.run(SMALL | {"receivers": [{"name": name, "detector": "mrc"} for name in names]}, mode="local", frames=1)
    for table in (run.results, run.summary, run.users, run.traffic):
        assert list(table["receiver"].dropna().unique()) == names


@pytest.mark.parametrize(
    ("scenario", "options", "message"),
    [
        ({"user": 4}, {}, "the scenario.*users"),
        ({"receivers": ["my-mmse"]}, {}, "add plugins="),
        ({"snr_db": object()}, {}, "cannot hold"),
        ({}, {"plugins": ["missing.py"]}, "missing.py"),
        ({}, {"plugins": [dbp.Detector]}, "with a name"),
        ({}, {"resume": True}, "resume needs out"),
        ({}, {"set": {"users": 0}}, 'set={"users": 0}'),
        ({}, {"set": {"receivers": [{"detector": "x"}]}}, "^set={\"receivers\": .{'detector': 'x'}.}: detector is"),
        ({}, {"mode": "near"}, "^mode is 'near'"),
    ],
)
def test_bad_input_is_a_value_error_and_leaves_no_folder(folder, scenario, options, message):
    with pytest.raises(ValueError, match=message):
        dbp.run(scenario, **options)
    assert not list(folder.glob("results/*"))


def test_a_run_that_fails_has_the_traceback_and_keeps_its_rows():
    Path("mine.py").write_text(Path("mine.py").read_text().replace("self.loading", "self.lading"))
    with pytest.raises(dbp.RunFailed, match="AttributeError.*lading"):
        dbp.run(SMALL | {"receivers": ["mrc", "my-mmse"]}, plugins="mine.py", mode="local", frames=1, out="out")
    assert list(dbp.load("out").results["receiver"]) == ["mrc"]


def test_a_plugin_that_would_start_itself_again_is_told_so():
    Path("mine.py").write_text(Path("mine.py").read_text() + "dbp.run(plugins=__file__)")
    with pytest.raises(ValueError, match='__name__ == "__main__"'):
        dbp.run(plugins="mine.py")


def test_a_missing_command_is_named(monkeypatch):
    monkeypatch.setenv("DBP", "no-such-dbp")
    with pytest.raises(FileNotFoundError, match="no-such-dbp"):
        dbp.run()


def test_a_cell_free_network_has_its_drops():
    Path("users.csv").write_text("x,y\n10,20\n150,0\n")
    channel = {"model": "cell-free", "side_m": 200, "positions": "users.csv", "coherence": 8}
    scenario = {"antennas": 16, "users": 2, "channel": channel, "receivers": ["mmse"], "power_dbm": [0, 10]}
    run = dbp.run(scenario, mode="local", frames=3, nodes=2)

    assert list(run.drops["x"]) == [10, 150] * 6
    assert list(run.drops.groupby("power_dbm")["se"].mean()) == pytest.approx(list(run.results["se_mean"]), abs=1e-4)
    assert set(run.traffic["power_dbm"].dropna()) == {0, 10}
