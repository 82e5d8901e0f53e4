# The paper's array as a transmitter: three precoders, in each cluster alone and with fusion's help.
name: downlink
direction: downlink
snr_db: [-2, -1, 0, 1, 2]
precoders:
  - mrt                    # the exchange symbols: each cluster gets the labels, and precodes alone
  - zf
  - mmse
  - {name: zf gram, precoder: zf, exchange: gram, format: bfp8}         # the centralized precoder, from Gram matrices
  - {name: zf samples, precoder: zf, exchange: samples, format: bfp8}   # a centralized base station
stop: {block_errors: 100, max_frames: 100}
