"""Calls a plug-in's methods for dbp's requests, and checks the types of what they return."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._detector import Arrays, Beliefs, Detector, Hermitian, Llrs, Local, Misuse, Precoder, Prior, Site, Transmit
from ._source import Kind, create, seed_globals
from ._wire import Answer, Request

FUSION = -1


class Sides:
    """Holds each side that has begun a batch, and has not been told of its end."""

    def __init__(self, kinds: Callable[[int], Mapping[str, Kind]], described: list[dict[str, Any]]) -> None:
        """`kinds` gives the classes of a cluster or of fusion, by name."""
        self._kinds = kinds
        self._floats = {one["name"]: {opt["name"] for opt in one["options"] if opt["type"] == "float"} for one in described}
        self._sides: dict[int, tuple[Detector | Precoder, Local | Site]] = {}

    def known(self, side: int) -> Local | Site:
        return self._sides[side][1]

    def work(self, request: Request) -> Answer:
        for side in request.ended:
            self._sides.pop(side, None)
        messages = request.messages
        if "begin" in request.head:
            instance, known = self._sides[request.side] = self._begin(request.head["begin"], messages.pop(0), request.seed)
        else:
            instance, known = self._sides[request.side]
            known.round += 1
            seed_globals(request.seed, known.round)

        answer: object
        if isinstance(known, Local):
            children = request.head.get("below", [])
            known.below = {child: messages.pop(place - len(children)) for place, child in enumerate(children)}
            answer = instance.cluster(known, messages[0] if messages else None)
        else:
            answer = instance.fusion(known, None if not messages else messages[0] if instance.combine == "sum" else messages)
        return _checked(instance, answer, is_cluster=isinstance(known, Local))

    def _begin(self, begin: dict[str, Any], given: Arrays, seed: int) -> tuple[Detector | Precoder, Local | Site]:
        name, role, noise_var = begin["detector"], begin["role"], float(begin["noise_var"])
        # JSON does not tell 2.0 from 2.
        options = {key: float(value) if key in self._floats[name] else value for key, value in begin["options"].items()}
        kind, rng = self._kinds(role)[name], np.random.default_rng(seed)
        seed_globals(seed, 0)
        instance, points, served = create(kind, options), given["constellation"], given["served"] > 0
        prior = Prior(given["prior_mean"], given["prior_variance"]) if "prior_mean" in given else None
        if role != FUSION:
            # A precoder's y is removed, so that using it is an AttributeError and not a puzzle about shapes.
            local = Local(given["H"], given.get("y", points), noise_var, points, role, rng=rng, served=served[0], prior=prior)
            if "y" not in given:
                del local.y
            return instance, local
        (blocks, users, vectors), clusters = begin["shape"], tuple(begin["clusters"])
        site = Site(noise_var, points, users, clusters, blocks, vectors, rng=rng, served=served, prior=prior)
        if "symbols" in given:
            site.symbols = given["symbols"]
        return instance, site


def _checked(instance: Detector | Precoder, answer: object, is_cluster: bool) -> Answer:
    method, is_precoder = "cluster" if is_cluster else "fusion", isinstance(instance, Precoder)
    results: tuple[type, ...] = () if is_cluster != is_precoder else (Transmit,) if is_precoder else (Beliefs, Llrs)
    if isinstance(answer, results):
        return Answer("result", {name: _array(name, value, is_complex=is_precoder) for name, value in vars(answer).items()})

    if not isinstance(answer, Mapping):
        what = "None" if answer is None else f"a {type(answer).__name__}"
        others = "" if not results else " or dbp.Transmit" if is_precoder else ", dbp.Beliefs or dbp.Llrs"
        raise Misuse(f"{method}() returned {what}, but must return a dict of arrays{others}.")
    if not isinstance(formats := instance.formats, Mapping):
        raise Misuse(f'formats is {formats!r}, but must be a dict such as {{"gram": "f32"}}.')
    arrays, marks = {}, {}
    for name, value in answer.items():
        if not isinstance(name, str):
            raise Misuse(f"{method}() returned an array under the key {name!r}, but a key must be text.")
        is_hermitian = isinstance(value, Hermitian)
        arrays[name] = _array(name, value.matrices if is_hermitian else value, is_complex=is_hermitian)
        marks[name] = (is_hermitian, str(formats[name]) if name in formats else None)
    return Answer("round", arrays, marks)


def _array(name: str, value: object, is_complex: bool) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        raise Misuse(f"'{name}' is not an array: {error}") from error
    if array.dtype.kind not in "biufc":
        raise Misuse(f"the array '{name}' has the type {array.dtype}, but must hold real or complex numbers.")
    return np.asarray(array, np.complex64 if is_complex or array.dtype.kind == "c" else np.float32, order="C")
