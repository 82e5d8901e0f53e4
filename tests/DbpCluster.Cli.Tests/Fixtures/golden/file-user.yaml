antennas: 8
users: 3
clusters: [5, 3]
csi: pilots
frame_symbols: 50
snr_db: [6, 10]
channel: {model: file, path: channel.npz, coherence: 7, axes: [sample, antenna, user], normalize: user}
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
