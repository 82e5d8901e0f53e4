"""Each cluster sends only its strongest directions, and fusion runs L-MMSE on all of them."""

import numpy as np

import dbpcluster as dbp


class Reduced(dbp.Detector):
    name = "reduced"
    rank: int = 12

    def cluster(self, local: dbp.Local, down: None) -> dbp.Arrays:
        # The rows are orthonormal, so the noise stays white.
        beams = np.linalg.svd(local.H, full_matrices=False)[0][:, :, : self.rank].conj().swapaxes(1, 2)
        return {"H": beams @ local.H, "y": beams @ local.y}

    def fusion(self, site: dbp.Site, up: list[dbp.Arrays]) -> dbp.Beliefs:
        H, y = (np.concatenate([cluster[name] for cluster in up], axis=1) for name in ("H", "y"))
        Hh = H.conj().swapaxes(1, 2)
        inverse = np.linalg.inv(Hh @ H + site.noise_var * np.eye(site.users))
        error = site.noise_var * np.einsum("bkk->bk", inverse).real[..., None]
        return dbp.Beliefs(mean=inverse @ (Hh @ y) / (1 - error), variance=error / (1 - error))
