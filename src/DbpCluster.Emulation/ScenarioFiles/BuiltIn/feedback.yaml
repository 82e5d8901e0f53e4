# Decoder feedback: what further passes win back in four small clusters, against rounds.
name: feedback
antennas: 64
users: 16
clusters: 4
code: ldpc
mcs: 14                    # 16QAM at a rate of 0.54
frame_symbols: 256
channel: {model: rayleigh, coherence: 16}
snr_db: [1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3.5, 4.5, 5]    # close, since the curves are steep
target_bler: 0.1
receivers:
  - mmse
  - {detector: mmse, passes: 2}          # the decoder's moments go down, and the beliefs come up again
  - {detector: mmse, passes: 3}
  - {detector: ep, rounds: 2}            # the same links as 2 passes need
  - {detector: ep, rounds: 3}            # and as 3 need
  - {detector: ep, rounds: 2, passes: 2} # those too
  - {name: gram, detector: mmse, exchange: gram}                        # the centralized detector
  - {name: gram passes=3, detector: mmse, exchange: gram, passes: 3}    # fusion iterates alone
stop: {block_errors: 200, min_frames: 20, max_frames: 100}
