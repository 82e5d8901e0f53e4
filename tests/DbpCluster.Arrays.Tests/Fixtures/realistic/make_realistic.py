"""Writes small channel files as users have them, each of 16 antennas and 4 users. right.npz has their values."""

from __future__ import annotations

from pathlib import Path

import netCDF4
import numpy as np
import scipy.io
from numpy.typing import NDArray

HERE = Path(__file__).parent
random = np.random.default_rng(1)


def normal(*shape: int) -> NDArray[np.complex128]:
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def netcdf(name: str, form: str, h: NDArray[np.complex128], packed: bool = False) -> None:
    with netCDF4.Dataset(HERE / name, "w", format=form) as file:
        file.createDimension("position", h.shape[0])
        file.createDimension("antenna", h.shape[1])
        for key, part in (("h_real", h.real), ("h_imag", h.imag)):
            kind, fill = ("i2", None) if packed else ("f8", np.nan)
            variable = file.createVariable(key, kind, ("position", "antenna"), fill_value=fill)
            if packed:
                variable.scale_factor, variable.add_offset = 2e-4, 1.5
            variable[:] = part


def steering(count: int) -> NDArray[np.complex128]:
    return np.exp(1j * np.pi * np.arange(count)[:, None] * random.uniform(-1, 1, 9))


survey = normal(40, 16)
netcdf("classic.nc", "NETCDF3_64BIT_OFFSET", survey)
netcdf("packed.nc", "NETCDF4", survey, packed=True)
netcdf("one_missing.nc", "NETCDF4", np.where(np.arange(640).reshape(40, 16) == 277, complex(np.nan, np.nan), survey))

# [sample, antenna, user], with users at 0, -10, -20 and -30 dB and a mean power of 1.
power = 10.0 ** -np.arange(4)
np.save(HERE / "near_far.npy", (normal(64, 16, 4) * np.sqrt(power / power.mean())).astype("c8"))

# [draw, symbol, antenna, user]: 8 draws that each hold for 200 samples. In the first, two users nearly coincide.
draws = normal(8, 1, 16, 4)
draws[0, ..., 1] = draws[0, ..., 0] + 0.05 * normal(16)
np.savez_compressed(HERE / "slow.npz", H=draws.repeat(200, 1).astype("c8"))

users, cells = normal(4, 16), np.empty((4, 1), object)
for user in range(4):
    cells[user, 0] = users[user][None]
scipy.io.savemat(HERE / "cell_per_user.mat", {"H": cells})

# [antenna, user, path], with the delays. Each path alone has rank 1, and their sum has rank 4.
gains = steering(16)[:, None] * steering(4)[None] * normal(9)
np.savez(HERE / "paths.npz", a=gains, tau=np.sort(random.uniform(0, 2e-7, 9)))
np.savez(HERE / "right.npz", survey=survey, cell_per_user=users.T, paths=gains.sum(2))

# Unsigned values in a signed type, and a single-precision part whose missing_value is a double.
with netCDF4.Dataset(HERE / "loose.nc", "w") as file:
    axes = [file.createDimension(name, length).name for name, length in (("position", 40), ("antenna", 16))]
    real, imag = file.createVariable("h_real", "i2", axes), file.createVariable("h_imag", "f4", axes)
    real[:] = np.round((survey.real + 5) / 2e-4).astype("u2").view("i2")
    imag[:] = np.where(np.arange(640).reshape(40, 16) == 277, -999.9, survey.imag)
    real.setncatts({"_Unsigned": "true", "scale_factor": 2e-4, "add_offset": -5.0})
    imag.setncatts({"missing_value": -999.9})
