# O-RAN's splits side by side: a 64T64R panel on 100 MHz, 16 layers, moving users and interferers.
name: oran
antennas: 64
users: 8
layers: 2
clusters: 4                # radio units of 16 antennas
carrier:
  bandwidth: 100MHz
  spacing: 30kHz
  prbs: 24                 # of the carrier's 273. Rates are scaled to all of them
  csi_block: [4, 12]
code: ldpc
mcs: 10
channel:
  model: cdl
  profile: C
  delay_spread: 300ns
  speed_kmh: [3, 3, 3, 30] # the users take these in turn
  array: {rows: 4, polarizations: 2, pattern: 38.901}
csi: pilots
interference: {count: 4, inr_db: 10}
snr_db: [6, 8, 10, 12, 16, 20]
target_bler: 0.1
receivers:
  - {name: samples, detector: ep, exchange: samples, format: bfp9}
  - {name: beams, detector: ep, exchange: beams, beams: 8, format: bfp9}
  - {name: gram, detector: ep, exchange: gram, format: bfp9}
  - {name: joint, detector: ep, exchange: gram, covariance: joint, format: bfp9}
  - {name: equalized, detector: mmse, exchange: equalized, format: bfp9}   # it needs a linear detector
budget: {link: 25Gbit, framing: oran, antennas_per_cluster: 64}   # so that clusters: 1 is one radio unit
stop: {block_errors: 100, max_frames: 20}
