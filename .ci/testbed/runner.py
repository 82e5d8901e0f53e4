"""Publishes the product, and runs cases on it side by side in a sandbox that vanishes with them."""

import argparse
import os
import shutil
import signal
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
from .tools import CheckFailedError, run

# A case returns what it measured, in words.
Case = Callable[[Site], str]

# More would starve each other's nodes on two cores. The first cases of a list start first.
MOST_AT_ONCE = 8

PROGRAMS = ["dotnet", "docker-compose", "ip", "nft", "nsenter", "setpriv", "unshare"]


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--app", type=Path, metavar="DIR", help="an earlier output of --publish, to use in place of a new one")
    parser.add_argument("--publish", type=Path, metavar="DIR", help="only follow the Dockerfile's build stage, into a new DIR")
    parser.add_argument("--sandbox", type=Path, help=argparse.SUPPRESS)
    return parser


def main(arguments: argparse.Namespace, cases: Sequence[Case]) -> int:
    if arguments.sandbox:
        return _run_all(cases, image.describe(arguments.app), arguments.sandbox)

    missing = [program for program in PROGRAMS if not shutil.which(program)]
    if missing or os.geteuid() != 0:
        sys.exit(f"This needs Linux, root, and on the PATH: {', '.join(missing or PROGRAMS)}.")

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="dbp-testbed-") as name:
        work = Path(name).resolve()
        try:
            app = arguments.app.resolve() if arguments.app else image.publish(work)
        except CheckFailedError as error:
            sys.exit(str(error))
        if arguments.publish:
            shutil.copytree(app, arguments.publish)
            return 0

        # The kernel ends every process, mount and network namespace in there with the first process, however that ends.
        sandbox = ["setpriv", "--pdeathsig", "KILL", "unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"]
        again = [sys.executable, *sys.argv, "--app", str(app), "--sandbox", str(work)]
        return subprocess.run([*sandbox, *again], check=False).returncode


def _run_all(cases: Sequence[Case], built: image.Image, work: Path) -> int:
    # `ip netns` keeps its names under /run, and these must not be seen outside.
    run("mount", "-t", "tmpfs", "run", "/run")

    # The first name sets up that folder, which the cases must not race to do.
    run("ip", "netns", "add", "first")
    with ThreadPoolExecutor(MOST_AT_ONCE) as pool:
        passed = sum(pool.map(lambda case: _passes(case, built, work), cases))
    print(f"{passed} passed, {len(cases) - passed} failed")
    return 0 if passed == len(cases) else 1


def _passes(case: Case, built: image.Image, work: Path) -> bool:
    started = time.monotonic()
    site = Site(built, work / case.__name__)
    title = case.__name__.replace("_", " ")
    try:
        measured = case(site)
    except (CheckFailedError, OSError, LookupError):
        print(f"FAILED {title}\n{traceback.format_exc()}{site.logs()}", flush=True)
        return False
    finally:
        site.close()
    print(f"passed {title} ({time.monotonic() - started:.0f} s): {measured}", flush=True)
    return True
