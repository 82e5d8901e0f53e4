# The paper's system: GMP on 120 antennas in 3 clusters, for 16 users with coded 16QAM.
name: default
antennas: 120
users: 16
clusters: 3                # a count, or sizes such as [80, 20, 20]
modulation: 16qam          # qpsk, 16qam, 64qam, 256qam
code: conv                 # conv, none
# snr_db: [-2, -1, 0, 1]   # the default here, and auto on any other system. Also {from: -2, to: 1, step: 0.5}
channel:
  model: rayleigh          # awgn, correlated, rician, file
  coherence: 16            # symbol vectors for which H stays fixed
# receivers:               # the default: gmp, and ep beside it where plain GMP has an error floor
#   - name: gmp
#     exchange: per-user   # the same beliefs in 40 times fewer bytes than gmp's default, the paper's per-sn
stop:
  block_errors: 100
  max_frames: 100          # raise it to measure lower error rates
