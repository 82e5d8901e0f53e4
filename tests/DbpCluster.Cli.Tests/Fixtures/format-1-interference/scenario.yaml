name: scenario
antennas: 12
users: 3
clusters: 2
modulation: 16qam
code: none
decoding: soft
carrier:
  bandwidth: 100MHz
  spacing: 30kHz
  frequency: 3.5GHz
  prbs: 2
  csi_block: [3, 12]
snr_db: [12]
channel:
  model: tdl
  power_spread_db: 0
  rho: 0
  profile: C
  delay_spread: 300ns
  speed_kmh: 0
csi: pilots
interference:
  count: 2
  inr_db: 10
receivers:
  - name: mmse exchange=samples format=bfp9
    detector: mmse
    exchange: samples
    format: bfp9
  - name: mmse exchange=gram
    detector: mmse
    exchange: gram
    format: f32
stop:
  block_errors: 100
  min_frames: 2
  max_frames: 2
target_ber: 0.001
link:
  delay: 0ms
on_loss: wait
wait_seconds: 120
seed: 1
