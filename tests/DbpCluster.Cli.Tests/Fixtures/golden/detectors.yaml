antennas: 30
users: 5
clusters: [14, 9, 7]
code: none
frame_symbols: 100
snr_db: [4, 12]
receivers:
  - {detector: mrc, exchange: per-user}
  - {detector: mrc, exchange: samples}
  - {detector: mrc, exchange: gram}
  - {detector: zf, exchange: per-user}
  - {detector: zf, exchange: samples}
  - {detector: zf, exchange: gram}
  - {detector: mmse, exchange: per-user}
  - {detector: mmse, exchange: samples}
  - {detector: mmse, exchange: gram}
  - {detector: lama, exchange: per-user}
  - {detector: lama, exchange: samples}
  - {detector: lama, exchange: gram}
  - {detector: ep, exchange: per-user}
  - {detector: ep, exchange: samples}
  - {detector: ep, exchange: gram}
  - cd
  - {detector: cd, exchange: samples, iterations: 3}
  - cg
  - {detector: cg, iterations: 2}
  - admm
  - {detector: admm, iterations: 8, penalty: 0.2}
  - gmp
  - {detector: gmp, iterations: 1}
  - {detector: gmp, rounds: 2}
  - {detector: gmp, rounds: 5}
  - {detector: gmp, exchange: per-sn, rounds: 2}
  - {name: gmp transform=svd, detector: gmp, transform: svd, iterations: 5, damping: 1}
  - {detector: gmp, exchange: per-user, transform: svd, iterations: 10, damping: 0.7}
  - {detector: lama, iterations: 8, damping: 0.6}
  - {detector: ep, iterations: 3, damping: 0.5}
  - {detector: gmp, clusters: 1}
  - {detector: mmse, clusters: 10}
stop: {min_frames: 6, max_frames: 6}
