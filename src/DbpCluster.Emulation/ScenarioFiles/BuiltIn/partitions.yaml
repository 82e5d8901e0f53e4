# GMP on equal and unequal clusters: fewer and less equal ones are better.
name: partitions
code: none
snr_db: [4, 6, 8, 10]
receivers:                 # the same frames for each, so small differences show
  - {name: 6 x 20, exchange: per-user, clusters: 6}
  - {name: 40+40+40, exchange: per-user, clusters: 3}
  - {name: 80+20+20, exchange: per-user, clusters: [80, 20, 20]}
  - {name: 60+60, exchange: per-user, clusters: 2}
  - {name: centralized, exchange: per-user, clusters: 1}
stop: {block_errors: 400, max_frames: 40}
