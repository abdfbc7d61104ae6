# As configs/3dc.yaml, with the movements' names in every table and figure. Start new work here.
# Get the data with: emgx fetch 3dc
name: named-3dc
dataset:
  loader: 3dc
  path: 3dc
  rename:
    0: rest
    1: radial deviation
    2: wrist flexion
    3: ulnar deviation
    4: wrist extension
    5: supination
    6: pronation
    7: power grip
    8: open hand
    9: chuck grip
    10: pinch grip
preprocess: [remove_offset]
window: {length: 250ms, increment: 50ms}
features: htd
classifier: lda
evaluation:
  split: {sessions: {train: [train], test: [test]}}
