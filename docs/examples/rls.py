"""L-MMSE by recursive least squares along a chain: each cluster refines its child's estimate with its own antennas."""

from typing import Any

import numpy as np

import dbpcluster as dbp


class Rls(dbp.Detector):
    name = "rls"
    combine = "sequential"
    formats = {"covariance": "f32"}  # A short format could make it indefinite.

    def cluster(self, local: dbp.Local, down: Any) -> dbp.Message:
        H, y = local.H.astype(complex), local.y
        x, P = fused(list(local.below.values()), (len(H), H.shape[2], y.shape[2]))
        PHh = P @ H.conj().swapaxes(1, 2)
        gain = PHh @ np.linalg.inv(H @ PHh + local.noise_var * np.eye(H.shape[1]))
        return {"estimate": x + gain @ (y - H @ x), "covariance": dbp.Hermitian(P - gain @ H @ P)}

    def fusion(self, site: dbp.Site, up: list[dbp.Arrays]) -> dbp.Beliefs:
        x, P = fused(up, (site.blocks, site.users, site.vectors))
        error = np.einsum("bkk->bk", P).real[..., None]
        return dbp.Beliefs(mean=x / (1 - error), variance=error / (1 - error))


def fused(messages: list[dbp.Arrays], shape: tuple[int, int, int]) -> tuple[Any, Any]:
    """The estimate and its covariance, given what the children know. In a tree, their common prior must count only once."""
    prior = np.eye(shape[1])
    if not messages:
        return np.zeros(shape), prior
    if len(messages) == 1:
        return messages[0]["estimate"], messages[0]["covariance"]
    inverses = [np.linalg.inv(one["covariance"].astype(complex)) for one in messages]
    P = np.linalg.inv(sum(inverses) - (len(messages) - 1) * prior)
    return P @ sum(inverse @ one["estimate"] for inverse, one in zip(inverses, messages, strict=True)), P
