# One antenna, one user and no fading: uncoded 16QAM, to check against the textbook.
name: awgn
antennas: 1
users: 1
clusters: 1
code: none
frame_symbols: 4096
snr_db: {from: 8, to: 18, step: 2}    # Es/N0
channel:
  model: awgn
receivers: [mrc]
stop: {min_frames: 50, max_frames: 50}
