# A 5G NR uplink: LDPC, pilots and the channel CDL-C on a 100 MHz carrier.
name: nr
antennas: 64
users: 8
clusters: 4
carrier:
  bandwidth: 100MHz
  spacing: 30kHz
  prbs: 24                 # of the carrier's 273. Rates are scaled to all of them
  csi_block: [4, 12]       # subcarriers and data symbols for which the receiver holds one H
code: ldpc
mcs: 14                    # 16QAM at a rate of 0.54
channel: {model: cdl, profile: C, delay_spread: 300ns, speed_kmh: 3}
csi: pilots
snr_db: [0, 2, 4, 6, 8, 10]
target_bler: 0.1
receivers:
  - {name: gmp, detector: gmp, exchange: per-user}
  - ep
  - {name: mmse gram, detector: mmse, exchange: gram}
stop: {block_errors: 100, max_frames: 50}
