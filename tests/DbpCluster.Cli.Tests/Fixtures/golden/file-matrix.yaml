antennas: 8
users: 5
clusters: 2
code: none
frame_symbols: 50
snr_db: 20
channel: {model: file, path: channel.npz, coherence: 7, axes: [sample, antenna, user], normalize: matrix}
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
