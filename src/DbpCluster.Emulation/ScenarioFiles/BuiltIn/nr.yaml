# A 5G NR uplink: a 64T64R panel, 2 layers per user, LDPC, pilots and CDL-C on 100 MHz.
name: nr
antennas: 64
users: 8
layers: 2
clusters: 4
carrier:
  bandwidth: 100MHz
  spacing: 30kHz
  prbs: 24                 # of the carrier's 273. Rates are scaled to all of them
  csi_block: [4, 12]       # subcarriers and data symbols for which the receiver holds one H
code: ldpc
mcs: 14                    # 16QAM at a rate of 0.54
channel:
  model: cdl
  profile: C
  delay_spread: 300ns
  speed_kmh: 3             # or a list that the users take in turn
  array: {rows: 4, polarizations: 2, pattern: 38.901}    # 64 antennas fill 8 columns
csi: pilots
snr_db: [6, 8, 10, 12, 16, 20]
target_bler: 0.1
receivers:
  - {name: gmp, detector: gmp, transform: svd, rounds: 5}
  - ep                     # each cluster alone: two columns cannot separate 16 streams
  - {name: mmse gram, detector: mmse, exchange: gram}
stop: {block_errors: 100, max_frames: 50}
