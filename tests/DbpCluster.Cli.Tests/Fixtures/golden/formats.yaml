antennas: 24
users: 4
clusters: 2
frame_symbols: 120
snr_db: 2
channel: {power_spread_db: 12}
receivers:
  - {detector: gmp, exchange: per-user, format: f16}
  - {detector: gmp, exchange: per-user, format: bfp4}
  - {detector: gmp, exchange: per-user, format: bfp5}
  - {detector: gmp, exchange: per-user, format: bfp6}
  - {detector: gmp, exchange: per-user, format: bfp7}
  - {detector: gmp, exchange: per-user, format: bfp8}
  - {detector: gmp, exchange: per-user, format: bfp9}
  - {detector: gmp, exchange: per-user, format: bfp10}
  - {detector: gmp, exchange: per-user, format: bfp11}
  - {detector: gmp, exchange: per-user, format: bfp12}
  - {detector: gmp, exchange: per-user, format: bfp13}
  - {detector: gmp, exchange: per-user, format: bfp14}
  - {detector: gmp, exchange: per-user, format: bfp15}
  - {detector: gmp, exchange: per-user, format: bfp16}
  - {detector: gmp, exchange: per-sn, format: f16}
  - {detector: gmp, rounds: 2, format: f16}
  - {detector: gmp, exchange: samples, format: f16}
  - {detector: mmse, exchange: gram, format: f16}
  - {detector: ep, exchange: gram, format: f16}
  - {detector: cg, format: f16}
  - {detector: admm, format: f16}
  - {detector: gmp, exchange: per-sn, format: bfp5}
  - {detector: gmp, rounds: 2, format: bfp5}
  - {detector: gmp, exchange: samples, format: bfp5}
  - {detector: mmse, exchange: gram, format: bfp5}
  - {detector: ep, exchange: gram, format: bfp5}
  - {detector: cg, format: bfp5}
  - {detector: admm, format: bfp5}
  - {detector: gmp, exchange: per-sn, format: bfp8}
  - {detector: gmp, rounds: 2, format: bfp8}
  - {detector: gmp, exchange: samples, format: bfp8}
  - {detector: mmse, exchange: gram, format: bfp8}
  - {detector: ep, exchange: gram, format: bfp8}
  - {detector: cg, format: bfp8}
  - {detector: admm, format: bfp8}
  - {detector: gmp, exchange: per-sn, format: bfp12}
  - {detector: gmp, rounds: 2, format: bfp12}
  - {detector: gmp, exchange: samples, format: bfp12}
  - {detector: mmse, exchange: gram, format: bfp12}
  - {detector: ep, exchange: gram, format: bfp12}
  - {detector: cg, format: bfp12}
  - {detector: admm, format: bfp12}
stop: {min_frames: 10, max_frames: 10}
