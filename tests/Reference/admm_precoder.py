"""Algorithm 3 of Li et al., IEEE JETCAS 2017, step by step as a plug-in, with ε = 0 and γ = 1. The paper's H is our Hᵀ."""

import numpy as np

import dbpcluster as dbp


class PaperAdmm(dbp.Precoder):
    name = "paper-admm"
    combine = "sum"
    iterations = 5
    rho = 1.0

    def fusion(self, site: dbp.Site, up: dbp.Arrays | None) -> dbp.Message:
        if up is None:
            sizes = np.tile([sum(site.clusters), len(site.clusters)], (site.blocks, 1))
            return {"s": site.symbols, "sizes": sizes}
        return {"w": up["w"]}

    def cluster(self, local: dbp.Local, down: dbp.Arrays) -> dbp.Message | dbp.Transmit:
        H = local.H.swapaxes(1, 2).astype(complex)
        if local.round == 0:
            (antennas, self.clusters), self.s = down["sizes"][0], down["s"]
            Hh = H.conj().swapaxes(1, 2)
            self.Q = np.linalg.inv(Hh @ H + np.eye(H.shape[2]) / self.rho) @ Hh
            z, self.dual = max(H.shape[1] / antennas, 1 / self.clusters) * self.s, 0
        else:
            z = self.w + (self.s - down["w"]) / self.clusters
            self.dual = self.dual - (self.m - z)
        x = self.Q @ (z + self.dual)
        if local.round + 1 == self.iterations:
            return dbp.Transmit(x)
        self.m = H @ x
        self.w = self.m - self.dual
        return {"w": self.w}
