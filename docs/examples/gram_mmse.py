"""L-MMSE at fusion, from the sum of the clusters' Gram matrices and matched filters."""

import numpy as np

import dbpcluster as dbp


class GramMmse(dbp.Detector):
    name = "my-mmse"
    combine = "sum"
    loading: float = 1.0

    def cluster(self, local: dbp.Local, down: None) -> dbp.Arrays:
        Hh = local.H.conj().swapaxes(1, 2)
        return {"gram": Hh @ local.H, "matched": Hh @ local.y}

    def fusion(self, site: dbp.Site, up: dbp.Arrays) -> dbp.Beliefs:
        ridge = self.loading * site.noise_var
        inverse = np.linalg.inv(up["gram"] + ridge * np.eye(site.users))
        error = ridge * np.einsum("bkk->bk", inverse).real[..., None]
        return dbp.Beliefs(mean=inverse @ up["matched"] / (1 - error), variance=error / (1 - error))
