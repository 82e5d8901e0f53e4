import os
import subprocess
import sys
import time

import numpy as np
import pytest
from conftest import ROOT

import dbpcluster as dbp

sys.path.append(str(ROOT / "docs/examples"))
from richardson import Richardson
from rls import Rls

SMALL = {"antennas": 12, "users": 4, "clusters": 3, "topology": "chain", "snr_db": 6, "code": "none"}


@pytest.mark.parametrize(
    ("plugin", "keys", "senders"),
    [
        (Rls, {"receivers": ["rls"]}, [0, 1, 2]),
        (
            Richardson,
            {"direction": "downlink", "precoders": [{"precoder": "richardson", "options": {"iterations": 2}}]},
            [None, 0, 1, 2, None],
        ),
    ],
)
def test_a_trial_has_the_errors_and_bytes_of_a_run(plugin, keys, senders):
    trial = dbp.trial(plugin, SMALL | keys, frames=3)
    row = dbp.run(SMALL | keys, plugins=[plugin], mode="local", frames=3).results.iloc[0]

    assert trial.bit_errors == row["bit_errors"] > 50
    assert [trial.ber, trial.calibration, trial.bytes_per_vector] == pytest.approx(
        list(row[["ber", "calibration", "payload_bytes_per_vector"]]), rel=1e-5
    )
    assert [(sent.frame, sent.cluster) for sent in trial.messages] == [(frame, one) for frame in range(3) for one in senders]


def test_a_trial_applies_no_format_may_pause_and_leaves_the_callers_random_numbers():
    class Slow(Rls):
        name = "slow"
        formats = {"covariance": "bfp4"}

        def fusion(self, site, up):
            time.sleep(2)
            return super().fusion(site, up)

    np.random.seed(1)
    trial = dbp.trial(Slow, SMALL | {"wait_seconds": 1, "receivers": [{"detector": "slow", "format": "bfp4"}]})

    assert np.random.random() == np.random.RandomState(1).random()
    assert trial.bytes_per_vector == 3 * 4 * (2 * 4 + 4 * 4 / 16)
    assert trial.messages[-1].arrays["covariance"].shape == (16, 4, 4)


def test_a_trial_raises_the_classes_own_exception_and_names_a_broken_rule():
    class Broken(Rls):
        name = "broken"
        raises = True

        def fusion(self, site, up):
            if self.raises:
                raise EOFError("mine")
            return dbp.Beliefs(np.ones(5), 1)

    with pytest.raises(EOFError, match="mine"):
        dbp.trial(Broken, SMALL)
    with pytest.raises(dbp.RunFailed, match="broken in fusion.*'mean'"):
        dbp.trial(Broken, SMALL, set={"receivers": [{"detector": "broken", "options": {"raises": False}}]})
    with pytest.raises(ValueError, match="the scenario.*users"):
        dbp.trial(Broken, {"user": 4})
    with pytest.raises(ValueError, match="the class itself"):
        dbp.trial("rls.py")


def test_a_debugger_stops_in_a_cluster(folder):
    (folder / "mine.py").write_text(
        (folder / "mine.py").read_text().replace("        Hh =", "        if local.index == 1: breakpoint()\n        Hh =")
        + f"print('errors', dbp.trial(GramMmse, {SMALL}).bit_errors)"
    )
    typed, environment = "p local.y.shape\nc\n", os.environ | {"PYTHONBREAKPOINT": ""}
    done = subprocess.run([sys.executable, "mine.py"], input=typed, text=True, capture_output=True, env=environment)
    assert "(16, 4, 16)" in done.stdout and "errors" in done.stdout, done.stderr
