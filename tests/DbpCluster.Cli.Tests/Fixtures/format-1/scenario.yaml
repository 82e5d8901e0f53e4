name: format 1
antennas: 16
users: 4
clusters: 2
modulation: 16qam
code: conv
decoding: soft
frame_symbols: 256
snr_db: [0, 2, 4, 6]
channel:
  model: rayleigh
  coherence: 16
  power_spread_db: 0
csi: perfect
receivers:
  - name: gmp
    detector: gmp
    exchange: per-user
    format: f32
    iterations: 5
    damping: 1
    transform: none
    rounds: 1
stop:
  block_errors: 100
  min_frames: 20
  max_frames: 20
target_ber: 0.001
link:
  rate: 2Mbit
  delay: 0ms
on_loss: wait
wait_seconds: 120
symbol_rate: 35616000
seed: 1
