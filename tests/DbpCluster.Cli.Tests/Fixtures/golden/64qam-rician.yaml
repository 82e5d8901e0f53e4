antennas: 48
users: 3
clusters: 4
modulation: 64qam
frame_symbols: 64
snr_db: [0, 3]
channel: {model: rician, k_factor_db: 3, coherence: 1}
seed: 9007199254740993
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
