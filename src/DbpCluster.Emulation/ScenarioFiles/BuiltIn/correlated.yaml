# Correlated antennas: plain GMP's error floor, and the detectors that have none.
name: correlated
antennas: 32
users: 8
clusters: 2
code: none
snr_db: {from: 8, to: 20, step: 4}
channel:
  model: correlated
  rho: 0.8                 # between neighbouring antennas
receivers:
  - {name: gmp, detector: gmp, exchange: per-user}
  - {name: gmp svd, detector: gmp, exchange: per-user, transform: svd}
  - mmse
  - ep
stop: {block_errors: 200, max_frames: 150}
