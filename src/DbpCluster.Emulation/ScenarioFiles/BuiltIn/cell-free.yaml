# A cell-free network of 100 access points: spectral efficiency against fronthaul bytes, from small cells to centralized.
name: cell-free
antennas: 400
clusters: 100              # access points of 4 antennas, on a grid in a square of 1 km
users: 40
channel: cell-free
csi: pilots
pilots: 10                 # each is shared by about four users
power_dbm: 20
code: none                 # so that the receivers' bit errors can be counted in a few drops
receivers:
  - {name: small cells, detector: mmse, serving: strongest}
  - {name: lsfd, detector: mmse, exchange: lsfd, serving: user-centric}
  - {name: beliefs, detector: mmse, exchange: per-user, serving: user-centric}
  - {name: gram, detector: mmse, exchange: gram, serving: user-centric}
  - {name: centralized, detector: mmse, exchange: samples}
stop: {min_frames: 10, max_frames: 10}    # drops
