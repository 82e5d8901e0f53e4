antennas: 1
clusters: 1
channel: awgn
frame_symbols: 512
snr_db: [3, 6]
receivers: [mrc, gmp]
stop: {min_frames: 10, max_frames: 10}
