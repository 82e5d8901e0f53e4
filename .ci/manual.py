"""Keeps the manual true: runs its commands, parses its scenarios and follows its links.

Each page gets an empty folder, with `dbp` on the PATH. By the language of a fenced block:
  sh, python  is run, in the page's order. One that starts with `# NAME.py` is a plug-in, and is saved instead
  yaml        must be a valid scenario. One that starts with `# NAME.yaml` is saved for the blocks after it
  console     is too slow to run, or needs other machines. Each `dbp` command in it must have the options that it uses.
              On a page with a comment `<!-- small: OPTIONS -->` it is run, with those added to `dbp run` and `dbp plan`
The README's `dotnet` commands are those of .ci/run itself.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = os.environ.get("DBP_TEST_APP", ROOT / "src/DbpCluster.Cli/bin/Release/net10.0")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
ENVIRONMENT = os.environ | {
    "PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}",
    "PYTHONPATH": str(ROOT / "src/python"),
    "DBP_PYTHON": sys.executable,
}


def run(command: list[str], folder: Path) -> Iterator[str]:
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, timeout=300, check=False)
    if done.returncode != 0:
        yield f"exit status {done.returncode} from\n{command[-1]}\n{done.stderr}"


@cache
def options_of(command: str) -> set[str]:
    """The options in a command's help, and none for a command that does not exist."""
    text = subprocess.run(["dbp", command, "--help"], env=ENVIRONMENT, capture_output=True, text=True, check=False).stdout
    return set(re.findall(r"--[a-z-]+", text)) if f"dbp {command} " in text else set()


def check_options(text: str) -> Iterator[str]:
    for command, rest in re.findall(r"\bdbp ([a-z]+)\b([^\n`|#&;]*)", text.replace("\\\n", " ")):
        for option in {"--help", *re.findall(r"(?<!\S)--[a-z-]+", rest)} - options_of(command):
            yield f"dbp {command} has no option {option}"


def made_small(commands: list[str], options: str) -> str:
    """The commands with these options, which take the place of their own `--frames`."""
    lines = [re.sub(r" --frames \d+", "", command) for command in commands]
    return "\n".join(f"{line} {options}" if re.match(r"dbp (run|plan) ", line) else line for line in lines)


def check_block(language: str, text: str, folder: Path, small: str | None) -> Iterator[str]:
    if language == "sh" and text.startswith("dotnet "):
        ci = (ROOT / ".ci/run").read_text()
        yield from (f".ci/run does not run: {line}" for line in text.splitlines() if line.split("  #")[0].strip() not in ci)
    elif language == "sh":
        yield from run(["bash", "-euo", "pipefail", "-c", text], folder)
    elif language == "python" and (name := re.match(r"# (\S+\.py)\b", text)):
        (folder / name[1]).write_text(text)
    elif language == "python":
        (folder / "script").write_text(text)
        yield from run([sys.executable, "script"], folder)
    elif language == "yaml":
        name = re.match(r"# (\S+\.yaml)\b", text)
        file = folder / (name[1] if name else "unnamed.yaml")
        file.write_text(text)
        yield from run(["dbp", "scenarios", *(f"--plugin={plugin}" for plugin in folder.glob("*.py")), str(file)], folder)
    elif language == "console":
        commands = [line[2:] for line in text.replace("\\\n", " ").splitlines() if line.startswith("$ ")]
        yield from check_options("\n".join(commands))
        if small:
            yield from run(["bash", "-euo", "pipefail", "-c", made_small(commands, small)], folder)


def check_links(page: Path, prose: str) -> Iterator[str]:
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE) if anchor and file.exists() else []
        anchors = ["", *(re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)]
        if not file.exists() or anchor not in anchors:
            yield f"the link {target} leads nowhere"


def check_page(page: Path) -> list[str]:
    text = page.read_text()
    prose = BLOCK.sub("", text)
    faults = [*check_links(page, prose), *check_options("\n".join(re.findall(r"`(dbp [^`]*)`", prose)))]
    small = re.search(r"<!-- small: (.*) -->", prose)
    with tempfile.TemporaryDirectory() as folder:
        for language, block in BLOCK.findall(text):
            faults += check_block(language, textwrap.dedent(block), Path(folder), small[1] if small else None)
    return [f"{page.relative_to(ROOT)}: {fault}" for fault in faults]


if __name__ == "__main__":
    if not any(BLOCK.search(page.read_text()) for page in PAGES[1:]):
        sys.exit("No fenced block was found under docs/.")
    with ThreadPoolExecutor(2) as pool:
        found = [fault for faults in pool.map(check_page, PAGES) for fault in faults]
    print("\n".join(found) or f"The manual's {len(PAGES)} pages hold.")
    sys.exit(1 if found else 0)
