"""Loads a plug-in's file, and finds its detectors and precoders and their options."""

from __future__ import annotations

import functools
import inspect
import os
import random
import re
import sys
import types
from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np

from ._detector import Detector, Misuse, Precoder
from ._imports import Imports, compiled

Kind = type[Detector] | type[Precoder]

COMBINES = ("sum", "gather", "sequential")
OWN_NAMES = ("name", "combine", "formats")
OPTION_TYPES = ("bool", "int", "float", "str")


class Source:
    """A plug-in's code, as dbp read and hashed it."""

    def __init__(self, path: str, code: bytes, imports: Imports) -> None:
        self._path, self._imports = path, imports
        self._code = compiled(code, path)
        self._roles: dict[int, dict[str, Kind]] = {}
        sys.path.insert(0, os.path.dirname(path))
        sys.argv[:] = [path]
        self.described = self._run("dbp_plugin")
        """Its detectors, for no half. Modules run only when first imported, so what this run draws differs from later ones."""

    def detectors(self, role: int) -> dict[str, Kind]:
        """By name. The file runs once for each cluster and for fusion, so that not even its globals pass between them."""
        if role not in self._roles:
            self._roles[role] = self._run(f"dbp_plugin_{'fusion' if role < 0 else role}")
        return self._roles[role]

    def _run(self, name: str) -> dict[str, Kind]:
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = self._path
        self._imports.check_data()
        # What the file draws as it runs is then the same for every half, in every process.
        seed_globals(0, 0)
        exec(self._code, vars(module))
        return _detectors_in(module)


def is_algorithm(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, Detector | Precoder)


def seed_globals(seed: int, round: int) -> None:
    """Seeds `np.random` and `random`. Halves take turns in a process, so each call needs this anew."""
    np.random.seed([seed & 0xFFFFFFFF, seed >> 32, round])
    random.seed(seed + (round << 64))


def describe(detector: Kind) -> dict[str, Any]:
    """What dbp needs to know of a detector or a precoder to read a scenario."""
    if not isinstance(name := getattr(detector, "name", None), str):
        raise Misuse(f'{detector.__name__}.name is {name!r}, but must be text, such as name = "mine".')
    if issubclass(detector, Detector) and issubclass(detector, Precoder):
        raise Misuse(f"{detector.__name__} is both a detector and a precoder. Give each a class of its own.")
    if detector.combine not in COMBINES:
        raise Misuse(f'{detector.__name__}.combine is {detector.combine!r}, but must be "sum", "gather" or "sequential".')
    for half in ("cluster", "fusion"):
        if getattr(detector, half) in (getattr(Detector, half), getattr(Precoder, half)):
            raise Misuse(f"{detector.__name__} has no method {half}.")

    bases = [base for base in reversed(detector.__mro__) if base not in (Precoder, *Detector.__mro__)]
    annotations = {name: annotation for base in bases for name, annotation in inspect.get_annotations(base).items()}
    values = dict.fromkeys(annotations) | {name: value for base in bases for name, value in vars(base).items()}
    options = [
        {"name": name, "type": kind, "default": None if value is None else str(value).lower() if kind == "bool" else str(value)}
        for name, value in values.items()
        if not name.startswith("_") and name not in OWN_NAMES and (kind := _type_of(value, annotations.get(name)))
    ]
    return {"name": detector.name, "combine": detector.combine, "options": options, "is_precoder": issubclass(detector, Precoder)}


def check_formats(detector: Kind, code: str) -> None:
    """A mistyped name would leave its array in the receiver's format unnoticed. The code has such a key only once."""
    for name in detector.formats if isinstance(detector.formats, Mapping) else []:
        word = re.escape(str(name))
        if len(re.findall(rf"""["']{word}["']|[(,]\s*{word}\s*=""", code)) == 1:
            raise Misuse(f"{detector.__name__}.formats names the array {name!r}, but the code has no array of that name.")


def create(detector: Kind, options: dict[str, Any]) -> Detector | Precoder:
    """An instance whose `__init__` already sees its options, and gets those that it has parameters for."""
    instance: Any = detector.__new__(detector)
    vars(instance).update(options)
    detector.__init__(instance, **{name: options[name] for name in _parameters_of(detector.__init__) if name in options})
    for name, value in options.items():
        if not isinstance(now := getattr(instance, name), str | int | float | np.generic) or now != value:
            raise Misuse(f"__init__ has changed the option {name} from {value!r} to {now!r}, so the results would be misnamed.")
    return cast(Detector | Precoder, instance)


@functools.cache
def _parameters_of(function: Callable[..., None]) -> list[str]:
    return list(inspect.signature(function).parameters)[1:]


def _detectors_in(module: types.ModuleType) -> dict[str, Kind]:
    found: dict[str, Kind] = {}
    for one in vars(module).values():
        if is_algorithm(one) and one.__module__ == module.__name__ and "name" in vars(one):
            if not isinstance(one.name, str):
                raise Misuse(f"{one.__name__}.name is {one.name!r}, but must be text.")
            if found.setdefault(one.name, one) is not one:
                raise Misuse(f"{found[one.name].__name__} and {one.__name__} are both named {one.name!r}.")
    if not found:
        raise Misuse('it defines no subclass of dbpcluster.Detector or Precoder with a name, such as name = "mine".')
    return found


def _type_of(value: object, annotation: object) -> str | None:
    """An option's type, or None for an attribute that is no option. An annotation decides, and else the value."""
    plain = value.item() if isinstance(value, np.generic) else value
    own = type(plain).__name__ if type(plain).__name__ in OPTION_TYPES else None
    words = set(re.findall(r"\w+", str(annotation))) - {"class", "typing", "Optional", "Union", "None", "NoneType"}
    if words & {"ClassVar", "Final"} or (own is None and value is not None):
        return None
    if words == {"int", "float"}:
        return "float"
    return words.pop() if len(words) == 1 and words < set(OPTION_TYPES) else own
