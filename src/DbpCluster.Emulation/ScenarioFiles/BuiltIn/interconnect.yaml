# The exchanges and number formats side by side: error rate against bytes on the links.
name: interconnect
code: none                 # so that a few frames find each receiver's SNR at the target BER
snr_db: [6, 8, 10]
receivers:
  - {name: gmp per-sn, detector: gmp, exchange: per-sn}        # the paper's messages
  - {name: gmp per-user, detector: gmp, exchange: per-user}    # the same, summed in the cluster
  - {name: gmp per-user f16, detector: gmp, exchange: per-user, format: f16}
  - {name: gmp per-user bfp8, detector: gmp, exchange: per-user, format: bfp8}
  - {name: gmp per-user bfp4, detector: gmp, exchange: per-user, format: bfp4}
  - {name: gmp 2 rounds, detector: gmp, rounds: 2}             # clusters hear from each other once
  - {name: gmp samples, detector: gmp, exchange: samples}      # a centralized base station
  - {name: mmse gram, detector: mmse, exchange: gram}
  - {name: cg consensus, detector: cg, exchange: consensus}
stop: {min_frames: 20, max_frames: 20}
