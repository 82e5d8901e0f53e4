"""Conjugate gradients on (G + N0 I) x = H^H y, with a round for each product with the Gram matrix G."""

import numpy as np

import dbpcluster as dbp


class ConjugateGradients(dbp.Detector):
    name = "my-cg"
    combine = "sum"
    iterations: int = 5

    def cluster(self, local: dbp.Local, down: dbp.Arrays | None) -> dbp.Arrays:
        if down is None:
            Hh = local.H.conj().swapaxes(1, 2)
            self.gram = Hh @ local.H
            return {"matched": Hh @ local.y, "energy": self.gram.diagonal(axis1=1, axis2=2).real}
        return {"product": self.gram @ down["direction"]}

    def fusion(self, site: dbp.Site, up: dbp.Arrays) -> dbp.Arrays | dbp.Beliefs:
        if site.round == 0:
            self.energy, self.residual, self.direction = up["energy"], up["matched"], up["matched"]
            self.estimate = np.zeros_like(self.residual)
        else:
            product = up["product"] + site.noise_var * self.direction
            before = (abs(self.residual) ** 2).sum(axis=1, keepdims=True)
            curvature = (self.direction.conj() * product).real.sum(axis=1, keepdims=True)
            # Once it has converged, CG would divide 0 by 0.
            alpha = before / np.maximum(curvature, 1e-30)
            self.estimate = self.estimate + alpha * self.direction
            self.residual = self.residual - alpha * product
            beta = (abs(self.residual) ** 2).sum(axis=1, keepdims=True) / np.maximum(before, 1e-30)
            self.direction = self.residual + beta * self.direction
        return {"direction": self.direction} if site.round < self.iterations else self.beliefs(site)

    def beliefs(self, site: dbp.Site) -> dbp.Beliefs:
        """CG gives no variances, so each user's SINR is that of L-MMSE in a large system."""
        sinr = np.zeros_like(self.energy)
        for _ in range(21):
            interference = (self.energy / (1 + sinr)).sum(axis=1, keepdims=True) / sum(site.clusters)
            sinr = self.energy / (site.noise_var + interference)
        return dbp.Beliefs(mean=self.estimate * (1 + 1 / sinr[..., None]), variance=1 / sinr[..., None])
