# dbp run docs/examples/gram_mmse.yaml --plugin docs/examples/gram_mmse.py
receivers: [my-mmse, {detector: mmse, exchange: gram}]
snr_db: [-2, 0]
stop: {max_frames: 20}
