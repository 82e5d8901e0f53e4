name: moving
antennas: 8
users: 2
clusters: 2
code: ldpc
decoding: soft
mcs: 14
mcs_table: 1
decoder_iterations: 20
carrier:
  bandwidth: 100MHz
  spacing: 30kHz
  frequency: 3.5GHz
  prbs: 1
  csi_block: [1, 12]
snr_db: [4]
channel:
  model: tdl
  power_spread_db: 0
  rho: 0
  profile: C
  delay_spread: 300ns
  speed_kmh: 30
csi: perfect
direction: downlink
precoders:
  - name: zf
    precoder: zf
    exchange: gram
    format: f32
stop:
  block_errors: 100
  min_frames: 3
  max_frames: 3
target_ber: 0.001
link:
  delay: 0ms
on_loss: wait
wait_seconds: 120
seed: 1
