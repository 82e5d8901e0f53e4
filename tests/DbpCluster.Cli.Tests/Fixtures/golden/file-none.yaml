antennas: 8
users: 2
clusters: 1
code: none
frame_symbols: 50
snr_db: 110
channel: {model: file, path: channel.npz, coherence: 1, axes: [sample, antenna, user], normalize: none}
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
