"""L-MMSE in each cluster, which cancels the other users with the decoder's feedback."""

import numpy as np

import dbpcluster as dbp


class SoftMmse(dbp.Detector):
    name = "soft-mmse"
    combine = "sum"

    def cluster(self, local: dbp.Local, down: None) -> dbp.Arrays:
        blocks, antennas, users = local.H.shape
        mean, variance = local.prior or (np.zeros((blocks, users, 1)), np.ones((blocks, users, 1)))

        # With a prior, y has another covariance in each vector. The axes are (blocks, vectors, antennas, users).
        H = local.H[:, None]
        covariance = (H * variance.swapaxes(1, 2)[:, :, None]) @ H.conj().swapaxes(2, 3) + local.noise_var * np.eye(antennas)
        filters = np.linalg.solve(covariance, H).conj()
        residual = (local.y - local.H @ mean).swapaxes(1, 2)[..., None]
        gain, output = (filters * H).sum(2).real.swapaxes(1, 2), (filters * residual).sum(2).swapaxes(1, 2)

        # A belief leaves the user's own prior out.
        rest = 1 - gain * variance
        return {"precision": gain / rest, "weighted": (output + gain * mean) / rest}

    def fusion(self, site: dbp.Site, up: dbp.Arrays) -> dbp.Beliefs:
        return dbp.Beliefs(mean=up["weighted"] / up["precision"], variance=1 / up["precision"])
