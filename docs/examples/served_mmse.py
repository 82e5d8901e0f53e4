"""For a cell-free network: each cluster runs L-MMSE, and sends its beliefs about the users that it serves."""

import numpy as np

import dbpcluster as dbp


class ServedMmse(dbp.Detector):
    name = "served-mmse"
    linear = True

    def cluster(self, local: dbp.Local, down: None) -> dbp.Arrays:
        H, own = local.H, local.H[..., local.served]
        filters = np.linalg.solve(H @ H.conj().swapaxes(1, 2) + local.noise_var * np.eye(H.shape[1]), own).conj()
        gain = (filters * own).sum(1).real[..., None]
        return {"weighted": filters.swapaxes(1, 2) @ local.y / (1 - gain), "precision": gain / (1 - gain)}

    def fusion(self, site: dbp.Site, up: list[dbp.Arrays]) -> dbp.Beliefs:
        weighted = np.zeros((site.blocks, site.users, site.vectors), complex)
        precision = np.full((site.blocks, site.users, 1), 1e-30)  # A user may have lost all its clusters.
        for served, message in zip(site.served, up, strict=True):
            weighted[:, served] += message["weighted"]
            precision[:, served] += message["precision"].real
        return dbp.Beliefs(mean=weighted / precision, variance=1 / precision)
