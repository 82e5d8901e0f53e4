snr_db: [-2, 0]
receivers: [gmp, {detector: gmp, exchange: per-user}, {detector: gmp, exchange: samples}, mmse, lama]
stop: {min_frames: 4, max_frames: 4}
