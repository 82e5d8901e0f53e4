"""What a plug-in is written against."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Arrays = dict[str, NDArray[Any]]
"""A message as it arrives: float32 or complex64 arrays by name, each with the blocks as its first axis."""


class Misuse(Exception):
    """The plug-in has broken a rule. The message says which, and a traceback would add nothing."""


def _unknown() -> NDArray[np.bool_]:
    return np.empty(0, bool)


class Prior(NamedTuple):
    """Each symbol's moments after decoding, as (blocks, users, vectors)."""

    mean: NDArray[np.complex64]
    variance: NDArray[np.float32]
    """At least 1e-4."""


@dataclass(slots=True)
class Local:
    """What one cluster knows of a batch. A block is a coherence block: some vectors that share one H."""

    H: NDArray[np.complex64]
    """Its channel, as (blocks, antennas, users)."""
    y: NDArray[np.complex64] = field(repr=False)
    """What it received, as (blocks, antennas, vectors). A precoder has none."""
    noise_var: float
    """N0, the variance of a complex noise sample."""
    constellation: NDArray[np.complex64]
    """The points by label. A label's first bit is its highest."""
    index: int
    """The cluster's number, from 0."""
    round: int = 0
    """The round, from 0."""
    rng: np.random.Generator = field(default_factory=np.random.default_rng)
    """Random numbers that follow from the scenario's seed, the frame, the batch and this half's place alone."""
    served: NDArray[np.bool_] = field(default_factory=_unknown)
    """Whether it serves each user, as (users,). Outside a cell-free network it serves all."""
    prior: Prior | None = None
    """What the decoder knows of the symbols. None in a frame's first pass."""
    below: dict[int, Arrays] = field(default_factory=dict)
    """With combine = "sequential", this round's messages of its children, by their numbers. It is empty at a leaf."""

    def __post_init__(self) -> None:
        if not self.served.size:
            self.served = np.ones(self.H.shape[-1], bool)


@dataclass(slots=True)
class Site:
    """What fusion knows of a batch without being told."""

    noise_var: float
    """N0."""
    constellation: NDArray[np.complex64]
    """The points by label."""
    users: int
    clusters: tuple[int, ...]
    """The antennas of each cluster."""
    blocks: int
    vectors: int
    """Those of each block."""
    round: int = 0
    """The round, from 0."""
    rng: np.random.Generator = field(default_factory=np.random.default_rng)
    """Random numbers that follow from the scenario's seed, the frame, the batch and this half's place alone."""
    served: NDArray[np.bool_] = field(default_factory=_unknown)
    """Whether a cluster serves a user, as (clusters, users)."""
    prior: Prior | None = None
    """What the decoder knows of the symbols. None in a frame's first pass."""
    symbols: NDArray[np.complex64] = field(default_factory=lambda: np.empty(0, np.complex64))
    """What the users are to receive, as (blocks, users, vectors). A detector's is empty."""

    def __post_init__(self) -> None:
        if not self.served.size:
            self.served = np.ones((len(self.clusters), self.users), bool)


@dataclass(frozen=True)
class Beliefs:
    """A Gaussian belief about each symbol. Both arrays broadcast to (blocks, users, vectors)."""

    mean: ArrayLike
    """An unbiased estimate: the symbol plus an error."""
    variance: ArrayLike
    """That of the complex error. Infinity is an erasure."""


@dataclass(frozen=True)
class Llrs:
    """Log-likelihood ratios, for a detector that demaps by itself."""

    llr: ArrayLike
    """ln P(0) / P(1), as (blocks, users, vectors, bits)."""


@dataclass(frozen=True)
class Hermitian:
    """K×K Hermitian matrices in a message. Each is sent as K² reals, and is received as a whole complex array."""

    matrices: ArrayLike
    """As (blocks, ..., K, K)."""


@dataclass(frozen=True)
class Transmit:
    """What a precoder's cluster sends over the air. The users receive Hᵀx, and the emulator scales the array's power."""

    x: ArrayLike
    """As (blocks, antennas, vectors)."""


Message = Mapping[str, ArrayLike | Hermitian]
"""A message as it is returned: arrays by name, each with the blocks as its first axis."""


class Algorithm:
    """What detectors and precoders share.

    A class attribute whose value is a bool, an int, a float or a str is an option. Each cluster and fusion have an instance of
    their own for a batch, so ``self`` keeps state between rounds, and nothing but the messages passes between them.
    """

    name: ClassVar[str]
    """Its name in scenarios and results. A class without one of its own is only a base for others."""
    combine: ClassVar[str] = "gather"
    """With "gather", fusion gets a list of the clusters' messages. With "sum" it gets their sum, and relays add.

    With "sequential", a cluster gets its children's messages in `local.below`, and fusion a list of its own children's.
    """
    formats: Mapping[str, str] = {}
    """The number formats of those arrays that do not have the receiver's, by the arrays' names."""


class Detector(Algorithm):
    """A decentralized detector: what each cluster does, and what fusion does.

    With the option ``linear = True``, a cell-free network's results give its spectral efficiency.
    """

    def cluster(self, local: Local, down: Any) -> Message:
        """Returns what this cluster sends. `down` is fusion's answer to the last round, and None in round 0."""
        raise NotImplementedError

    def fusion(self, site: Site, up: Any) -> Message | Beliefs | Llrs:
        """Returns the result, or the arrays that every cluster gets in a further round."""
        raise NotImplementedError


class Precoder(Algorithm):
    """A decentralized precoder: what fusion does with the symbols, and what each cluster does."""

    def fusion(self, site: Site, up: Any) -> Message:
        """Begins a round, and returns the arrays that every cluster gets. `up` is None in round 0."""
        raise NotImplementedError

    def cluster(self, local: Local, down: Any) -> Message | Transmit:
        """Returns this cluster's samples, or what it sends up for a further round. All transmit in the same round."""
        raise NotImplementedError
