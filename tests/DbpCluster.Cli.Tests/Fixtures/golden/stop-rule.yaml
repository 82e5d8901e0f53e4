antennas: 24
users: 4
frame_symbols: 64
snr_db: [-4, 0, 2, 8]
receivers: [gmp, zf]
stop: {block_errors: 20, min_frames: 6, max_frames: 60}
