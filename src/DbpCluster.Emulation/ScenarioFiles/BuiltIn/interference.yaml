# Four interferers from other cells, with and without whitening, and converters of 3 bits.
name: interference
code: none
snr_db: [4, 6, 8, 10, 12]
interference:
  count: 4                 # Gaussian senders, drawn from the users' channel model
  inr_db: 10               # their total power at an antenna over N0
receivers:
  - {name: gmp, detector: gmp, exchange: per-user}
  - mmse
  - {name: mmse not whitened, detector: mmse, whiten: false}
  - {name: mmse 3 bits, detector: mmse, adc_bits: 3}
  - {name: mmse one cluster, detector: mmse, clusters: 1}   # it also uses what is correlated between clusters
target_ber: 1e-2
stop: {block_errors: 200, max_frames: 25}
