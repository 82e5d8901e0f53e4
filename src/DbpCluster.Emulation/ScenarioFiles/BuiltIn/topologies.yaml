# A star, a tree and a chain of ten clusters: error rate, fusion's intake and latency against a budget.
name: topologies
clusters: 10
code: none                 # so that a few frames find each receiver's SNR at the target BER
snr_db: [8, 10, 12, 14]
receivers:
  - {name: star, detector: gmp, exchange: per-user, format: bfp8}
  - {name: chain, detector: gmp, exchange: per-user, format: bfp8, topology: chain}    # relays add
  - {name: tree sequential, detector: gmp, exchange: sequential, format: bfp8, topology: tree}
  - {name: chain sequential, detector: gmp, exchange: sequential, format: bfp8, topology: chain}    # relays listen
  - {name: star 2 rounds, detector: gmp, rounds: 2, format: bfp8}
  - {name: tree gram, detector: mmse, exchange: gram, format: bfp8, topology: tree}
budget: {link: 25Gbit, fusion_link: 100Gbit, hop_delay: 5us, latency: 200us}
stop: {min_frames: 20, max_frames: 20}
