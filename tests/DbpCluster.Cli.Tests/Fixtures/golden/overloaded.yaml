antennas: 6
users: 8
modulation: qpsk
code: none
frame_symbols: 3000
snr_db: [-30, 60]
channel: {coherence: 1500}
receivers: [gmp, mmse, {detector: ep, exchange: gram, format: bfp9}, cg]
stop: {min_frames: 8, max_frames: 8}
