name: scenario
antennas: 16
users: 4
clusters: 2
modulation: 16qam
code: none
decoding: soft
frame_symbols: 256
snr_db: [12]
channel:
  coherence: 16
  power_spread_db: 0
  path: /data/near_far.npy
  axes: [sample, antenna, user]
csi: perfect
receivers:
  - name: gmp
    detector: gmp
    exchange: per-sn
    format: f32
    iterations: 5
    damping: 1
    rounds: 1
stop:
  block_errors: 100
  min_frames: 2
  max_frames: 2
target_ber: 0.001
link:
  delay: 0ms
on_loss: wait
wait_seconds: 120
symbol_rate: 35616000
seed: 1
sweep:
  channel.model: [rayleigh, file]
  receivers.*.transform: [none, svd]
