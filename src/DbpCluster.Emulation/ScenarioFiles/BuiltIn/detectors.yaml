# Every detector on the paper's system, uncoded, beside centralized GMP.
name: detectors
code: none                 # the code hides most of the differences
snr_db: [4, 6, 8, 10]
receivers:
  - {name: gmp, detector: gmp, exchange: per-user}
  - mrc
  - zf
  - mmse
  - lama
  - ep
  - cd
  - cg
  - admm
  - {name: gmp centralized, detector: gmp, exchange: samples}
stop: {block_errors: 200, max_frames: 25}
