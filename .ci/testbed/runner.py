"""Runs cases side by side, in a sandbox that ends with them."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import image
from .site import Site
from .tools import APP, DATA, CheckFailedError, run

# A case returns what it measured, in words.
Case = Callable[[Site], str]

# More would starve each other's nodes on two cores. The first cases of a list start first.
MOST_AT_ONCE = 8


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--app", type=Path, metavar="DIR", help="an earlier output of --publish, to use in place of a new one")
    parser.add_argument("--publish", type=Path, metavar="DIR", help="only run the Dockerfile's build stage, into a new DIR")
    parser.add_argument("--sandbox", type=Path, help=argparse.SUPPRESS)
    return parser


def main(arguments: argparse.Namespace, cases: Sequence[Case]) -> int:
    if arguments.sandbox:
        return _run_all(cases, arguments.app, arguments.sandbox)
    if arguments.publish:
        image.publish(arguments.publish.resolve())
        return 0

    with tempfile.TemporaryDirectory(prefix="dbp-testbed-") as work:
        app = arguments.app or Path(work, "app")
        if not arguments.app:
            image.publish(app)

        # When the first process in there ends, the kernel ends every other process, mount and network namespace in there.
        sandbox = ["setpriv", "--pdeathsig", "KILL", "unshare", "--net", "--pid", "--kill-child", "--mount-proc"]
        return subprocess.run([*sandbox, sys.executable, *sys.argv, "--app", app, "--sandbox", work], check=False).returncode


def _run_all(cases: Sequence[Case], app: Path, work: Path) -> int:
    # `ip netns` keeps its names under /run, and these must not be seen outside.
    run("mount", "-t", "tmpfs", "run", "/run")
    run("mount", "--mkdir", "--bind", "-o", "ro", app, APP)
    run("mount", "--mkdir", "--bind", Path(shutil.which("dotnet") or "dotnet").resolve().parent, "/run/dotnet")
    Path(DATA).mkdir()
    (work / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
    run("mount", "--bind", work / "nsswitch.conf", "/etc/nsswitch.conf")

    # The first name sets up the folder of names, which the cases must not race to do.
    run("ip", "netns", "add", "first")
    with ThreadPoolExecutor(MOST_AT_ONCE) as pool:
        passed = sum(pool.map(lambda case: _passes(case, Site(work / case.__name__)), cases))
    print(f"{passed} passed, {len(cases) - passed} failed")
    return 0 if passed == len(cases) else 1


def _passes(case: Case, site: Site) -> bool:
    started, title = time.monotonic(), case.__name__.replace("_", " ")
    try:
        measured = case(site)
    except (CheckFailedError, OSError, LookupError):
        print(f"FAILED {title}\n{traceback.format_exc()}{site.logs()}", flush=True)
        return False
    finally:
        for container in site.containers:
            container.remove()
    print(f"passed {title} ({time.monotonic() - started:.0f} s): {measured}", flush=True)
    return True
