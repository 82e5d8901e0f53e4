# The slot of the part "studies". Every commit since 3324160 reads it alike.
name: slot
antennas: 64
users: 16
clusters: 4
carrier: {bandwidth: 100MHz, spacing: 30kHz, prbs: 273, csi_block: [4, 12]}
code: ldpc
mcs: 14
channel: {model: cdl, profile: C, delay_spread: 300ns, speed_kmh: 30}
csi: pilots
snr_db: [10]
receivers:
  - {detector: mmse, exchange: gram}
