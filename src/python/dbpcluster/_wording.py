"""Rewords what ``dbp`` says of its command line for a caller in Python."""

from __future__ import annotations

import re
from collections.abc import Mapping

SWITCHES = "resume|force"
VALUED = (
    "frames|out|mode|nodes|replicas|threads|python|modulation|clusters|detector|exchange|format|iterations|rounds|damping"
    "|transform|penalty|options|topology|fan-in|wait-seconds|axes|y-axes|noise-var"
)
# A flag's value is told from the sentence's next word by its form, or by being one that dbp suggests.
VALUE = r"[-\d\[{][^\s:]*(?<![.,])|(?:local|cluster|tree|ep|gram|auto)\b"


def in_python(line: str, names: Mapping[str, str]) -> str:
    """`names` says what to call files and options. A traceback's lines are indented, and stay as they are."""
    for typed in sorted(names, key=len, reverse=True):
        line = line.replace(typed, names[typed])
    if line.startswith("  "):
        return line

    line = re.sub(r"See 'dbp (\w+) --help'", r"See help(dbp.\1)", line.replace("python-trial", "trial"))
    line = re.sub(r"\bdbp (run|detect|trial)\b", r"dbp.\1", line).replace("repeat the command", "repeat the call")
    line = re.sub(r"--(set|sweep) (?:'([^'=]+)=([^']*)'|([^\s=]+)=(\w+))", _key, line)
    line = re.sub(r"--plugin\b( FILE)?", lambda found: "plugins=[...]" if found[1] else "plugins", line)
    line = re.sub(rf"--({SWITCHES})\b", r"\1=True", line)
    line = re.sub(r"--out (\S+?)(,| resume=)", r'out="\1"\2', line.replace("--out DIR", "out"))
    line = re.sub(r"(?:(?<=Add )|^)--(\w[\w-]*) ([\w.+-]+?)(?=: |[.,]\s|\.$)", _keyword, line)
    line = re.sub(rf"--({VALUED}|set|sweep)\b(?: ({VALUE}))?", _keyword, line)
    return re.sub(r"(?<=does not know ')--([\w-]+)", lambda found: found[1].replace("-", "_"), line)


def _key(found: re.Match[str]) -> str:
    """dbp's own examples are in YAML, where text needs no quotes."""
    value = re.sub(r"\b[a-z][\w.+-]*", lambda word: _literal(word[0]), found[3] or found[5])
    return f'{found[1]}={{"{found[2] or found[4]}": {value}}}'


def _keyword(found: re.Match[str]) -> str:
    return found[1].replace("-", "_") + ("" if found[2] is None else f"={_literal(found[2])}")


def _literal(word: str) -> str:
    return {"null": "None", "true": "True", "false": "False"}.get(word, f'"{word}"' if word[0].isalpha() else word)
