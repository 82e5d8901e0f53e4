antennas: 20
users: 6
modulation: qpsk
decoding: hard
frame_symbols: 77
snr_db: [0, 5]
channel: {model: correlated, rho: 0.7, coherence: 10}
seed: 2
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
