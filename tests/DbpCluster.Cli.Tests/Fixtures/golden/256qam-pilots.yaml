antennas: 64
users: 17
clusters: 2
modulation: 256qam
csi: pilots
frame_symbols: 48
snr_db: [16, 19]
channel: {coherence: 1000, power_spread_db: 6}
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
