"""An iterative precoder: each cluster runs regularized zero forcing on its share of what the users still lack."""

from typing import Any

import numpy as np

import dbpcluster as dbp


class Richardson(dbp.Precoder):
    name = "richardson"
    combine = "sum"
    iterations = 3
    ridge: float = 0.5  # Per antenna. It keeps a cluster from spending its power on a user that it hardly reaches.

    def fusion(self, site: dbp.Site, up: dbp.Arrays | None) -> dbp.Message:
        lacking = site.symbols if up is None else site.symbols - up["delivered"]
        return {"share": lacking / len(site.clusters)}

    def cluster(self, local: dbp.Local, down: dbp.Arrays) -> dbp.Message | dbp.Transmit:
        Ht = local.H.swapaxes(1, 2)
        if local.round == 0:
            _, users, antennas = Ht.shape
            self._W = local.H.conj() @ np.linalg.inv(Ht @ local.H.conj() + self.ridge * antennas * np.eye(users))
            self._x: Any = 0
        self._x = self._x + self._W @ down["share"]
        return dbp.Transmit(self._x) if local.round + 1 == self.iterations else {"delivered": Ht @ self._x}
