import json
from pathlib import Path

import numpy as np
import pytest

import dbpcluster as dbp

SMALL = {"antennas": 32, "users": 8, "clusters": 2, "code": "none", "snr_db": [24, 36]}


def test_a_floor_is_recorded_and_raised_by_run_and_by_load():
    with pytest.warns(dbp.ResultWarning, match="gmp: its curve flattens into an error floor") as raised:
        run = dbp.run(SMALL | {"channel": {"model": "correlated", "rho": 0.8}}, mode="local", frames=20)
    assert [(str(one.message), one.filename) for one in raised] == [(run.warnings[0], __file__)]
    assert list(run.warnings) == json.loads((run.path / "run.json").read_text())["cautions"]
    with pytest.warns(dbp.ResultWarning, match="error floor"):
        assert dbp.load(run.path).warnings == run.warnings


def test_a_run_that_has_not_completed_says_so(version_1):
    with pytest.warns(dbp.ResultWarning, match="has not completed"):
        dbp.load(version_1)


@pytest.mark.filterwarnings("error")
def test_detect_is_right_on_correlated_antennas_and_warns_of_a_detector_that_is_not():
    rng = np.random.default_rng(1)
    root = np.linalg.cholesky(0.8 ** abs(np.subtract.outer(np.arange(64), np.arange(64))))
    H = root @ (rng.normal(size=(200, 64, 8, 2)) @ [1, 1j]) / 2**0.5
    bits = rng.integers(2, size=(200, 8, 4))
    signs = 1 - 2 * bits
    x = (signs[..., :2] * (2 - signs[..., 2:])) @ [1, 1j] / 10**0.5
    y = np.einsum("vnk,vk->vn", H, x) + rng.normal(size=(200, 64, 2)) @ [1, 1j] * 0.2

    found = dbp.detect(H, y, 0.08, modulation="16qam")
    assert (found.bits == bits).all() and found.warnings == ()
    with pytest.warns(dbp.ResultWarning, match="residual"):
        found = dbp.detect(H, y, 0.08, modulation="16qam", detector="gmp")
    assert (found.bits != bits).mean() > 0.01 and len(found.warnings) == 1


def test_swept_text_stays_text():
    Path("mine.py").write_text(Path("mine.py").read_text().replace("    combine =", '    version: str = "1"\n    combine ='))
    versions = {"receivers.*.options.version": ["1.1", "1.10"]}
    run = dbp.run(SMALL | {"receivers": "my-mmse"}, sweep=versions, plugins="mine.py", mode="local", frames=1)
    assert list(run.summary["sweep.receivers.*.options.version"]) == ["1.1", "1.10"]
