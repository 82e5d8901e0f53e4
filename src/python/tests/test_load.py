import csv
import json

import pytest

import dbpcluster as dbp


def test_a_folder_of_version_1_loads_whole_without_the_command(version_1, monkeypatch):
    monkeypatch.setenv("DBP", "no-such-dbp")
    run = dbp.load(version_1)
    with (version_1 / "results.csv").open() as file:
        rows = list(csv.DictReader(file))
    events = [json.loads(line) for line in (version_1 / "interconnect.jsonl").read_text().splitlines()]

    assert list(run.results.columns) == list(rows[0])
    assert list(run.results["ber"]) == [float(row["ber"]) for row in rows]
    assert run.traffic["payload_bytes"].sum() == sum(event.get("payload_bytes", 0) for event in events) > 0


@pytest.mark.filterwarnings("error", "ignore:.*has not completed")
def test_a_torn_last_line_of_the_log_and_a_missing_table_are_passed_over(version_1):
    whole = dbp.load(version_1)
    with (version_1 / "interconnect.jsonl").open("a") as log:
        log.write('{"event":"link","payl')
    (version_1 / "summary.csv").unlink()
    torn = dbp.load(version_1)
    assert torn.traffic.equals(whole.traffic) and torn.summary.empty and not whole.summary.empty


def test_damaged_lines_are_counted(version_1):
    whole, log = dbp.load(version_1), version_1 / "interconnect.jsonl"
    log.write_text('{"event":"link"}\n[1]\n\n{"ev\n' + log.read_text())
    with pytest.warns(UserWarning, match="damaged lines.*: 3"):
        assert dbp.load(version_1).traffic.equals(whole.traffic)


def test_what_is_no_run_is_refused(folder, version_1):
    with pytest.raises(ValueError, match="no run.json"):
        dbp.load(folder)
    table = version_1 / "results.csv"
    text = table.read_text()
    for edited, cause in [(text.replace(",", ";"), "no column receiver"), (text.replace("40480", '"40,480"'), "bits holds text")]:
        table.write_text(edited)
        with pytest.raises(ValueError, match=f"results.csv is not the table.*{cause}"):
            dbp.load(version_1)
